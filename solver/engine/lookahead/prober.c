/* The measures are those of Mijnders, de Wilde and Heule, "Symbiosis of search and heuristics for random 3-SAT". */
#include "solver/engine/lookahead/prober.h"

#include <string.h>

enum { FIXED = UINT32_MAX, LEAST_CANDIDATES = 20, ROOT_CANDIDATES = 600, POLLED_DEPTH = 4 };

static const float BINARY_WEIGHT = 3.5F; /* of an implied literal, against a new binary clause */
static const float LENGTH_WEIGHT = 0.3F; /* each further literal makes a clause count this much less */
static const float LEAST_WEIGHT = 0.1F, ASSIGNED_WEIGHT = 0.01F;

#define EACH_CLAUSE(clause, residue)                                                                                   \
  for (const uint16_t *clause = (residue)->clauses; (clause) < (residue)->end; (clause) += 1 + *(clause))

Prober prober_create(Pool *pool, const Network *network) {
  const size_t count = network->variable_count;
  Prober prober = {.pool = pool,
                   .stamps = NEW_RAW(pool, uint32_t, 2 * count),
                   .trail = NEW_RAW(pool, Literal, count),
                   .sums = NEW_RAW(pool, float, 2 * count),
                   .candidates = NEW_RAW(pool, uint64_t, count)};
  for (int kind = 0; kind < KIND_COUNT; kind++) {
    prober.starts[kind] = NEW_RAW(pool, uint32_t, 2 * count + 1);
    prober.items[kind] = NEW_RAW(pool, uint32_t, network->literals.count * (kind == KIND_TERNARY ? 2 : 1));
  }
  prober.length_weights[2] = 1;
  for (size_t i = 3; i < LENGTH(prober.length_weights); i++)
    prober.length_weights[i] = prober.length_weights[i - 1] * LENGTH_WEIGHT;
  return prober;
}

static float length_weight(const Prober *prober, uint32_t length) {
  return prober->length_weights[MIN(length, LENGTH(prober->length_weights) - 1)];
}

static void index_clauses(Prober *prober, const Residue *residue) {
  const uint32_t count = 2 * residue->variable_count;
  uint32_t *const pairs = prober->starts[KIND_BINARY], *const triples = prober->starts[KIND_TERNARY];
  uint32_t *const longs = prober->starts[KIND_LONG];
  for (int kind = 0; kind < KIND_COUNT; kind++) memset(prober->starts[kind], 0, (count + 1) * sizeof *pairs);
  EACH_CLAUSE(c, residue) {
    if (*c == 2)
      pairs[c[1] ^ 1]++, pairs[c[2] ^ 1]++;
    else if (*c == 3)
      triples[c[1] ^ 1] += 2, triples[c[2] ^ 1] += 2, triples[c[3] ^ 1] += 2;
    else
      for (uint32_t i = 1; i <= *c; i++) longs[c[i] ^ 1]++;
  }
  for (uint32_t i = 0; i < count; i++) pairs[i + 1] += pairs[i], triples[i + 1] += triples[i], longs[i + 1] += longs[i];
  EACH_CLAUSE(c, residue) {
    if (*c == 2) {
      prober->items[KIND_BINARY][--pairs[c[1] ^ 1]] = c[2];
      prober->items[KIND_BINARY][--pairs[c[2] ^ 1]] = c[1];
    } else if (*c == 3) {
      for (uint32_t i = 1; i <= 3; i++) {
        uint32_t *others = prober->items[KIND_TERNARY] + (triples[c[i] ^ 1] -= 2);
        others[0] = c[i == 1 ? 2 : 1], others[1] = c[i == 3 ? 2 : 3];
      }
    } else {
      for (uint32_t i = 1; i <= *c; i++) prober->items[KIND_LONG][--longs[c[i] ^ 1]] = (uint32_t)(c - residue->clauses);
    }
  }
}

/* A literal's pressure is defined by those of the literals in the clauses that it shortens. This is one step towards
 * that fixed point, from the pressures of the parent node. */
