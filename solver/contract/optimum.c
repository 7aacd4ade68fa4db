#include "solver/contract/optimum.h"

#include "common/bits.h"
#include "solver/contract/program.h"

typedef struct {
  Pool *pool;
  Scoring scoring;
  const Program *program;
  Runner runner;
  double slack;    /* a choice whose score is further than this from its entry's is in no best model */
  bool *is_scored; /* by node: some score below it is not 0 */
  Keys *entries;   /* by node: those of its tensor that may be in a best model, ascending */
  Keys *choices;   /* by merge: the values of all its legs, in the order of its entries */
  size_t choice_count;
} Optimiser;

double score_of_weight(mpz_srcptr weight) {
  const Real real = real_of_integer(weight);
  return -(log2(real.mantissa) + (double)real.exponent);
}

static double score_of_entry(const Scoring *scoring, const Factor *factor, uint32_t entry) {
  if (factor->weights) return scoring->scores[literal_of(factor->indices[0], !entry)];
  if (!factor->whole) return factor->table >> entry & 1 ? 0 : INFINITY;
  const mpq_srcptr number = factor->whole->entries[entry];
  return !number ? INFINITY : scoring->scores_tables ? score_of_weight(mpq_numref(number)) : 0;
}

/* With n leaves whose scores add up to at most S in magnitude, a computed entry errs by at most n 2^-53 S from the
 * additions. A logarithm that errs in its last few places adds less than 2^-48 (S + n) in all. The slack is more than
 * twice both. Whole numbers below 2^53 are added exactly. */
static void measure_scores(Optimiser *optimiser) {
  const Tree *tree = &optimiser->program->tree;
  double all = 0;
  for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
    const Factor *factor = &optimiser->program->factors->list.at[leaf];
    double most = factor->whole && optimiser->scoring.scores_tables ? (double)table_bound_bits(factor->whole) : 0;
    for (uint32_t entry = 0; factor->weights && entry < 2; entry++)
      most = fmax(most, fabs(score_of_entry(&optimiser->scoring, factor, entry)));
    optimiser->is_scored[leaf] = most > 0 || (factor->weights && !optimiser->scoring.is_whole);
    all += most;
  }
  for (uint32_t m = 0; m + 1 < tree->leaf_count; m++)
    optimiser->is_scored[tree->leaf_count + m] =
        optimiser->is_scored[tree->merges[m].of[0]] || optimiser->is_scored[tree->merges[m].of[1]];
  const double leaves = tree->leaf_count;
  optimiser->slack = optimiser->scoring.is_whole && all < 0x1p52 ? 0 : (leaves + 64) * 0x1p-51 * (all + leaves);
}

/* Returns the slice's least score. */
static double go_up(const Optimiser *optimiser, uint64_t slice) {
  const Program *program = optimiser->program;
  const Runner *runner = &optimiser->runner;
  const uint32_t leaves = program->tree.leaf_count;
  for (uint32_t leaf = 0; leaf < leaves; leaf++) {
    LeafWalk walk;
    leaf_walk_start(&walk, program, leaf, slice);
    do
      runner_tensor(runner, leaf)[walk.at] =
          score_of_entry(&optimiser->scoring, &program->factors->list.at[leaf], walk.entry);
    while (leaf_walk_next(&walk));
  }
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const Step *step = &program->steps[leaves + m];
    const uint32_t *of = program->tree.merges[m].of;
    if (m % 256 == 0 || step->rank > 14) pool_poll(optimiser->pool);
    pairing_run(optimiser->pool, runner->team, simd_best(),
                (Pairing){step->in[0], step->in[1], step->out, runner_tensor(runner, of[0]),
                          runner_tensor(runner, of[1]), runner_tensor(runner, leaves + m), .is_tropical = true});
  }
  return *runner_tensor(runner, 2 * leaves - 2);
}

static void sort_without_repeats(Keys *keys) {
  size_t kept = 0;
  keys_sort(keys->at, keys->count);
  EACH (key, *keys)
    if (!kept || keys->at[kept - 1] != *key) keys->at[kept++] = *key;
  keys->count = kept;
}

/* Lists the choices of one merge, and with them the entries of its children. Where equal scores prove that models are
 * equally good, one choice may stand for all. */
static void choose(Optimiser *optimiser, uint32_t merge) {
  const Program *program = optimiser->program;
  const uint32_t node = program->tree.leaf_count + merge, *of = program->tree.merges[merge].of;
  const Step *step = &program->steps[node];
  const double *a = runner_tensor(&optimiser->runner, of[0]), *b = runner_tensor(&optimiser->runner, of[1]);
  const bool needs_one = !optimiser->scoring.wants_all && (optimiser->slack == 0 || !optimiser->is_scored[node]);
  EACH (entry, optimiser->entries[node]) {
    const double most = runner_tensor(&optimiser->runner, node)[*entry] + optimiser->slack;
    if ((entry - optimiser->entries[node].at) % 64 == 0) pool_poll(optimiser->pool);
    for (uint64_t legs = *entry; legs <= (step->in[0] | step->in[1]); legs += step->out + 1) {
      const uint64_t places[] = {gather_bits(legs, step->in[0]), gather_bits(legs, step->in[1])};
      if (a[places[0]] + b[places[1]] > most) continue;
      if (++optimiser->choice_count > optimiser->scoring.most_choices) return;
      PUSH(optimiser->pool, optimiser->choices[merge], legs);
      for (size_t side = 0; side < 2; side++) PUSH(optimiser->pool, optimiser->entries[of[side]], places[side]);
      if (needs_one) break;
    }
  }
  for (size_t side = 0; side < 2; side++) sort_without_repeats(&optimiser->entries[of[side]]);
}

