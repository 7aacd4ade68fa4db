/* The constants that steer a choice: each with its default, its range and its reason. None can change a count.
 * `icd-solve --tune NAME=VALUE` sets one for a run, and the tester draws each from its range. */

/* The rule for the shares of time, which schedule/schedule.h states. */

/* The horizon is at most so many times the time spent on the component. A job that cannot estimate its time left is
 * taken to need half of that. */
PARAMETER(horizon, 8, 0.5, 1e4)
/* A slice is this part of the time that its job has had, so that few slices are needed and none is much too long. */
PARAMETER(slice_growth, 0.25, 1e-3, 1)
/* It multiplies the first slice of every job. That slice is about as long as it takes to set the job up. */
PARAMETER(first_slice_scale, 1, 1e-6, 10)
/* The share of an engine that is out of sight, in which it improves its estimate or its plan. */
PARAMETER(scouting_weight, 0.07, 0.01, 10)
/* The shares of scouting, planning and rewriting fall while they gain nothing, but not below this part. */
PARAMETER(least_hope, 0.25, 0.01, 1)

/* The weights of the jobs. The search has the weight 1, and engines with more reliable estimates have more. */

/* Planning has its full weight while a contraction costs less than the second figure times the time spent. It has a
 * quarter of it below the third, since annealing seldom gains more than that factor. */
PARAMETER(planning_weight, 2, 0.01, 10)
PARAMETER(planning_near, 100, 1, 1e4)
PARAMETER(planning_far, 3e4, 100, 1e7)
/* The next effort of simplification. */
PARAMETER(simplifying_weight, 0.7, 0.1, 1e4)
/* What the full effort is expected to take for each literal of a projected network, until it reaches its budget. */
PARAMETER(simplifying_literal_ticks, 2e4, 1, 1e5)
/* Deeper simplification of a component, and the try to replace its existential variables. */
PARAMETER(deepening_weight, 0.25, 0.01, 1e3)
PARAMETER(determinizing_weight, 0.2, 0.01, 1e3)
/* Contraction; look-ahead and forward checking, which walk a tree; compression; and each other engine. */
PARAMETER(contraction_weight, 2, 1e-7, 100)
PARAMETER(tree_weight, 2, 0.1, 100)
PARAMETER(compression_weight, 0.5, 0.01, 100)
PARAMETER(engine_weight, 1, 0.1, 1e4)
/* Simulation, whose estimate is the most reliable. On the traced network its one rival is all the rest, of weight 1. */
PARAMETER(simulation_weight, 4, 0.01, 1e3)
/* It multiplies the transfer engine's weight on a narrow projected component, where contraction cannot help. */
PARAMETER(transfer_narrow_weight, 8, 1, 100)
/* Compression goes first on a layout without names in which this share of the vertices are Toffolis. */
PARAMETER(gate_dense_share, 0.02, 1e-4, 1)

/* Tables stay whole, and so go to contraction alone, if that takes at most so many ticks for each variable that their
 * clauses would have, times the factor by which those would outnumber the present variables. */
PARAMETER(table_value_ticks, 3e4, 1, 1e7)

/* When work is given up for a better start. */

/* Full simplification is set aside if it makes a contraction this many times dearer. */
PARAMETER(simplification_most_harm, 3, 0.5, 100)
/* A deeply simplified network replaces the present one if it has at most this share of its variables. */
PARAMETER(variant_most_size, 0.8, 0.5, 0.999)
/* Search starts again with an elimination order that is this many times cheaper, but not after so many ticks. */
PARAMETER(search_restart_gain, 4, 1.01, 100)
PARAMETER(search_restart_ticks, 3e9, 1e4, 1e11)

/* Parts choose their engine in this share of one part's work, but in at least and at most so many ticks. */
PARAMETER(part_planning_share, 0.25, 1e-4, 1)
PARAMETER(part_least_planning_ticks, 3e8, 1, 1e9)
PARAMETER(part_most_planning_ticks, 6e10, 1e3, 1e12)

/* What becomes of a bounded sum, which sums/sums.c decides. */

/* At most one of up to so many terms is written as a clause for each pair. */
PARAMETER(sum_pairwise_terms, 48, 1, 1e3)
/* From so many terms on, a sum follows the shape of the rest of the network, and may become a polynomial. */
PARAMETER(sum_long_terms, 16, 1, 100)
/* A chain with at most so many states in each layer counts in unary. Wider ones count in binary, and all of those
 * together have at most the second number of states. */