static void refine_pressures(Prober *prober, const Residue *residue) {
  float *const pressures = residue->pressures, *const sums = prober->sums, total = 0;
  const uint32_t count = 2 * residue->variable_count;
  for (Literal literal = 0; literal < count; literal++) sums[literal] = LEAST_WEIGHT;
  EACH_CLAUSE(c, residue) {
    const float x = pressures[c[1]], y = pressures[c[2]];
    if (*c == 2) {
      sums[c[1] ^ 1] += BINARY_WEIGHT * y, sums[c[2] ^ 1] += BINARY_WEIGHT * x;
    } else if (*c == 3) {
      const float z = pressures[c[3]];
      sums[c[1] ^ 1] += y * z, sums[c[2] ^ 1] += x * z, sums[c[3] ^ 1] += x * y;
    } else {
      const float weight = length_weight(prober, *c - 1U);
      for (uint32_t i = 1; i <= *c; i++) sums[c[i] ^ 1] += weight;
    }
  }
  for (Literal literal = 0; literal < count; literal++) total += sums[literal];
  const float scale = (float)count / total;
  for (Literal literal = 0; literal < count; literal++) pressures[literal] = sums[literal] * scale;
}

/* Makes a literal true on top of the fixed ones, with this stamp, and propagates. Returns the weight of the clauses
 * that were shortened, or a negative number after a conflict. */
static float look(Prober *prober, const Residue *residue, Literal literal, uint32_t stamp) {
  const uint32_t now = ++prober->now;
  uint32_t *const stamps = prober->stamps, *const trail = prober->trail, end = prober->fixed_count;
  const uint32_t *const pairs = prober->items[KIND_BINARY], *const triples = prober->items[KIND_TERNARY];
  float weight = LEAST_WEIGHT;
  stamps[trail[end++] = literal] = stamp;
  for (uint32_t next = prober->fixed_count; next < end; next++) {
    const uint32_t *range = prober->starts[KIND_BINARY] + trail[next];
    prober->ticks += 12 + 2 * (range[1] - range[0]);
    for (const uint32_t *other = pairs + range[0], *last = pairs + range[1]; other < last; other++) {
      if (stamps[*other] >= now) continue;
      if (stamps[*other ^ 1] >= now) return -1;
      stamps[trail[end++] = *other] = stamp;
    }
    range = prober->starts[KIND_TERNARY] + trail[next];
    prober->ticks += 2 * (range[1] - range[0]);
    for (const uint32_t *others = triples + range[0], *last = triples + range[1]; others < last; others += 2) {
      const Literal a = others[0], b = others[1];
      const bool lost_a = stamps[a ^ 1] >= now, lost_b = stamps[b ^ 1] >= now;
      if (MAX(stamps[a], stamps[b]) >= now) continue;
      if (lost_a && lost_b) return -1;
      if (lost_a || lost_b)
        stamps[trail[end++] = lost_a ? b : a] = stamp;
      else
        weight += residue->pressures[a] * residue->pressures[b];
    }
    range = prober->starts[KIND_LONG] + trail[next];
    for (uint32_t k = range[0]; k < range[1]; k++) {
      const uint16_t *clause = residue->clauses + prober->items[KIND_LONG][k];
      uint32_t open = 0, last = 0, best = 0;
      for (uint32_t i = 1; i <= *clause; i++) {
        const bool is_open = stamps[clause[i] ^ 1] < now;
        best = MAX(best, stamps[clause[i]]);
        open += is_open;
        last = is_open ? clause[i] : last;
      }
      prober->ticks += 4 + 2U * *clause;
      if (best >= now) continue;
      if (!open) return -1;
      if (open == 1) stamps[trail[end++] = last] = stamp;
      if (open > 1) weight += length_weight(prober, open);
    }
  }
  prober->trail_count = end;
  return weight + ASSIGNED_WEIGHT * (float)(end - prober->fixed_count);
}

static float try_literal(Prober *prober, const Residue *residue, Literal literal) {
  return look(prober, residue, literal, prober->now + 1);
}