static uint32_t place_of(Keys keys, uint64_t key) {
  size_t place = 0;
  for (size_t count = keys.count; count > 1; count -= count / 2)
    place += keys.at[place + count / 2] <= key ? count / 2 : 0;
  return (uint32_t)place;
}

/* Appends the nodes of one slice. `firsts` gets, for each node of the tree, the number of its first entry. */
static void write_out(Pool *pool, const Optimiser *optimiser, uint64_t slice, uint32_t *firsts, Candidates *out) {
  const Program *program = optimiser->program;
  const uint32_t leaves = program->tree.leaf_count;
  for (uint32_t leaf = 0; leaf < leaves; leaf++) {
    firsts[leaf] = (uint32_t)out->nodes.count;
    EACH (entry, optimiser->entries[leaf]) {
      const Atom atom = {&program->factors->list.at[leaf],
                         program_factor_entry(program, leaf, slice, (uint32_t)*entry)};
      PUSH(pool, out->nodes, (ChoiceNode){atom, (uint32_t)out->choices.count});
    }
  }
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const Step *step = &program->steps[leaves + m];
    const uint32_t *of = program->tree.merges[m].of;
    firsts[leaves + m] = (uint32_t)out->nodes.count;
    EACH (legs, optimiser->choices[m]) {
      Merge choice;
      for (size_t side = 0; side < 2; side++)
        choice.of[side] = firsts[of[side]] + place_of(optimiser->entries[of[side]], gather_bits(*legs, step->in[side]));
      PUSH(pool, out->choices, choice);
      if (legs == &LAST(optimiser->choices[m]) || (legs[0] ^ legs[1]) & step->out)
        PUSH(pool, out->nodes, (ChoiceNode){.end_choice = (uint32_t)out->choices.count});
    }
    ensure(out->nodes.count == firsts[leaves + m] + optimiser->entries[leaves + m].count);
  }
  PUSH(pool, out->roots, firsts[2 * leaves - 2]);
}

/* The tensors are those of this slice. */
static bool go_down(Pool *pool, Optimiser *optimiser, uint64_t slice, Candidates *candidates) {
  const uint32_t nodes = tree_node_count(&optimiser->program->tree);
  Pool *outer = optimiser->pool, *scratch = optimiser->pool = pool_open(outer);
  optimiser->entries = NEW(scratch, Keys, nodes);
  optimiser->choices = NEW(scratch, Keys, nodes / 2);
  PUSH(scratch, optimiser->entries[nodes - 1], 0);
  for (uint32_t m = nodes / 2; m-- && optimiser->choice_count <= optimiser->scoring.most_choices;) choose(optimiser, m);
  const bool fits = optimiser->choice_count <= optimiser->scoring.most_choices;
  if (fits) write_out(pool, optimiser, slice, NEW_RAW(scratch, uint32_t, nodes), candidates);
  pool_close(scratch);
  optimiser->pool = outer;
  return fits;
}

bool contraction_optimum(Pool *pool, const Contraction *contraction, Team *team, Scoring scoring,
                         Candidates *candidates) {
  Pool *scratch = pool_open(pool);
  const Program program =
      program_create(scratch, &contraction->factors, &contraction->leaves, &contraction->plan, true);
  scoring.most_choices = MIN(scoring.most_choices, (size_t)1 << 30);
  Optimiser optimiser = {scratch, scoring, &program, runner_create(scratch, team, &program),
                         .is_scored = NEW(scratch, bool, tree_node_count(&program.tree))};
  measure_scores(&optimiser);
  const uint64_t slices = UINT64_C(1) << program.sliced_count;
  double *scores = NEW_RAW(scratch, double, slices), least = INFINITY;
  for (uint64_t slice = 0; slice < slices; slice++) least = fmin(least, scores[slice] = go_up(&optimiser, slice));
  ensure(least < INFINITY);
  *candidates = (Candidates){0};
  bool fits = true, wants_more = true;
  for (uint64_t slice = slices; slice-- && fits && wants_more;) {
    if (scores[slice] > least + optimiser.slack) continue;
    if (slice + 1 < slices) go_up(&optimiser, slice);
    fits = go_down(pool, &optimiser, slice, candidates);
    wants_more = scoring.wants_all || optimiser.slack > 0;
  }
  pool_close(scratch);
  return fits;
}
