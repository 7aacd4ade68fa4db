/* The constants that steer a choice: each with its default, its unit and its reason. None can change a count.
 * `icd-solve --tune NAME=VALUE` sets one for a run. "Times the time spent" refers to all work on the component so far. */

/* The pipeline. A count is tried after each level of simplification, for about as long as the next level may take. */
PARAMETER(light_try_ticks, 4e6)
PARAMETER(light_try_literal_ticks, 1500) /* more for each literal */
PARAMETER(medium_try_ticks, 1e8)
PARAMETER(medium_try_literal_ticks, 3000)
/* Full simplification is undone if it makes a contraction this many times dearer. */
PARAMETER(simplification_most_harm, 3)
/* Compression goes first on a layout without names in which this share of the vertices are Toffolis. */
PARAMETER(gate_dense_share, 0.02)

/* Variants. The network is first rewritten after so many ticks, and then after periods that grow fourfold. */
PARAMETER(variant_first_period_ticks, 1e9)
/* A deeply simplified network replaces the present one if it has at most this share of its variables. */
PARAMETER(variant_most_size, 0.8)
/* A try to replace the existential variables may take this share of the first period, and twice as long each time. */
PARAMETER(determinizing_share, 0.15)

/* The portfolio. An engine that is expected to finish gets this many times its estimate. */
PARAMETER(sprint_margin, 3)
/* Its later estimates are multiplied by this each time that was not enough. */
PARAMETER(overrun_penalty, 2)
/* The search and the transfer engine are taken to need at least this share of their time so far. */
PARAMETER(doubted_share, 0.5)
/* An engine with a rival that is near its end keeps at least this part of its share, in case that estimate is wrong. */
PARAMETER(least_share, 0.25)
/* A rival is near its end below this many times the time spent. */
PARAMETER(near_end, 32)

/* Decomposition search. It gets a whole turn while a contraction costs fewer than this many turns, */
PARAMETER(planning_near_turns, 300)
/* and a quarter below this many, since annealing seldom gains more than that factor. */
PARAMETER(planning_far_turns, 1e5)

/* Contraction starts once it costs at most this many times the time spent. Its estimate is reliable, but more planning
 * often halves it. */
PARAMETER(contraction_patience, 4)

/* Dynamic slicing improves its plans as it goes, so it starts at this many times the time spent. */
PARAMETER(slicing_patience, 12)
/* It is not considered before so many ticks, nor for a plan of fewer ticks or more tensors: each split copies the plan. */
PARAMETER(slicing_delay_ticks, 3e7)
PARAMETER(slicing_least_plan_ticks, 1.5e8)
PARAMETER(slicing_most_tensors, 5000)
/* Its estimates take this share of a turn. They use hardly improved plans, and are too high by the second factor. */
PARAMETER(slicing_estimate_share, 0.125)
PARAMETER(slicing_estimate_bias, 1.5)
/* A few random paths underestimate a deep tree, so a predicted gain above this factor is discounted. */
PARAMETER(slicing_trusted_gain, 300)

/* Look-ahead copies its clauses at every node, which limits it to so many variables and literals. */
PARAMETER(lookahead_most_variables, 2000)
PARAMETER(lookahead_most_literals, 1e5)
/* It is not considered before so many ticks for each literal. */
PARAMETER(lookahead_delay_literal_ticks, 5000)

/* Forward checking has a bit for each pair of literals, which limits it to so many variables. It gains nothing unless
 * the second figure's share of the clauses are binary. */
PARAMETER(forward_most_variables, 3000)
PARAMETER(forward_least_binary_share, 0.5)
/* It is not considered before so many ticks, and so many more for each literal. */
PARAMETER(forward_delay_ticks, 2e6)
PARAMETER(forward_delay_literal_ticks, 500)

/* Both walk a tree, whose estimates take this share of a turn. */
PARAMETER(tree_estimate_share, 0.1)
/* They take turns once the estimate is below this many times the time spent, and run to the end below the second. */
PARAMETER(tree_horizon, 16)
PARAMETER(tree_patience, 4)

/* Search starts again with an elimination order that is this many times cheaper, but not after so many ticks. */
PARAMETER(search_restart_gain, 4)
PARAMETER(search_restart_ticks, 3e9)
/* It starts again without the weights, and applies them at the end, if that is this many times quicker. It goes back if
 * the record that this needs takes the second figure's share of the free memory. */
