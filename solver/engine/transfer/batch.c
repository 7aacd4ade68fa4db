/* Every row is closed under propagation: none of its tails, and no clause after the cut, is unit or false under the
 * row's literals. So only what follows from the variable's value has to be propagated. */
#include "solver/engine/transfer/batch.h"

#include "solver/sat/lanes.h"

_Static_assert((int)LANE_COUNT <= (int)MOST_TRANSITIONS, "each lane has a transition");

/* Looking at a literal in all lanes, transposing a word of all keys, and looking up a row and each word of its key. */
enum { VISIT_TICKS = 3, SQUARE_TICKS = 900, ROW_TICKS = 20, WORD_TICKS = 2 };

/* A tail, or a clause that starts at the variable, and the lanes that demand it. */
typedef struct {
  uint32_t start;
  Lanes lanes;
} Tail;

struct Batch {
  Pool *pool;
  const Path *path;
  Words assumed;
  Literal first;      /* of the variable; smaller literals lie before the cut */
  Transitions *lanes; /* the row and the value of each */
  Lanes alive;
  Lanes *holds; /* for each literal, the lanes in which it must hold */
  Words held;   /* the literals that hold in some lane */
  VECTOR(Tail) tails;

  /* Propagation goes in rounds. A literal, or the start of a clause, is stamped with the last round that listed it. */
  Words changed, changing, clauses;
  uint64_t round, *literal_rounds, *clause_rounds;

  VECTOR(Lanes) columns; /* 64 for each word of the keys */
  Keys keys;
  uint64_t visits;
};

Batch *batch_create(Pool *pool, const Path *path, Cube cube) {
  Batch *batch = NEW(pool, Batch, 1);
  batch->pool = pool;
  batch->path = path;
  batch->holds = NEW(pool, Lanes, path_literal_count(path));
  batch->literal_rounds = NEW(pool, uint64_t, path_literal_count(path));
  batch->clause_rounds = NEW(pool, uint64_t, path->tails.count);
  words_append(pool, &batch->assumed, path->units.at, path->units.count);
  for (uint32_t i = 0; i < cube.count; i++) PUSH(pool, batch->assumed, literal_renumber(path->places, cube.at[i]));
  return batch;
}

static inline void force(Batch *batch, Literal literal, Lanes lanes) {
  lanes = lanes_without(lanes_and(lanes, batch->alive), batch->holds[literal]);
  if (!lanes_any(lanes)) return;
  if (!lanes_any(batch->holds[literal])) PUSH(batch->pool, batch->held, literal);
  batch->holds[literal] = lanes_or(batch->holds[literal], lanes);
  batch->alive = lanes_without(batch->alive, lanes_and(lanes, batch->holds[literal ^ 1]));
  if (batch->literal_rounds[literal] != batch->round) PUSH(batch->pool, batch->changed, literal);
  batch->literal_rounds[literal] = batch->round;
}

/* Drops those of these lanes in which the tail is false, and forces its literal where only one is not. */
static void propagate_tail(Batch *batch, const Literal *tail, const Lanes *lanes) {
  uint32_t count = 0;
  while (tail[count] != NONE) count++;
  const Lanes unit = lanes_check_clause(batch->holds, (Clause){(Literal *)tail, count}, *lanes, &batch->alive);
  batch->visits += 2 * (uint64_t)count;
  if (!lanes_any(unit)) return;
  for (uint32_t i = 0; i < count; i++) force(batch, tail[i], lanes_without(unit, batch->holds[tail[i] ^ 1]));
  batch->visits += count;
}

/* Propagates the binary clauses of a literal that has become false in more lanes, and lists its longer clauses. */
static void visit_false_literal(Batch *batch, Literal literal) {
  const Path *path = batch->path;
  const Set partners = sets_get(&path->partners, literal), holders = sets_get(&path->holders, literal);
  const Lanes lanes = batch->holds[literal ^ 1];
  for (uint32_t i = partners.count; i-- && partners.at[i] >= batch->first; batch->visits++)
    force(batch, partners.at[i], lanes);
  for (const uint32_t *start = holders.at; start < holders.at + holders.count; start++) {
    if (path->tails.at[*start] < batch->first || batch->clause_rounds[*start] == batch->round) continue;
    batch->clause_rounds[*start] = batch->round;
    PUSH(batch->pool, batch->clauses, *start);
  }
  batch->visits += 2 + holders.count / 2;
}

static bool has_newly_false_literal(Batch *batch, const Literal *tail) {
  for (batch->visits++; *tail != NONE; tail++)
    if (batch->literal_rounds[*tail ^ 1] + 1 >= batch->round) return true;
  return false;
}

static void propagate(Batch *batch) {
  const Literal *tails = batch->path->tails.at;
  while (batch->changed.count) {
    const Words changed = batch->changed;
    batch->changed = batch->changing;
    batch->changing = changed;
    batch->round++;
    while (batch->changing.count) visit_false_literal(batch, POP(batch->changing) ^ 1);
    EACH (tail, batch->tails)
      if (has_newly_false_literal(batch, tails + tail->start)) propagate_tail(batch, tails + tail->start, &tail->lanes);
    while (batch->clauses.count) {
      const Lanes all = batch->alive;
      propagate_tail(batch, tails + POP(batch->clauses), &all);
    }
  }
}

