/* Sums over the variables one by one. A row of the table has, for each constraint that is open, the room that is left
 * below its upper bound, and the number of ways to get there.
 *
 * Two open constraints are *twins* if the rest of the problem stays the same when they trade places, as the columns of
 * a matrix with given row sums do. Only the multiset of their rooms matters then, so those are kept sorted. */
#include "common/names.h"
#include "common/sort.h"
#include "solver/plan/index_sets.h"
#include "solver/sums/knapsack.h"

#include <stdlib.h>

enum { ROW_TICKS = 60, SLOT_TICKS = 5, TERM_TICKS = 30 };

/* The mean number of terms from which constraints are long. */
enum { LONG_TERMS = 6 };

/* A variable's part in one constraint. */
typedef struct {
  Integer coefficient;
  uint32_t constraint, negated;
  uint32_t kind; /* of what is left of the constraint after this variable; twins have the same */
} Use;

typedef VECTOR(Use) Uses;

/* An open constraint. */
typedef struct {
  uint32_t constraint, kind;
  uint32_t source; /* its slot before the present variable, or NONE if it opens there */
  const Use *use;  /* of the present variable, or null */
  Integer rest;    /* its coefficients that are still to come */
} Slot;

typedef VECTOR(Slot) Slots;

typedef struct {
  Pool *pool;
  Names rows; /* their rooms, in `room_bytes` each */
  VECTOR(mp_limb_t) ways;
  Slots slots; /* by kind */
} Table;

typedef struct {
  Pool *pool;
  Constraints constraints;
  VECTOR(Uses) uses; /* by variable */
  Sets members;      /* the variables of each constraint */
  size_t limbs, room_bytes;
  double ticks, most_ticks;
} Sweep;

static void collect_uses(Sweep *sweep) {
  Pool *const pool = sweep->pool;
  Names variables = {0};
  for (uint32_t number = 0; number < sweep->constraints.count; number++) {
    const Constraint *const constraint = sweep->constraints.at + number;
    EACH (term, constraint->terms) {
      const uint32_t given = literal_variable(term->literal);
      const uint32_t variable = names_add(pool, &variables, (Text){(const char *)&given, sizeof given});
      if (variable >= sweep->uses.count) PUSH(pool, sweep->uses, (Uses){0});
      PUSH(pool, sweep->uses.at[variable], (Use){term->coefficient, number, literal_negated(term->literal), 0});
      PUSH(pool, sweep->members.members, variable);
    }
    PUSH(pool, sweep->members.ends, (uint32_t)sweep->members.members.count);
    while (constraint->most >> 8 * sweep->room_bytes) sweep->room_bytes++;
  }
  sweep->limbs = sweep->uses.count / 64 + 1;
}

/* The number of constraints that would open with this one's variables. NONE if it has none left. */
static uint32_t count_opening(Sweep *sweep, uint32_t number, const bool *is_placed, const bool *is_open) {
  const Set members = sets_get(&sweep->members, number);
  uint32_t opening = 0;
  bool has_more = false;
  for (uint32_t i = 0; i < members.count; i++) {
    if (is_placed[members.at[i]]) continue;
    has_more = true;
    EACH (use, sweep->uses.at[members.at[i]]) opening += use->constraint != number && !is_open[use->constraint];
    sweep->ticks += (double)(SLOT_TICKS * sweep->uses.at[members.at[i]].count);
  }
  sweep->ticks += members.count;
  return has_more ? opening : NONE;
}

/* Finishes one constraint after another, each time the one that opens the fewest. Its variables go in the order of
 * their other constraints. The order is cut short if time runs out. */
static Words find_order(Sweep *sweep) {
  Pool *const pool = sweep->pool;
  bool *const is_placed = NEW(pool, bool, sweep->uses.count), *const is_open =
                                                                  NEW(pool, bool, sweep->constraints.count);
  Words order = {0};
  Keys keys = {0};
  while (order.count < sweep->uses.count && sweep->ticks < sweep->most_ticks) {
    uint64_t best = UINT64_MAX;
    for (uint32_t number = 0; number < sweep->constraints.count; number++) {
      const uint64_t key = key_of(count_opening(sweep, number, is_placed, is_open), number);
      best = MIN(best, key);
    }
    const Set members = sets_get(&sweep->members, (uint32_t)best);
    keys.count = 0;
    for (uint32_t i = 0; i < members.count; i++) {
      if (is_placed[members.at[i]]) continue;
      is_placed[members.at[i]] = true;
      uint32_t other = NONE;
      EACH (use, sweep->uses.at[members.at[i]]) {
        is_open[use->constraint] = true;
        if (use->constraint != (uint32_t)best) other = MIN(other, use->constraint);
      }
      PUSH(pool, keys, key_of(other, members.at[i]));
    }
    keys_sort(keys.at, keys.count);
    EACH (key, keys) PUSH(pool, order, (uint32_t)*key);
    pool_poll(pool);
  }
  return order;
}