/* Floats that are not negative are ordered like their bits. */
static uint64_t ranked(float rank, uint32_t variable) {
  uint32_t bits = 0;
  memcpy(&bits, &rank, sizeof bits);
  return (uint64_t)bits << 32 | variable;
}

/* Ranks the variables by pressure, and drops those below the mean until about `wanted` are left. */
static uint32_t choose_candidates(Prober *prober, const Residue *residue, uint32_t wanted) {
  uint64_t *const candidates = prober->candidates;
  uint32_t count = residue->variable_count;
  for (uint32_t i = 0; i < count; i++)
    candidates[i] = ranked(residue->pressures[2 * i] * residue->pressures[2 * i + 1], i);
  while (count > 1 && count > wanted + wanted / 2) {
    uint64_t sum = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) sum += candidates[i] >> 32;
    const uint64_t mean = sum / count << 32;
    for (uint32_t i = 0; i < count; i++) candidates[kept] = candidates[i], kept += candidates[i] >= mean;
    if (!kept || kept == count) break;
    count = kept;
  }
  return count;
}

static bool is_fixed(const Prober *prober, uint32_t variable) {
  return prober->stamps[literal_of(variable, false)] == FIXED || prober->stamps[literal_of(variable, true)] == FIXED;
}

/* Tries both values of each candidate, and ranks it by what they shorten. If one value fails, the other is fixed and
 * all candidates are tried again. Returns false if there is no model. */
static bool look_ahead(Prober *prober, const Residue *residue, uint32_t count) {
  for (uint32_t i = 0, quiet = 0; quiet < count; quiet++, i = i + 1 < count ? i + 1 : 0) {
    const uint32_t variable = (uint32_t)prober->candidates[i];
    if (is_fixed(prober, variable)) continue;
    const float positive = try_literal(prober, residue, literal_of(variable, false));
    const float negative = positive < 0 ? 0 : try_literal(prober, residue, literal_of(variable, true));
    if (positive >= 0 && negative >= 0) {
      prober->candidates[i] = ranked(positive * negative, variable);
      continue;
    }
    if (look(prober, residue, literal_of(variable, positive < 0), FIXED) < 0) return false;
    prober->fixed_count = prober->trail_count;
    quiet = 0;
    if (residue->depth < POLLED_DEPTH) pool_poll(prober->pool);
  }
  return true;
}

static void add_branch(Prober *prober, Branches *branches, uint32_t length) {
  Words *literals = &branches->literals[branches->count++];
  literals->count = 0;
  words_append(prober->pool, literals, prober->trail, length);
}

void prober_branch(Prober *prober, const Residue *residue, Branches *branches) {
  const uint32_t refinements = residue->depth ? 2 : 5;
  index_clauses(prober, residue);
  for (uint32_t i = 0; i < refinements; i++) refine_pressures(prober, residue);
  prober->ticks += 200 + 20 * residue->variable_count + 6 * (uint64_t)(residue->end - residue->clauses);
  memset(prober->stamps, 0, 2 * (size_t)residue->variable_count * sizeof *prober->stamps);
  prober->now = prober->fixed_count = 0;
  const uint32_t wanted = MAX((uint32_t)LEAST_CANDIDATES, ROOT_CANDIDATES / (residue->depth + 1));
  const uint32_t count = choose_candidates(prober, residue, wanted);
  if (!look_ahead(prober, residue, count)) return;
  uint64_t best = 0;
  for (uint32_t i = 0; i < count; i++)
    if (!is_fixed(prober, (uint32_t)prober->candidates[i])) best = MAX(best, prober->candidates[i]);
  if (!best) {
    add_branch(prober, branches, prober->fixed_count);
    return;
  }
  float scores[2];
  for (uint32_t side = 0; side < 2; side++) {
    scores[side] = try_literal(prober, residue, literal_of((uint32_t)best, side));
    if (scores[side] >= 0) add_branch(prober, branches, prober->trail_count);
  }
  /* The branch that constrains less has the larger tree. */
  if (branches->count == 2) branches->share = 0.1 + 0.8 * scores[1] / (scores[0] + scores[1]);
}