/* Gives a lane to each value that a row allows, and returns the lanes in which the variable is false. */
static Lanes fill_lanes(Batch *batch, const Boundary *from, size_t *row) {
  Lanes negated = batch->alive = NO_LANES;
  uint32_t count = 0;
  for (; *row < from->row_count && count + 2 <= LANE_COUNT; ++*row)
    for (Literal literal = batch->first; literal < batch->first + 2 && *boundary_amount(from, *row); literal++) {
      if (boundary_has(from, *row, literal ^ 1)) continue;
      bit_set(batch->alive.words, count);
      if (literal_negated(literal)) bit_set(negated.words, count);
      batch->lanes->at[count++] = (Transition){(uint32_t)*row, NONE, literal};
    }
  batch->lanes->count = count;
  return negated;
}

static void load_demands(Batch *batch, const Boundary *from) {
  const uint32_t literals = path_literal_count(batch->path);
  Lanes *columns = RESERVE(batch->pool, batch->columns, 64 * (size_t)from->key_words);
  for (uint32_t lane = 0; lane < batch->lanes->count; lane++) {
    const uint64_t *key = boundary_key(from, batch->lanes->at[lane].from);
    for (size_t word = 0; word < from->key_words; word++) columns[64 * word + lane % 64].words[lane / 64] = key[word];
  }
  for (size_t word = 0; word < from->key_words; word++) lanes_transpose(columns + 64 * word);
  batch->tails.count = 0;
  for (size_t column = 0; column < from->demands.count; column++) {
    const Demand demand = from->demands.at[column];
    const Lanes lanes = lanes_and(columns[column], batch->alive);
    if (!lanes_any(lanes)) continue;
    if (demand >= literals) {
      PUSH(batch->pool, batch->tails, (Tail){demand - literals, lanes});
    } else {
      batch->holds[demand] = lanes;
      PUSH(batch->pool, batch->held, demand);
    }
  }
}

static void store_demand(Batch *batch, Boundary *to, Demand demand, Lanes lanes) {
  lanes = lanes_and(lanes, batch->alive);
  batch->visits += 2;
  if (!lanes_any(lanes)) return;
  const uint32_t column = boundary_column(to, demand);
  while (batch->columns.count < 64 * (size_t)to->key_words) PUSH(batch->pool, batch->columns, NO_LANES);
  batch->columns.at[column] = lanes_or(batch->columns.at[column], lanes);
}

/* What lies after the variable stays a demand, in the lanes in which no literal of the tail holds. */
static void store_tail(Batch *batch, Boundary *to, uint32_t start, Lanes lanes) {
  const Path *path = batch->path;
  const Demand demand = path->demands[start + (path->tails.at[start] < batch->first + 2)];
  if (demand == NONE) return;
  for (const Literal *at = path->tails.at + start; *at != NONE; at++, batch->visits++)
    lanes = lanes_without(lanes, batch->holds[*at]);
  store_demand(batch, to, demand, lanes);
}

static void store_demands(Batch *batch, Boundary *to) {
  batch->columns.count = 64 * (size_t)to->key_words;
  RESERVE(batch->pool, batch->columns, batch->columns.count);
  memset(batch->columns.at, 0, batch->columns.count * sizeof(Lanes));
  EACH (tail, batch->tails) store_tail(batch, to, tail->start, tail->lanes);
  for (Literal literal = batch->first; literal < batch->first + 2; literal++) {
    const Set holders = sets_get(&batch->path->holders, literal);
    for (uint32_t i = 0; i < holders.count; i++)
      if (batch->path->tails.at[holders.at[i]] == literal) store_tail(batch, to, holders.at[i], batch->alive);
  }
  while (batch->held.count) {
    const Literal literal = POP(batch->held);
    if (literal >= batch->first + 2) store_demand(batch, to, literal, batch->holds[literal]);
    batch->holds[literal] = NO_LANES;
  }
}

/* Turns the columns into a key for each lane that is alive, and keeps only those lanes' transitions. */
static void collect_keys(Batch *batch, size_t words) {
  Lanes *columns = batch->columns.at;
  uint64_t *key = RESERVE(batch->pool, batch->keys, LANE_COUNT * words);
  for (size_t word = 0; word < words; word++) lanes_transpose(columns + 64 * word);
  uint32_t count = 0;
  for (uint32_t lane = 0; lane < batch->lanes->count; lane++) {
    if (!bit_is_set(batch->alive.words, lane)) continue;
    for (size_t word = 0; word < words; word++) key[word] = columns[64 * word + lane % 64].words[lane / 64];
    batch->lanes->at[count++] = batch->lanes->at[lane];
    key += words;
  }
  batch->lanes->count = count;
}

uint64_t batch_run(Batch *batch, uint32_t variable, const Boundary *from, size_t *row, Boundary *to,
                   Transitions *transitions) {
  batch->lanes = transitions;
  batch->first = literal_of(variable, false);
  batch->round += 2;
  batch->visits = 0;
  const Lanes negated = fill_lanes(batch, from, row);
  load_demands(batch, from);
  force(batch, batch->first + 1, negated);
  force(batch, batch->first, lanes_without(batch->alive, negated));
  for (size_t i = 0; variable == 0 && i < batch->assumed.count; i++) force(batch, batch->assumed.at[i], batch->alive);
  propagate(batch);
  store_demands(batch, to);
  const uint64_t words = from->key_words + to->key_words, lanes = transitions->count;
  collect_keys(batch, to->key_words);
  boundary_find_rows(to, batch->keys.at, transitions);
  return VISIT_TICKS * batch->visits + SQUARE_TICKS * words + (ROW_TICKS + WORD_TICKS * words) * lanes;
}
