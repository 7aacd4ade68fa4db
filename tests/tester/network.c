/* Draws Bayesian and Markov networks. Each state of each of their variables is a variable of the formula. */
#include "tests/tester/draw.h"

enum { MOST_STATES = 6, MOST_NODES = 15, MOST_SCOPE = 4, MOST_TABLES = 2 * MOST_NODES };

typedef struct {
  uint32_t scope[MOST_SCOPE], size; /* the last changes fastest */
  uint32_t entry_count;
  mpz_ptr entries, denominator;
} Table;

typedef struct {
  Formula *formula;
  Random *random;
  bool is_bayesian;
  uint32_t nodes, states[MOST_NODES];
  uint32_t first_states[MOST_NODES]; /* among the formula's variables */
  uint32_t assignments;
  Table tables[MOST_TABLES];
  uint32_t table_count;
} Net;

static void draw_nodes(Net *net) {
  Random *const random = net->random;
  const uint32_t wanted = chance(random, 4) ? 1 + random_below(random, 4) : 5 + random_below(random, MOST_NODES - 4);
  const uint32_t most = 2 + random_below(random, MOST_STATES - 1);
  uint32_t all = 0;
  for (net->assignments = 1; net->nodes < wanted;) {
    const uint32_t states = chance(random, 10) ? 1 : 2 + random_below(random, most - 1);
    if (all + states > MOST_STATES_TOGETHER || net->assignments * states > MOST_MODELS) break;
    net->first_states[net->nodes] = all;
    all += net->states[net->nodes++] = states;
    net->assignments *= states;
  }
  formula_start(net->formula, all);
}

/* The scope has up to `size` of the candidates, and then the child, if that is a node. */
static Table *add_table(Net *net, const uint32_t *candidates, uint32_t count, uint32_t size, uint32_t child) {
  Table *const table = net->tables + net->table_count++;
  for (uint32_t used = 0; table->size < MIN(size, count);) {
    const uint32_t node = candidates[random_below(net->random, count)];
    if (!(used >> node & 1)) table->scope[table->size++] = node;
    used |= 1U << node;
  }
  if (child < net->nodes) table->scope[table->size++] = child;
  table->entry_count = 1;
  for (uint32_t i = 0; i < table->size; i++) table->entry_count *= net->states[table->scope[i]];
  table->entries = pool_integers(net->formula->pool, table->entry_count + 1);
  table->denominator = table->entries + table->entry_count;
  return table;
}

static uint32_t row_size(const Net *net, const Table *table) {
  return table->size ? net->states[table->scope[table->size - 1]] : 1;
}

/* Rows add up to 1, and may be certain or repeat one another. Sometimes one row misses 1, as rounded ones do. */
static void draw_probabilities(const Net *net, const Table *table) {
  Random *const random = net->random;
  static const uint32_t totals[] = {1, 4, 10, 100, 1000000000};
  const uint32_t total = totals[random_below(random, LENGTH(totals))], states = row_size(net, table);
  mpz_set_ui(table->denominator, total);
  for (uint32_t row = 0; row < table->entry_count; row += states) {
    const uint32_t turn = random_below(random, states);
    const bool repeats = row && chance(random, 4);
    for (uint32_t i = 0, left = total; i < states; i++) {
      const uint32_t share = i + 1 < states ? random_below(random, left + 1) : left;
      const uint32_t entry = row + (i + turn) % states;
      left -= share;
      mpz_set_ui(table->entries + entry, repeats ? mpz_get_ui(table->entries + entry - states) : share);
    }
  }
  mpz_ptr entry = table->entries + random_below(random, table->entry_count);
  if (chance(random, 12)) mpz_add_ui(entry, entry, 1);
}

static void draw_weights(const Net *net, const Table *table, bool has_signs) {
  Random *const random = net->random;
  const uint32_t zero_one_in = 2U << random_below(random, 6), most = 1U << 3 * random_below(random, 4);
  const bool is_long = chance(random, 6), is_far_apart = chance(random, 10);
  mpz_set_ui(table->denominator, 1 + random_below(random, 12));
  for (mpz_ptr entry = table->entries; entry < table->denominator; entry++) {
    mpz_set_ui(entry, chance(random, zero_one_in) ? 0 : is_long ? random_next(random) : 1 + random_below(random, most));
    if (is_far_apart && chance(random, 2)) mpz_mul_2exp(entry, entry, 300);
    if (has_signs && chance(random, 4)) mpz_neg(entry, entry);
  }
}

