#include "solver/schedule/way.h"

#include "common/random.h"
#include "solver/engine/lookahead/lookahead.h"
#include "solver/engine/search/probe.h"
#include "solver/engine/slicing/slicing.h"

/* A cache and tensors that every machine can afford. */
enum { PLAIN_CACHE = 16 << 20, PLAIN_ENTRIES = 1 << 18 };

/* Preparing takes at most this share of a part's work, and at most so many ticks: fewer if no end is in sight. */
static const double PREPARING_SHARE = 0.25, MOST_PREPARING = 6e10, BLIND_PREPARING = 2e8;
static const double FIRST_TURN = 2e6, OUT_OF_SIGHT = 1e16;

/* A way that looks this many times slower than the best gets less of each turn. */
static const double OUTRUN = 4;

/* A plan is sliced only if that leaves a part no more work than this. */
static const double MOST_SLICE_TICKS = 1e13;

/* Cubes differ in cost, so a part gets several. Those of forks are dearer to find and better balanced. A search is
 * timed on cubes that are smaller still. */
enum { SEARCH_CUBES = 16, FORK_CUBES = 4, SAMPLE_CUBES = 512 };

/* A sample of cubes mostly misses the dearest ones. */
static const double SAMPLE_BIAS = 2;

/* The choice of one fork takes this share of the preparing. */
static const double CHOICE_SHARE = 1.0 / 128;

/* A search of random small cubes. */
typedef struct {
  Pool *pool;
  Search *search;
  Dealer *dealer;
  double order_cost, cubes; /* of the order that it has, and those that it has finished */
  bool is_busy;
} Sample;

typedef struct {
  Job *job;
  uint32_t parts;
  Settings settings;
  Random random;
  double spent, ticks[WAY_COUNT]; /* so far, and one core's for the whole count */
  Sample sample;
  Lookahead *lookahead;
  Pool *forking_pool;
  Forking *forking;
  double choice_ticks;
} Race;

Settings way_plain_settings(const Settings *settings) {
  return (Settings){.without = settings->without, .cache_bytes = PLAIN_CACHE, .handoff_entries = PLAIN_ENTRIES};
}

static Way leader(const Race *race) {
  Way best = WAY_SEARCH;
  for (Way way = WAY_SEARCH; way < WAY_COUNT; way++)
    if (race->ticks[way] < race->ticks[best]) best = way;
  return best;
}

static bool is_outrun(const Race *race, Way way) { return race->ticks[way] > OUTRUN * race->ticks[leader(race)]; }

static Choice choose_for_search(void *context, Cube cube) { return probe_choose(context, cube); }
static Choice choose_for_lookahead(void *context, Cube cube) { return lookahead_choose(context, cube); }

static Choice choose_for_forks(void *context, Cube cube) {
  const Race *race = context;
  return forking_choose(race->forking, cube, race->choice_ticks);
}

static void start_sample(Race *race) {
  const Job *job = race->job;
  pool_close(race->sample.pool);
  Pool *pool = pool_open(job->pool);
  Search *search = search_create(pool, job->network, job->decomposition.order, job->guess, &race->settings, NULL);
  Dealer *dealer = dealer_create(pool, job->network, choose_for_search, probe_create(pool, search_occurrences(search)));
  race->sample = (Sample){pool, search, dealer, job->decomposition.order_cost, 0, false};
}

static void estimate_search(Race *race, double allowance) {
  enum { RESTART_GAIN = 16, DEALING_TICKS = 100 };
  Sample *sample = &race->sample;
  const uint32_t cells = race->parts * SAMPLE_CUBES;
  if (!sample->pool || RESTART_GAIN * race->job->decomposition.order_cost < sample->order_cost) start_sample(race);
  race->spent += allowance;
  while (allowance > 0) {
    if (!sample->is_busy) {
      Hand hand = dealer_deal(sample->dealer, sample->pool, random_below(&race->random, cells), cells, 1);
      allowance -= DEALING_TICKS * (double)race->job->network->literals.count;
      sample->is_busy = hand.cubes.count;
      if (sample->is_busy) search_start(sample->search, cube_pop(&hand.cubes));
      pool_free(hand.cubes.at);
    }
    const uint64_t before = search_ticks(sample->search);
    sample->is_busy = sample->is_busy && !search_run(sample->search, (uint64_t)fmax(allowance, 1));
    sample->cubes += !sample->is_busy;
    allowance -= (double)(search_ticks(sample->search) - before);
  }
  const double done = sample->cubes + (sample->is_busy ? search_share(sample->search) : 0);
  race->ticks[WAY_SEARCH] = done > 0 ? (double)search_ticks(sample->search) / done * cells * SAMPLE_BIAS : INFINITY;
}