PARAMETER(chain_narrow_states, 4, 1, 100)
PARAMETER(chain_most_states, 3e4, 1, 1e5)
/* A chain with more states than that counts in registers, if it has at most so many terms. */
PARAMETER(chain_most_registers, 2000, 1, 1e5)
/* The most bits of a trace that is a polynomial. */
PARAMETER(polynomial_most_bits, 4e8, 10, 1e9)
/* Adders or a polynomial replace the chains only if they promise a count within so many ticks. */
PARAMETER(sum_reach_ticks, 1e15, 1e3, 1e30)
/* Samples come from counts, where those are quick and a recording promises to take more ticks than this. */
PARAMETER(sum_recording_ticks, 1e11, 1e7, 1e15)
/* Sums whose variables occur nowhere else are counted directly, if that takes at most so many ticks and bytes. */
PARAMETER(sum_most_ticks, 3e10, 1, 1e11)
PARAMETER(sum_table_bytes, 1e9, 100, 1e10)
/* A sweep over several sums gets so many ticks for each term. Cuts are free at which the open sums are of few kinds, or
 * have few combinations of values. */
PARAMETER(sweep_trial_ticks, 5000, 100, 1e7)
PARAMETER(sweep_few_kinds, 5, 1, 100)
PARAMETER(sweep_few_combinations, 3e7, 1, 1e9)
/* The search for symmetries among the options of a choice. */
PARAMETER(symmetry_ticks, 3e8, 1e3, 1e9)

/* Which components suit an engine. */

/* Dynamic slicing takes no plan of fewer ticks or of more tensors, since each split copies the plan. */
PARAMETER(slicing_least_plan_ticks, 1.5e8, 1, 1e9)
PARAMETER(slicing_most_tensors, 5000, 10, 1e5)
/* Look-ahead copies its clauses at every node, which limits it to so many variables and literals. */
PARAMETER(lookahead_most_variables, 2000, 10, 1e4)
PARAMETER(lookahead_most_literals, 1e5, 100, 1e6)
/* Forward checking has a bit for each pair of literals, which limits it to so many variables. It gains nothing unless
 * the second figure's share of the clauses are binary. */
PARAMETER(forward_most_variables, 3000, 10, 6e4)
PARAMETER(forward_least_binary_share, 0.5, 1e-3, 1)
/* Transfer copies the clauses for each order that it tries, which limits it to so many literals. */
PARAMETER(transfer_most_literals, 1e6, 100, 1e8)
/* Simulation takes so many inputs, whose assignments need hours, and looks for them among at most so many literals. */
PARAMETER(simulation_most_inputs, 40, 10, 60)
PARAMETER(simulation_most_literals, 5e5, 100, 1e8)
/* Existential variables stay in a network whose cuts have at most so many variables, since the transfer engine sweeps
 * it several times as fast with them as after their elimination. */
PARAMETER(transfer_narrow_width, 20, 0.5, 40)
/* A cluster of existential variables gets so many ticks to prove to be a counter. All that fail share this budget. */
PARAMETER(counter_search_ticks, 2e8, 1e4, 1e9)
/* Enumeration gives up once there are known to be more models than this. */
PARAMETER(enumeration_most_models, 3000, 10, 1e5)

/* Within the engines. */

/* Dynamic slicing always splits a plan of more ticks than this, since no thread can help with a plan and no checkpoint
 * can keep a part of one. */
PARAMETER(slicing_longest_ticks, 3e7, 1e3, 1e9)
/* Its estimates use hardly improved plans, and are too high by this factor. */
PARAMETER(slicing_estimate_bias, 1.5, 1, 1e3)
/* A few random paths underestimate a deep tree, so a predicted gain above this factor is discounted. */
PARAMETER(slicing_trusted_gain, 300, 10, 1e4)

/* With a checkpoint, simulation splits a cube of more ticks than this, since a kill loses the cubes under way. */
PARAMETER(simulation_longest_ticks, 1e9, 1e4, 1e10)
/* The share of the free memory that its set of distinct values may take. A cube that needs more is split. */
PARAMETER(simulation_memory_share, 0.4, 1e-7, 0.5)

/* New orders get this share of the transfer engine's work, or of the work ahead if that is less. */
PARAMETER(transfer_planning_share, 0.2, 0.01, 0.5)
/* The share of the free memory that its boundaries may take. A cube that needs more is split. */
PARAMETER(transfer_memory_share, 0.4, 1e-7, 0.5)
/* For an idle thread it splits a cube that has more ticks ahead than this. The halves repeat much work. */
PARAMETER(transfer_least_split_ticks, 2e10, 1, 1e12)

/* The search's estimate allows for branches that are not yet in sight, by this share of the geometric mean of its work
 * so far and of the work in sight. */