/* A kind stands for the width of a constraint's interval, and for the list of its later variables: each with its term
 * here and its terms in all other constraints. Two of one kind share no later variable, since each would name the
 * other and not itself. So trading them and their later variables changes nothing else. Returns false if time runs out.
 */
static bool find_kinds(Sweep *sweep, Words order) {
  Pool *const pool = pool_open(sweep->pool);
  Names kinds = {0};
  VECTOR(Integer) key = {0};
  uint32_t *const later = NEW_RAW(pool, uint32_t, sweep->constraints.count);
  for (size_t number = 0; number < sweep->constraints.count; number++) {
    const Constraint *const constraint = sweep->constraints.at + number;
    const Integer slack = constraint->least ? constraint->most - constraint->least : -1;
    later[number] = names_add(pool, &kinds, (Text){(const char *)&slack, sizeof slack});
  }
  for (size_t place = order.count; place-- > 0 && sweep->ticks < sweep->most_ticks;) {
    const Uses uses = sweep->uses.at[order.at[place]];
    EACH (use, uses) {
      key.count = 0;
      PUSH(pool, key, use->kind = later[use->constraint]);
      PUSH(pool, key, use->coefficient);
      EACH (other, uses) {
        if (other == use) continue;
        PUSH(pool, key, 2 * other->constraint + (other->negated ^ use->negated));
        PUSH(pool, key, other->coefficient);
      }
      later[use->constraint] = names_add(pool, &kinds, (Text){(const char *)key.at, key.count * sizeof *key.at});
      sweep->ticks += (double)(TERM_TICKS * key.count);
    }
  }
  pool_close(pool);
  return sweep->ticks < sweep->most_ticks;
}

static int compare_slots(const void *a, const void *b) {
  const Slot *const left = a, *const right = b;
  const uint64_t one = key_of(left->kind, left->constraint), other = key_of(right->kind, right->constraint);
  return (one > other) - (one < other);
}

/* The slots after a variable. Those that it closes come last. */
static Slots next_slots(Pool *pool, const Sweep *sweep, Slots before, Uses uses) {
  Slots slots = {0};
  for (uint32_t i = 0; i < before.count; i++)
    PUSH(pool, slots, (Slot){before.at[i].constraint, before.at[i].kind, i, .rest = before.at[i].rest});
  EACH (use, uses) {
    size_t i = 0;
    while (i < slots.count && slots.at[i].constraint != use->constraint) i++;
    if (i == slots.count)
      PUSH(pool, slots, (Slot){use->constraint, .source = NONE, .rest = sweep->constraints.at[use->constraint].total});
    slots.at[i].use = use;
    slots.at[i].rest -= use->coefficient;
    slots.at[i].kind = slots.at[i].rest ? use->kind : NONE;
  }
  if (slots.count) qsort(slots.at, slots.count, sizeof *slots.at, compare_slots);
  return slots;
}

/* Sets the rooms after the variable has this value. Returns false if a constraint can no longer be met. Rooms that
 * meet it whatever comes are made equal. */
static bool find_rooms(const Sweep *sweep, Slots slots, const Integer *before, uint32_t value, Integer *rooms) {
  for (size_t i = 0; i < slots.count; i++) {
    const Slot *const slot = slots.at + i;
    const Constraint *const constraint = sweep->constraints.at + slot->constraint;
    Integer room = slot->source == NONE ? constraint->most : before[slot->source];
    if (slot->use) {
      room -= value != slot->use->negated ? slot->use->coefficient : 0;
      const Integer slack = constraint->most - constraint->least;
      if (room < 0 || (constraint->least && room - slot->rest > slack)) return false;
      if (!constraint->least || room <= slack) room = MIN(room, slot->rest);
    }
    size_t place = i;
    for (; place && slots.at[place - 1].kind == slot->kind && rooms[place - 1] > room; place--)
      rooms[place] = rooms[place - 1];
    rooms[place] = room;
  }
  return true;
}