PARAMETER(deferral_gain, 1.5)
PARAMETER(deferral_memory_share, 0.08)
/* The share of the free memory that the cache may take, unless --cache-size says otherwise. */
PARAMETER(cache_share, 0.5)
/* The room for learned clauses, in bytes for each variable, in a search without conflicts. They slow every decision. */
PARAMETER(learned_variable_bytes, 500)
/* What adds to a variable's branching score, measured in open clauses: a recent conflict, a clause that is about to
 * fail, and such clauses on both of its literals. */
PARAMETER(branching_conflict_weight, 3)
PARAMETER(branching_pull_weight, 3)
PARAMETER(branching_balance_weight, 10)
/* And each clause that kept the last walk from finding an autarky. */
PARAMETER(branching_autarky_weight, 5)
/* Walks that find no autarky may take this share of the time for splitting into components. One that finds one earns
 * the second figure times its cost. */
PARAMETER(autarky_share, 0.05)
PARAMETER(autarky_reward, 2)

/* Compression collapses most networks at once or not at all. It gets one try of the second length after the first. */
PARAMETER(compression_delay_ticks, 3e8)
PARAMETER(compression_try_ticks, 1e8)
/* On a gate-dense layout it starts with so many ticks for each variable, several times what the paper's model needs. */
PARAMETER(compression_head_start_variable_ticks, 5e6)

/* Transfer is not considered before so many ticks and so many more for each literal, nor for more literals than the
 * third number: it copies the clauses for each order that it tries. */
PARAMETER(transfer_delay_ticks, 2e8)
PARAMETER(transfer_delay_literal_ticks, 1e4)
PARAMETER(transfer_most_literals, 1e6)
/* It asks for the time spent, divided by its estimate, as its share of a turn, but for at most this. It never runs to
 * its end unchecked, since a boundary can grow suddenly. */
PARAMETER(transfer_most_share, 4)
/* It asks for at least a whole turn if every rival expects to need so many times as long, and its own estimate is below
 * the second number times the time spent. Near the widest cut, that estimate can be a hundred times too high. */
PARAMETER(transfer_lead, 4)
PARAMETER(transfer_reach, 1000)
/* Where its share would be below this one, it only tries orders, for this share of the time spent. */
PARAMETER(transfer_scouting_share, 0.05)
/* Otherwise new orders get this share of its work, or of the work ahead if that is less. */
PARAMETER(transfer_planning_share, 0.2)
/* The share of the free memory that its boundaries may take. A cube that needs more is split. */
PARAMETER(transfer_memory_share, 0.4)
/* For an idle thread it splits a cube that has more ticks ahead than this. The halves repeat much work. */
PARAMETER(transfer_least_split_ticks, 2e10)

/* A SAT solver tries to refute a component that has no known model after so many ticks. */
PARAMETER(refutation_delay_ticks, 1e9)

/* Enumeration starts after so many ticks, and gives up once there are known to be more models than the second number. */
PARAMETER(enumeration_delay_ticks, 1e9)
PARAMETER(enumeration_most_models, 3000)

/* Parts count a component whole if that takes fewer ticks than this. */
PARAMETER(part_try_ticks, 2e7)
/* Choosing an engine and a split takes this share of one part's work, but at most the second number of ticks, and only
 * the third if no estimate is in sight. */
PARAMETER(part_planning_share, 0.25)
PARAMETER(part_most_planning_ticks, 6e10)
PARAMETER(part_blind_planning_ticks, 2e8)
/* Times that are measured on random cubes are too low by about this factor. */
PARAMETER(part_sample_bias, 2)

/* Repeated queries. A first try to record the problem may take this many times the time of the queries so far, but at
 * most the second number of seconds, which nobody notices. */
PARAMETER(recording_advance, 8)
PARAMETER(recording_most_advance_seconds, 1)
/* Tries may also take as long as so many of the first queries, and this share of the time of all. */
PARAMETER(recording_early_queries, 16)
PARAMETER(recording_share, 0.25)
/* A try shorter than so many queries would seldom succeed. */
PARAMETER(recording_least_queries, 3)
/* After so many seconds of recording for marginals, a count for each variable is first tried against it. */
PARAMETER(recording_race_seconds, 0.5)

/* A recount that shares less with the first count is given up after this many times the first count's time. */
PARAMETER(verify_patience, 3)