PARAMETER(search_unseen_share, 0.5, 0.01, 10)
/* The share of the free memory that the search's cache may take, unless --cache-size says otherwise. */
PARAMETER(cache_share, 0.5, 1e-7, 0.9)
/* The room for learned clauses, in bytes for each variable, in a search without conflicts. They slow every decision. */
PARAMETER(learned_variable_bytes, 500, 1, 1e4)
/* At each conflict of the search, all activities fade by this factor. */
PARAMETER(activity_decay, 0.98, 0.5, 0.999)
/* The search for a component's model starts from the last model, and restarts by activity after so many conflicts. */
PARAMETER(witness_first_restart, 8, 0.5, 1e3)
/* What adds to a variable's branching score, measured in open clauses: a recent conflict, a clause that is about to
 * fail, and such clauses on both of its literals. */
PARAMETER(branching_conflict_weight, 3, 0.01, 100)
PARAMETER(branching_pull_weight, 3, 0.01, 100)
PARAMETER(branching_balance_weight, 10, 0.01, 100)
/* A place in the first separator adds this times e^(variables / width) / variables. */
PARAMETER(branching_separator_weight, 100, 1e-6, 1e6)
/* And each clause that kept the last walk from finding an autarky. */
PARAMETER(branching_autarky_weight, 5, 0.01, 100)
/* Walks that find no autarky may take this share of the time for splitting into components. One that finds one earns
 * the second figure times its cost. */
PARAMETER(autarky_share, 0.05, 0.01, 100)
PARAMETER(autarky_reward, 2, 0.1, 100)
/* The search hands a component to contraction only if searching it takes this many times as long as a quick plan, and
 * then if it takes the second figure times as long as the contraction. */
PARAMETER(handoff_least_plans, 4, 1e-4, 100)
PARAMETER(handoff_least_gain, 1, 1e-4, 10)
/* Annealing the plan of such a component takes this share of the time of its contraction, or of its search if less. */
PARAMETER(handoff_annealing_share, 0.07, 1e-3, 1)
/* The small search takes components whose search takes at most so many ticks on average, while that is at least the
 * second figure times its own cost. It gives one up after the third figure times that average. */
PARAMETER(small_most_ticks, 5e5, 1e3, 1e8)
PARAMETER(small_least_gain, 0.7, 1e-3, 10)
PARAMETER(small_patience, 30, 0.01, 1e4)
/* It counts pieces of up to so many variables by their truth tables. */
PARAMETER(small_table_variables, 12, 0.5, 13)
/* It gives an idle thread a branch only of a component that it has been searching for so many ticks. */
PARAMETER(sharing_least_ticks, 1e5, 1, 1e7)

/* The threads meet only for a slice of more ticks than this. A shorter one is over before they have woken. */
PARAMETER(threads_least_ticks, 2e6, 1, 1e8)
/* Work is saved to a checkpoint at most once in so many seconds, and for at most this share of the time. */
PARAMETER(saving_least_seconds, 0.025, 1e-9, 1)
PARAMETER(saving_share, 0.02, 0.01, 1e6)

/* Repeated queries. A first try to record the problem may take this many times the time of the queries so far, but at
 * most the second number of seconds, which nobody notices. */
PARAMETER(recording_advance, 8, 1e-3, 1e4)
PARAMETER(recording_most_advance_seconds, 1, 0.01, 10)
/* Tries may also take as long as so many of the first queries, and this share of the time of all. */
PARAMETER(recording_early_queries, 16, 1, 100)
PARAMETER(recording_share, 0.25, 0.01, 1)
/* A try shorter than so many queries would seldom succeed. */
PARAMETER(recording_least_queries, 3, 0.01, 1e9)
/* After so many seconds of recording for marginals, a count for each variable is first tried against it. */
PARAMETER(recording_race_seconds, 0.5, 1e-4, 10)
/* A contraction that is recorded for marginals, gradients or costs is run about five times, so planning gets this factor. */
PARAMETER(recording_planning_factor, 3, 1, 10)
/* For a batch the search has so many seconds alone, since only a circuit without leaves takes many rows at once. */
PARAMETER(recording_batch_seconds, 3, 1e-7, 10)

/* Distinct samples are independent draws until there are so many repeats for each new model. Where the circuit has
 * contractions, the second figure holds. */
PARAMETER(distinct_repeats, 2, 0.01, 100)
PARAMETER(distinct_most_repeats, 16, 0.01, 100)
/* They then come from one contraction, if planning for at most so many ticks finds one of at most this width. */
PARAMETER(distinct_planning_ticks, 3e8, 1, 1e9)
PARAMETER(distinct_width, 24, 1, 26)
/* CaDiCaL takes over a question about the backbone after so many steps, and the second figure more for each literal. */
PARAMETER(backbone_steps, 1e6, 1, 1e8)
PARAMETER(backbone_literal_steps, 10, 1e-3, 100)

/* A recount that shares less with the first count is given up after this many times the first count's time. */
PARAMETER(verify_patience, 3, 0.1, 100)
