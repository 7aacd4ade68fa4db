/* Every wire's share of the count, from one pass back over the record of the count. */
#include "solver/contract/backward.h"
#include "solver/count/course.h"
#include "solver/search/handoff.h"
#include "solver/search/table.h"

#include <string.h>

/* A node's outside is the rest of the count: what the count gains for each unit of the node's value. */
typedef struct {
  Pool *pool;
  const Tape *tape;
  const Atlas *atlas;
  Splitter splitter;
  mpz_ptr outsides; /* by node */
  mpz_ptr ones;     /* by the atlas's index */
  mpz_ptr scratch;  /* one for each index, and one more */
  mpz_ptr work;     /* two */
  uint64_t table[TABLE_WORDS];
} Reader;

/* Null for an item that is 1. */
static mpz_srcptr item_value(const Reader *reader, uint32_t item, mpz_ptr view) {
  static const mp_limb_t TWO = 2;
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_LITERAL) return network_weight(&reader->atlas->network, number);
  if (item_kind(item) == ITEM_NODE) return tape_value(reader->tape, number, view);
  return bit_is_set(reader->atlas->weighted, number) ? reader->atlas->totals + number : mpz_roinit_n(view, &TWO, 1);
}

/* Each factor's outside is the product of those before it and those after it, so nothing is divided by zero. */
static void read_branch(const Reader *reader, uint32_t node) {
  const Set items = tape_words(reader->tape, node);
  mpz_ptr before = reader->scratch, after = reader->work, own = reader->work + 1;
  mpz_t view;
  mpz_set(before, reader->outsides + node);
  for (uint32_t i = 0; i < items.count; i++) {
    const mpz_srcptr value = item_value(reader, items.at[i], view);
    if (value) mpz_mul(before + 1, before, value);
    before += value != NULL;
  }
  const mpz_srcptr whole = before;
  mpz_set_ui(after, 1);
  for (uint32_t i = items.count; i--;) {
    const uint32_t number = item_number(items.at[i]);
    const ItemKind kind = item_kind(items.at[i]);
    const mpz_srcptr value = item_value(reader, items.at[i], view);
    before -= value != NULL;
    if (kind == ITEM_LITERAL && !literal_negated(number))
      mpz_add(reader->ones + literal_index(number), reader->ones + literal_index(number), whole);
    if (kind == ITEM_NODE) mpz_addmul(reader->outsides + number, before, after);
    if (kind == ITEM_FREE) {
      const mpz_srcptr weight = network_weight(&reader->atlas->network, literal_of(number, false));
      if (weight) mpz_mul(own, after, weight);
      mpz_addmul(reader->ones + number, before, weight ? own : after);
    }
    if (value) mpz_mul(after, after, value);
  }
}

static void read_table(Reader *reader, uint32_t node) {
  const Set indices = tape_piece(reader->tape, node, NULL);
  const size_t words = table_words(indices.count);
  memcpy(reader->table, indices.at + indices.count, words * sizeof(uint64_t));
  uint64_t ones[TABLE_INDICES] = {0};
  for (size_t w = 0; w < words; w++) {
    if (!reader->table[w]) continue;
    const uint64_t all = (uint64_t)__builtin_popcountll(reader->table[w]);
    for (uint32_t i = 0; i < indices.count; i++)
      ones[i] += i < FACTOR_RANK ? (uint64_t)__builtin_popcountll(reader->table[w] & table_column(i))
                                 : all * (w >> (i - FACTOR_RANK) & 1);
  }
  for (uint32_t i = 0; i < indices.count; i++)
    mpz_addmul_ui(reader->ones + indices.at[i], reader->outsides + node, ones[i]);
}

static void read_contraction(Reader *reader, uint32_t node) {
  Pool *pool = pool_open(reader->pool);
  const Set indices = tape_piece(reader->tape, node, &reader->splitter);
  const Contraction contraction = handoff_plan_again(pool, &reader->splitter);
  mpz_t view;
  contraction_marginals(pool, &contraction, tape_value(reader->tape, node, view), NULL, reader->scratch);
  for (uint32_t i = 0; i < indices.count; i++)
    mpz_addmul(reader->ones + indices.at[i], reader->outsides + node, reader->scratch + i);
  pool_close(pool);
}