static void draw_tables(Net *net) {
  Random *const random = net->random;
  uint32_t order[MOST_NODES] = {0};
  for (uint32_t i = 0; i < net->nodes; i++) {
    const uint32_t other = random_below(random, i + 1);
    order[i] = order[other];
    order[other] = i;
  }
  const bool is_normalised = net->is_bayesian && !chance(random, 4), has_signs = !net->is_bayesian && chance(random, 5);
  const uint32_t count = net->is_bayesian ? net->nodes : random_below(random, 2 * net->nodes + 1);
  const uint32_t sizes = 2 + random_below(random, MOST_SCOPE - 1);
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t size = random_below(random, sizes);
    const Table *const table = net->is_bayesian
                                   ? add_table(net, order, i, size, order[i])
                                   : add_table(net, order, net->nodes, size + !chance(random, 8), UINT32_MAX);
    if (is_normalised || chance(random, 4))
      draw_probabilities(net, table);
    else
      draw_weights(net, table, has_signs);
  }
}

static void note_entries(const Net *net, const Table *table, uint32_t first, uint32_t count, const char *separator) {
  for (uint32_t i = 0; i < count; i++) {
    char text[160];
    gmp_snprintf(text, sizeof text, "%Zd/%Zd", table->entries + first + i, table->denominator);
    NOTE(net->formula, "%s%s", i ? separator : "", text);
  }
}

/* Under BAYES, a table could by chance add up to 1 in the wrong order, which is refused. */
static void note_uai(const Net *net) {
  Formula *const formula = net->formula;
  NOTE(formula, "MARKOV\n%u\n", net->nodes);
  for (uint32_t node = 0; node < net->nodes; node++) NOTE(formula, "%u ", net->states[node]);
  NOTE(formula, "\n%u", net->table_count);
  for (const Table *table = net->tables; table < net->tables + net->table_count; table++) {
    NOTE(formula, "\n%u", table->size);
    for (uint32_t i = 0; i < table->size; i++) NOTE(formula, " %u", table->scope[i]);
  }
  for (const Table *table = net->tables; table < net->tables + net->table_count; table++) {
    NOTE(formula, "\n%u ", table->entry_count);
    note_entries(net, table, 0, table->entry_count, " ");
  }
  formula_note(formula, "\n");
}

static void note_block(const Net *net, const Table *table) {
  Formula *const formula = net->formula;
  const uint32_t parents = table->size - 1, states = row_size(net, table);
  NOTE(formula, "probability ( v%u", table->scope[parents]);
  for (uint32_t i = 0; i < parents; i++) NOTE(formula, "%s v%u", i ? "," : " |", table->scope[i]);
  formula_note(formula, " ) {\n");
  const uint32_t default_row = random_below(net->random, 2 * table->entry_count / states);
  for (uint32_t row = table->entry_count / states; row--;) {
    const char *names = ")";
    for (uint32_t i = parents, rest = row; i--; rest /= net->states[table->scope[i]])
      names = pool_print(formula->pool, "%ss%u%s", i ? ", " : "(", rest % net->states[table->scope[i]], names);
    NOTE(formula, "  %s ", row == default_row ? "default" : parents ? names : "table");
    note_entries(net, table, row * states, states, ", ");
    formula_note(formula, ";\n");
  }
  formula_note(formula, "}\n");
}

static void note_bif(const Net *net) {
  formula_note(net->formula, "network drawn {\n}\n");
  for (uint32_t node = 0; node < net->nodes; node++) {
    NOTE(net->formula, "variable v%u { type discrete [ %u ] { s0", node, net->states[node]);
    for (uint32_t state = 1; state < net->states[node]; state++) NOTE(net->formula, ", s%u", state);
    formula_note(net->formula, " }; }\n");
  }
  for (uint32_t i = 0; i < net->table_count; i++) note_block(net, net->tables + i);
}

/* The first node changes fastest, so the models ascend. */
static void list_models(const Net *net) {
  Formula *const formula = net->formula;
  formula->factors = pool_integers(formula->pool, net->assignments);
  for (uint32_t i = 0; i < net->table_count; i++)
    mpz_mul(formula->denominator, formula->denominator, net->tables[i].denominator);
  for (uint32_t assignment = 0; assignment < net->assignments; assignment++) {
    uint32_t states[MOST_NODES] = {0}, model = 0;
    for (uint32_t node = 0, rest = assignment; node < net->nodes; rest /= net->states[node++]) {
      states[node] = rest % net->states[node];
      model |= 1U << (net->first_states[node] + states[node]);
    }
    mpz_ptr factor = formula->factors + formula->models.count;
    mpz_set_ui(factor, 1);
    for (const Table *table = net->tables; table < net->tables + net->table_count; table++) {
      uint32_t entry = 0;
      for (uint32_t i = 0; i < table->size; i++) entry = entry * net->states[table->scope[i]] + states[table->scope[i]];
      mpz_mul(factor, factor, table->entries + entry);
      formula->has_negative_entry |= mpz_sgn(table->entries + entry) < 0;
    }
    if (mpz_sgn(factor)) PUSH(formula->pool, formula->models, model);
  }
}

void network_draw(Formula *formula, Random *random) {
  Net net = {formula, random, .is_bayesian = !chance(random, 3)};
  const bool is_bif = net.is_bayesian && chance(random, 2);
  draw_nodes(&net);
  draw_tables(&net);
  (is_bif ? note_bif : note_uai)(&net);
  list_models(&net);
}