static void estimate_forks(Race *race, double allowance) {
  Job *job = race->job;
  if (!job_may_fork(job)) {
    race->ticks[WAY_FORKS] = INFINITY;
    return;
  }
  pool_close(race->forking_pool);
  Pool *pool = race->forking_pool = pool_open(job->pool);
  race->forking = forking_create(pool, &job->decomposition.contraction, cube_whole(pool), &race->settings, NULL);
  const double estimate = forking_estimate(race->forking, allowance, OUT_OF_SIGHT * race->parts);
  race->ticks[WAY_FORKS] =
      estimate * forking_margin(decomposition_ticks(&job->decomposition, false), estimate) / FORK_BIAS;
  race->spent += allowance;
}

static void take_turn(Race *race, double turn) {
  Decomposition *decomposition = &race->job->decomposition;
  const bool has_plan_ahead = !is_outrun(race, WAY_SLICES) || !is_outrun(race, WAY_FORKS);
  const double planning = has_plan_ahead || race->spent < BLIND_PREPARING / 8 ? turn : turn / 4;
  decomposition_improve(decomposition, planning);
  race->spent += planning;
  const double sliced = decomposition_ticks(decomposition, false);
  race->ticks[WAY_SLICES] = sliced / race->parts < MOST_SLICE_TICKS ? sliced : INFINITY;
  estimate_forks(race, turn / 4);
  if (race->lookahead) {
    race->ticks[WAY_LOOKAHEAD] = lookahead_estimate(race->lookahead, race->spent / 32);
    race->spent += race->spent / 64;
  }
  if (settings_use(&race->settings, TECHNIQUE_SEARCH) || sliced == INFINITY)
    estimate_search(race, is_outrun(race, WAY_SEARCH) ? turn / 8 : turn / 3);
}

static double preparing_ticks(const Race *race) {
  const double own = race->ticks[leader(race)] / race->parts;
  return own < OUT_OF_SIGHT ? fmin(PREPARING_SHARE * own, MOST_PREPARING) : BLIND_PREPARING;
}

/* Slices cost the same. Where the parts cannot have equally many, each gets several. */
static void slice(Race *race) {
  Decomposition *decomposition = &race->job->decomposition;
  const uint32_t parts = race->parts;
  const Plan whole = decomposition->contraction.plan;
  decomposition_fit(decomposition, (Fit){.entries = 0x1p26, .slices = parts & (parts - 1) ? 4.0 * parts : parts},
                    race->spent / 2);
  race->ticks[WAY_SLICES] = decomposition_ticks(decomposition, false);
  if (race->ticks[WAY_SLICES] / parts > MOST_SLICE_TICKS) race->ticks[WAY_SLICES] = INFINITY;
  if (leader(race) != WAY_SLICES) decomposition->contraction.plan = whole;
}

static Hand deal(Race *race, Way way, uint32_t part) {
  Job *job = race->job;
  if (way == WAY_SLICES) return (Hand){.cover = part == 0};
  Dealer *dealer = NULL;
  if (way == WAY_SEARCH) {
    start_sample(race);
    dealer = race->sample.dealer;
  } else if (way == WAY_LOOKAHEAD) {
    dealer = dealer_create(job->pool, job->network, choose_for_lookahead, race->lookahead);
  } else {
    race->choice_ticks = CHOICE_SHARE * race->spent;
    dealer = dealer_create(job->pool, job->network, choose_for_forks, race);
  }
  const uint32_t each = race->parts == 1 ? 1 : way == WAY_FORKS ? FORK_CUBES : SEARCH_CUBES;
  return dealer_deal(dealer, job->pool, part, race->parts, each);
}

Way way_choose(Job *job, uint32_t part, uint32_t parts, Hand *hand) {
  Race race = {job, parts, way_plain_settings(job->settings), .ticks = {INFINITY, INFINITY, INFINITY, INFINITY}};
  settings_report(job->settings, "planning", -1);
  job->decomposition =
      decomposition_create(job->pool, job->network, job_may_contract(job), (AnnealOptions){.chains = 1}, 2e8);
  if (settings_use(job->settings, TECHNIQUE_SEARCH) && settings_use(job->settings, TECHNIQUE_LOOKAHEAD))
    race.lookahead = lookahead_create(job->pool, job->network, cube_whole(job->pool), &race.settings, NULL);
  for (double turn = FIRST_TURN; turn >= FIRST_TURN + race.spent / 8;) {
    take_turn(&race, turn);
    turn = fmin(FIRST_TURN + race.spent, (preparing_ticks(&race) - race.spent) / 1.5);
  }
  if (leader(&race) == WAY_SLICES) slice(&race);
  const Way way = leader(&race);
  *hand = deal(&race, way, part);
  pool_close(race.sample.pool);
  pool_close(race.forking_pool);
  return way;
}