static void add_row(const Sweep *sweep, Table *table, Text rooms, const mp_limb_t *ways) {
  const size_t start = sweep->limbs * names_add(table->pool, &table->rows, rooms);
  if (start < table->ways.count) {
    mpn_add_n(table->ways.at + start, table->ways.at + start, ways, (mp_size_t)sweep->limbs);
    return;
  }
  table->ways.count += sweep->limbs;
  memcpy(RESERVE(table->pool, table->ways, table->ways.count) + start, ways, sweep->limbs * sizeof *ways);
}

static Table pass_variable(Sweep *sweep, const Table *from, Uses uses) {
  Table to = {.pool = pool_open(sweep->pool)};
  const Slots slots = to.slots = next_slots(to.pool, sweep, from->slots, uses);
  while (to.slots.count && !LAST(to.slots).rest) to.slots.count--;
  const size_t size = sweep->room_bytes;
  Integer *const before = NEW(to.pool, Integer, from->slots.count), *const rooms = NEW(to.pool, Integer, slots.count);
  char *const key = NEW_RAW(to.pool, char, size *to.slots.count + 1);
  for (uint32_t row = 0; row < from->rows.ends.count; row++) {
    if (row % 4096 == 0) pool_poll(to.pool);
    const uint8_t *byte = (const uint8_t *)names_text(&from->rows, row).at;
    for (size_t i = 0; i < from->slots.count; i++) {
      before[i] = *byte++;
      for (size_t k = 1; k < size; k++) before[i] = before[i] << 8 | *byte++;
    }
    for (uint32_t value = 0; value < 2; value++) {
      if (!find_rooms(sweep, slots, before, value, rooms)) continue;
      for (size_t i = 0; i < to.slots.count; i++)
        for (size_t k = size; k-- > 0; rooms[i] >>= 8) key[i * size + k] = (char)rooms[i];
      add_row(sweep, &to, (Text){key, size * to.slots.count}, from->ways.at + row * sweep->limbs);
    }
  }
  sweep->ticks += 2 * (double)from->rows.ends.count * (double)(ROW_TICKS + SLOT_TICKS * slots.count + sweep->limbs);
  sweep->ticks += (double)(SLOT_TICKS * slots.count * uses.count);
  return to;
}

/* Whether the table at this cut is likely to be the best way: its constraints are of few kinds, or they are long and
 * have few combinations of rooms. Short constraints are better left to contraction, and very many to the search. */
static bool is_promising(const Sweep *sweep, Slots slots, const Parameters *parameters) {
  double kinds = 0, combinations = 1;
  for (size_t i = 0; i < slots.count; i++) {
    kinds += !i || slots.at[i].kind != slots.at[i - 1].kind;
    combinations *= (double)MIN(sweep->constraints.at[slots.at[i].constraint].most, slots.at[i].rest) + 1;
  }
  const bool are_long = sweep->members.members.count >= LONG_TERMS * sweep->constraints.count;
  return kinds <= parameters->sweep_few_kinds || (are_long && combinations <= parameters->sweep_few_combinations);
}

bool sweep_count(Pool *pool, Constraints constraints, const Parameters *parameters, mpz_ptr count) {
  Sweep sweep = {pool, constraints, .room_bytes = 1};
  collect_uses(&sweep);
  sweep.most_ticks = parameters->sweep_trial_ticks * (double)sweep.members.members.count;
  const Words order = find_order(&sweep);
  if (!find_kinds(&sweep, order)) return false;
  const double most_bytes = fmin(parameters->sum_table_bytes, (double)pool_room(pool) / 2);
  Table table = {.pool = pool_open(pool)};
  mp_limb_t *const one = NEW(pool, mp_limb_t, sweep.limbs);
  *one = 1;
  add_row(&sweep, &table, (Text){"", 0}, one);
  EACH (variable, order) {
    const double before = sweep.ticks;
    const Table next = pass_variable(&sweep, &table, sweep.uses.at[*variable]);
    pool_close(table.pool);
    table = next;
    if (is_promising(&sweep, table.slots, parameters)) sweep.most_ticks += sweep.ticks - before;
    /* The next table may be twice as large, and has room to grow. */
    const size_t bytes = table.rows.text.count + table.ways.count * sizeof *one + 32 * table.rows.ends.count;
    if (sweep.ticks > fmin(sweep.most_ticks, parameters->sum_most_ticks) || 4 * (double)bytes > most_bytes)
      return false;
  }
  mpz_t view;
  mpz_set(count, mpz_roinit_n(view, table.ways.count ? table.ways.at : one, (mp_size_t)table.ways.count));
  return true;
}