static void read_tape(const Job *job, mpz_ptr ones) {
  Pool *pool = job->pool;
  const Atlas *atlas = search_atlas(job->cubes.search);
  const uint32_t count = atlas->network.index_count, root = search_node(job->cubes.search);
  Reader reader = {pool,
                   job->tape,
                   atlas,
                   splitter_create(pool, atlas),
                   pool_integers(pool, (size_t)root + 1),
                   pool_integers(pool, count),
                   pool_integers(pool, (size_t)count + 1),
                   pool_integers(pool, 2),
                   {0}};
  mpz_set_ui(reader.outsides + root, 1);
  for (uint32_t node = root; node > NODE_ONE; node--) {
    mpz_ptr outside = reader.outsides + node;
    if (node % 256 == 0) pool_poll(pool);
    if (!mpz_sgn(outside)) continue;
    const NodeKind kind = job->tape->nodes.at[node].kind;
    const uint32_t *branches = tape_words(job->tape, node).at;
    if (kind == NODE_BRANCH) read_branch(&reader, node);
    if (kind == NODE_TABLE) read_table(&reader, node);
    if (kind == NODE_CONTRACTION) read_contraction(&reader, node);
    for (size_t b = 0; kind == NODE_SUM && b < 2; b++)
      mpz_add(reader.outsides + branches[b], reader.outsides + branches[b], outside);
    mpz_clear(outside);
    mpz_init(outside);
  }
  for (uint32_t i = 0; i < count; i++) mpz_swap(ones + atlas->origin[i], reader.ones + i);
}

/* By index of the simplified network. */
static mpq_ptr simple_shares(const Course *course) {
  mpq_ptr shares = pool_rationals(course->pool, course->simple.network.index_count);
  EACH (index, course->free) {
    const mpz_srcptr pair = network_weight(&course->simple.network, literal_of(*index, false));
    mpq_set_ui(shares + *index, 1, 2);
    if (!pair) continue;
    mpz_set(mpq_numref(shares + *index), pair);
    mpz_add(mpq_denref(shares + *index), pair, pair + 1);
    mpq_canonicalize(shares + *index);
  }
  for (size_t c = 0; c < course->components.count; c++) {
    const Job *job = &course->jobs[c];
    mpz_ptr ones = pool_integers(job->pool, job->network->index_count);
    if (job->search_pool)
      read_tape(job, ones);
    else
      contraction_marginals(job->pool, &job->survey.contraction, course->values[c].digits, job->settings->team, ones);
    for (uint32_t i = 0; i < job->network->index_count; i++) {
      mpq_ptr share = shares + course->components.at[c].origin[i];
      pool_poll(job->pool);
      mpz_swap(mpq_numref(share), ones + i);
      mpz_set(mpq_denref(share), course->values[c].digits);
      mpq_canonicalize(share);
    }
    pool_close(job->pool);
  }
  return shares;
}

static mpq_srcptr *wire_shares(Pool *pool, const Layout *layout, const Course *course) {
  const mpq_srcptr simple = simple_shares(course);
  mpq_srcptr *shares = NEW(pool, mpq_srcptr, layout_wires(layout));
  mpq_ptr own = pool_rationals(pool, course->trace.wires.count + 2), zero = own++, one = own++;
  mpq_set_ui(one, 1, 1);
  for (uint32_t wire = 0; wire < layout_wires(layout) && !task_is_projected(layout->task); wire++)
    shares[wire] = layout->input[wire] == '1' ? one : zero;
  EACH (wire, layout->shown) shares[*wire] = layout->input[*wire] == '1' ? one : zero;
  for (size_t i = 0; i < course->trace.wires.count; i++) {
    const Literal image = course->simple.images[i];
    const bool is_shown = course->trace.network.roles[i] == ROLE_SHOWN;
    shares[course->trace.wires.at[i]] = is_shown ? own + i : NULL;
    if (image == IMAGE_TRUE) mpq_set(own + i, one);
    if (image == IMAGE_BALANCED) mpq_set_ui(own + i, 1, 2);
    if (image >= IMAGE_TRUE) continue;
    mpq_set(own + i, simple + literal_index(image));
    if (literal_negated(image)) mpq_sub(own + i, one, own + i);
  }
  return shares;
}

Marginals solver_marginals(Pool *pool, const Layout *layout, const Settings *settings) {
  if (settings->method != METHOD_AUTO) fail(STATUS_USAGE, "marginals need the method auto");
  if (settings->real) fail(STATUS_USAGE, "marginals are exact, so the field cannot be real");
  Pool *work = pool_open(pool);
  Statistics statistics = {0};
  Course course = course_create(work, layout, settings, PURPOSE_MARGINALS, &statistics);
  course_count(&course);
  Marginals marginals = {.count = course_result(pool, &course)};
  settings_report(settings, "going back", -1);
  if (mpq_sgn(marginals.count.value)) marginals.shares = wire_shares(pool, layout, &course);
  pool_close(work);
  return marginals;
}
