#include "solver/schedule/engine_choice.h"

#include "common/random.h"
#include "solver/schedule/member.h"

/* The first turn, the first greedy orders, and a part's work beyond which no end is in sight. */
static const Ticks FIRST_TURN = 2e6, FIRST_ORDER_TICKS = 2e8, OUT_OF_SIGHT = 1e16;

/* Slices are out of the question if they leave a part more work than this. */
static const Ticks MOST_SLICED_PART_TICKS = 1e13;

/* An engine that looks this many times slower than the best gets less of each turn. */
static const double FAR_BEHIND = 4;

/* A part's work is so many sample cubes, and finding one takes so many ticks for each literal. */
enum { SAMPLE_CUBES = 512, SAMPLE_LITERAL_TICKS = 100 };

/* A member, and what all parts together would take with it. */
typedef struct {
  Member member;
  Ticks ticks;
  CubeGenerator *generator; /* of sample cubes; it is dropped with the member's state */
  double samples;           /* begun so far */
} Candidate;

typedef struct {
  Instance *instance;
  const Parameters *parameters;
  uint32_t parts;
  Random random;
  VECTOR(Candidate) candidates;
} Contest;

/* If no engine has an estimate, the last that is open wins, since the table ends with the most general one. */
static Candidate *leader(const Contest *contest) {
  Candidate *best = contest->candidates.at;
  EACH (candidate, contest->candidates)
    if (candidate->member.pool && candidate->ticks <= best->ticks) best = candidate;
  return best;
}

static bool is_far_behind(const Contest *contest, const Candidate *candidate) {
  return candidate->ticks > FAR_BEHIND * leader(contest)->ticks;
}

static CubeGenerator *generator_for(const Member *member) {
  return cube_generator_create(member->pool, member->instance->network, member->engine->split, member->state);
}

/* Counts random small cubes for so many ticks, and extrapolates to all of them. */
static Ticks time_samples(Contest *contest, Candidate *candidate, Ticks allowance) {
  const Member *member = &candidate->member;
  const Work *work = member_work(member);
  const uint32_t all_cubes = contest->parts * SAMPLE_CUBES;
  if (!candidate->generator) candidate->generator = generator_for(member);
  contest->instance->elapsed += allowance;
  while (allowance > 0) {
    if (!work->open.count) {
      const uint32_t number = random_below(&contest->random, all_cubes);
      frontier_add(member->frontier,
                   cube_generator_run(candidate->generator, member->pool, number, all_cubes, 1).cubes);
      allowance -= SAMPLE_LITERAL_TICKS * (double)contest->instance->network->literals.count;
      candidate->samples++;
    }
    const Ticks before = work->ticks;
    frontier_run(member->frontier, fmax(allowance, 1));
    allowance -= work->ticks - before;
  }
  const Ticks unfinished = work->open.count ? member->engine->estimate(member->state, work, 0).left : 0;
  return (work->ticks + unfinished) / candidate->samples * all_cubes * contest->parameters->part_sample_bias;
}

static void estimate(Contest *contest, Candidate *candidate, Ticks turn) {
  Member *member = &candidate->member;
  const Engine *engine = member->engine;
  if (member_renew(member)) *candidate = (Candidate){*member, .ticks = INFINITY};
  if (!member->pool) return;
  if (engine->is_timed_on_samples)
    candidate->ticks = time_samples(contest, candidate, is_far_behind(contest, candidate) ? turn / 8 : turn / 3);
  else
    candidate->ticks = engine->estimate(member->state, member_work(member), turn).left;
  if (engine->slice && candidate->ticks / contest->parts > MOST_SLICED_PART_TICKS) candidate->ticks = INFINITY;
}

/* Planning gets the whole turn at first, and later while an engine that uses the plan is among the best. */
static void take_turn(Contest *contest, Ticks turn) {
  Instance *instance = contest->instance;
  bool needs_plan = instance->elapsed < contest->parameters->part_blind_planning_ticks / 8;
  EACH (candidate, contest->candidates)
    needs_plan |= candidate->member.engine->uses_plan && !is_far_behind(contest, candidate);
  const Ticks planning = needs_plan ? turn : turn / 4;
  statistics_time(instance->statistics, &instance->statistics->plan_seconds);
  decomposition_improve(&instance->decomposition, planning);
  instance->elapsed += planning;
  EACH (candidate, contest->candidates) estimate(contest, candidate, turn);
}

static Ticks planning_budget(const Contest *contest) {
  const Parameters *parameters = contest->parameters;
  const Ticks own = leader(contest)->ticks / contest->parts;
  if (own >= OUT_OF_SIGHT) return parameters->part_blind_planning_ticks;
  return fmin(parameters->part_planning_share * own, parameters->part_most_planning_ticks);
}

/* Slicing for the parts makes a plan dearer. If its engine then loses the lead, the plan is restored. */
static void slice_plan(Contest *contest, Candidate *candidate) {
  Plan *plan = &contest->instance->decomposition.contraction.plan;
  const Plan whole = *plan;
  candidate->ticks = candidate->member.engine->slice(candidate->member.state, contest->parts);
  if (candidate->ticks / contest->parts > MOST_SLICED_PART_TICKS) candidate->ticks = INFINITY;
  if (leader(contest) != candidate) *plan = whole;
}

const Engine *choose_engine_and_cubes(Instance *instance, uint32_t part, uint32_t parts, PartCubes *cubes) {
  Contest contest = {instance, instance_parameters(instance), .parts = parts};
  instance->goal = GOAL_PART;
  instance->decomposition = decomposition_create(instance->pool, instance->network, instance_may_contract(instance),
                                                 (AnnealOptions){.chains = 1}, FIRST_ORDER_TICKS);
  const Members members = members_create(instance);
  EACH (member, members)
    if (engine_has_parts(member->engine))
      PUSH(instance->pool, contest.candidates, (Candidate){*member, .ticks = INFINITY});
  for (Ticks turn = FIRST_TURN; turn >= FIRST_TURN + instance->elapsed / 8;) {
    take_turn(&contest, turn);
    turn = fmin(FIRST_TURN + instance->elapsed, (planning_budget(&contest) - instance->elapsed) / 1.5);
  }
  if (leader(&contest)->member.engine->slice) slice_plan(&contest, leader(&contest));
  Member *winner = &leader(&contest)->member;
  const Engine *engine = winner->engine;
  if (engine->slice) {
    *cubes = (PartCubes){.cover = part == 0};
    return engine;
  }
  /* The parts will search by the latest elimination order, so the cubes follow it too. */
  if (engine->is_timed_on_samples) {
    member_close(winner);
    member_open(winner);
  }
  *cubes =
      cube_generator_run(generator_for(winner), instance->pool, part, parts, parts == 1 ? 1 : engine->cubes_per_part);
  return engine;
}
