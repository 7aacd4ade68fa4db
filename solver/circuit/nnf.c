/* Nodes are written from the leaves up. A product that is used once, or that is only two literals, is written as part
 * of what uses it. */
#include "solver/circuit/nnf.h"

/* The first two nodes of a d4 file. */
enum { D4_ROOT = 1, D4_CONSTANT = 2 };

typedef struct {
  Pool *pool;
  const Dnnf *dnnf;
  uint32_t root;
  Output *output;          /* null while the lines and edges of a c2d file are only counted */
  const uint8_t *uses;     /* by node: 0, 1, or 2 for more */
  uint32_t *numbers;       /* by node: its number in the file */
  uint32_t *literal_lines; /* for c2d: by literal, and */
  uint32_t *free_lines;    /* by variable: its number plus one, or 0 if it is not written yet */
  uint32_t next;           /* the number of the next node */
  uint64_t edges;
  Words open, items; /* `items` is the product that was gathered last */
} Writer;

static uint8_t *count_uses(Pool *pool, const Dnnf *dnnf, uint32_t root) {
  uint8_t *uses = NEW(pool, uint8_t, dnnf_node_count(dnnf));
  uses[root] = 1;
  for (uint32_t node = root; node > NODE_ONE; node--) {
    const Set items = uses[node] ? dnnf_items(dnnf, node) : (Set){0};
    for (uint32_t i = 0; i < items.count; i++)
      if (item_kind(items.at[i]) == ITEM_NODE && uses[item_number(items.at[i])] < 2) uses[item_number(items.at[i])]++;
  }
  return uses;
}

static bool is_inlined(const Writer *writer, uint32_t node) {
  const Set items = dnnf_items(writer->dnnf, node);
  if (dnnf_kind(writer->dnnf, node) != NODE_PRODUCT) return false;
  return writer->uses[node] < 2 || !items.count ||
         (items.count == 2 && item_kind(items.at[0]) == ITEM_LITERAL && item_kind(items.at[1]) == ITEM_LITERAL);
}

/* Lists a product's items, with inlined nodes replaced by theirs. A literal that comes first stays first. */
static void gather(Writer *writer, Set product) {
  writer->items.count = 0;
  for (;;) {
    for (uint32_t i = 0; i < product.count; i++) {
      const uint32_t item = product.at[i];
      if (item_kind(item) == ITEM_NODE && is_inlined(writer, item_number(item)))
        PUSH(writer->pool, writer->open, item_number(item));
      else
        PUSH(writer->pool, writer->items, item);
    }
    if (!writer->open.count) return;
    product = dnnf_items(writer->dnnf, POP(writer->open));
  }
}

static void put_text(const Writer *writer, const char *text) {
  if (writer->output) output_text(writer->output, text);
}

static void put_number(const Writer *writer, const char *before, uint64_t number) {
  put_text(writer, before);
  if (writer->output) output_number(writer->output, number);
}

static void put_literal(const Writer *writer, Literal literal) {
  put_number(writer, literal_negated(literal) ? " -" : " ", literal_variable(literal));
}

static void write_nodes(Writer *writer, uint32_t (*write_node)(Writer *, uint32_t)) {
  for (uint32_t node = NODE_ONE + 1; node <= writer->root; node++) {
    if (node % 1024 == 0) pool_poll(writer->pool);
    if (writer->uses[node] && !is_inlined(writer, node)) writer->numbers[node] = write_node(writer, node);
  }
}

static uint32_t d4_declare(Writer *writer, const char *kind) {
  put_number(writer, kind, writer->next);
  put_text(writer, " 0\n");
  return writer->next++;
}

/* The arc has the literals of the gathered product, or none. */
static void d4_arc(const Writer *writer, uint32_t from, uint32_t to, bool has_literals) {
  put_number(writer, "", from);
  put_number(writer, " ", to);
  for (size_t i = 0; has_literals && i < writer->items.count; i++)
    if (item_kind(writer->items.at[i]) == ITEM_LITERAL) put_literal(writer, item_number(writer->items.at[i]));
  put_text(writer, " 0\n");
}

/* The node that stands for the gathered product without its literals. */
static uint32_t d4_target(Writer *writer, size_t *literals) {
  uint32_t last = D4_CONSTANT;
  *literals = 0;
  EACH (item, writer->items) {
    ensure(item_kind(*item) != ITEM_FREE);
    *literals += item_kind(*item) == ITEM_LITERAL;
    if (item_kind(*item) == ITEM_NODE) last = writer->numbers[item_number(*item)];
  }
  if (writer->items.count - *literals < 2) return last;
  const uint32_t product = d4_declare(writer, "a ");
  EACH (item, writer->items)
    if (item_kind(*item) == ITEM_NODE) d4_arc(writer, product, writer->numbers[item_number(*item)], false);
  return product;
}

/* Only an OR node's arcs carry literals, so a product with literals is an OR node of one arc. */
static uint32_t d4_node(Writer *writer, uint32_t node) {
  const bool is_decision = dnnf_kind(writer->dnnf, node) == NODE_SUM;
  uint32_t own = NONE;
  for (size_t side = 0; side < (is_decision ? 2 : 1); side++) {
    size_t literals = 0;
    gather(writer, is_decision ? dnnf_side(writer->dnnf, node, side) : dnnf_items(writer->dnnf, node));
    const uint32_t target = d4_target(writer, &literals);
    if (!literals) return target;
    if (!side) own = d4_declare(writer, "o ");
    d4_arc(writer, own, target, true);
  }
  return own;
}

static void write_d4(Writer *writer) {
  const uint32_t root = item_of(ITEM_NODE, writer->root);
  writer->next = D4_ROOT;
  d4_declare(writer, "o ");
  d4_declare(writer, root == ITEM_FALSE ? "f " : "t ");
  write_nodes(writer, d4_node);
  gather(writer, (Set){&root, 1});
  d4_arc(writer, D4_ROOT, d4_target(writer, &(size_t){0}), true);
}

/* Ends a line with the number of its children, and with them. */
static uint32_t c2d_line(Writer *writer, Set children) {
  put_number(writer, " ", children.count);
  for (uint32_t i = 0; i < children.count; i++) put_number(writer, " ", children.at[i]);
  put_text(writer, "\n");
  writer->edges += children.count;
  return writer->next++;
}

static uint32_t c2d_or(Writer *writer, uint32_t variable, const uint32_t sides[2]) {
  put_number(writer, "O ", variable);
  return c2d_line(writer, (Set){sides, 2});
}

static uint32_t c2d_literal(Writer *writer, Literal literal) {
  if (!writer->literal_lines[literal]) {
    put_text(writer, "L");
    put_literal(writer, literal);
    put_text(writer, "\n");
    writer->literal_lines[literal] = ++writer->next;
  }
  return writer->literal_lines[literal] - 1;
}

static uint32_t c2d_item(Writer *writer, uint32_t item) {
  const uint32_t number = item_number(item);
  if (item_kind(item) == ITEM_NODE) return writer->numbers[number];
  if (item_kind(item) == ITEM_LITERAL) return c2d_literal(writer, number);
  if (!writer->free_lines[number]) {
    uint32_t sides[2];
    for (size_t side = 0; side < 2; side++) sides[side] = c2d_literal(writer, literal_of(number, side));
    writer->free_lines[number] = c2d_or(writer, number, sides) + 1;
  }
  return writer->free_lines[number] - 1;
}

/* A product of one item is that item, unless it needs a line of its own. */
static uint32_t c2d_product(Writer *writer, Set product, bool needs_line) {
  gather(writer, product);
  EACH (item, writer->items) *item = c2d_item(writer, *item);
  if (writer->items.count == 1 && !needs_line) return writer->items.at[0];
  put_text(writer, "A");
  return c2d_line(writer, (Set){writer->items.at, (uint32_t)writer->items.count});
}

static uint32_t c2d_node(Writer *writer, uint32_t node) {
  const Set items = dnnf_items(writer->dnnf, node);
  if (dnnf_kind(writer->dnnf, node) == NODE_PRODUCT) return c2d_product(writer, items, false);
  uint32_t sides[2];
  for (size_t side = 0; side < 2; side++) sides[side] = c2d_product(writer, dnnf_side(writer->dnnf, node, side), false);
  return c2d_or(writer, literal_variable(item_number(items.at[0])), sides);
}

/* The root is the last line. */
static void c2d_lines(Writer *writer, uint32_t variable_count) {
  const uint32_t root = item_of(ITEM_NODE, writer->root);
  writer->literal_lines = NEW(writer->pool, uint32_t, 2 * ((size_t)variable_count + 1));
  writer->free_lines = NEW(writer->pool, uint32_t, (size_t)variable_count + 1);
  writer->next = 0;
  write_nodes(writer, c2d_node);
  if (root == ITEM_FALSE) {
    put_text(writer, "O 0");
    c2d_line(writer, (Set){0});
  } else {
    c2d_product(writer, (Set){&root, 1}, true);
  }
}

/* The header has the numbers of lines and edges, so they are counted first. */
static void write_c2d(Writer *writer, uint32_t variable_count) {
  Writer counter = *writer;
  counter.output = NULL;
  c2d_lines(&counter, variable_count);
  put_number(writer, "nnf ", counter.next);
  put_number(writer, " ", counter.edges);
  put_number(writer, " ", variable_count);
  put_text(writer, "\n");
  c2d_lines(writer, variable_count);
}

void nnf_write(Pool *pool, const Dnnf *dnnf, uint32_t root, uint32_t variable_count, NnfFormat format, Output *output) {
  Pool *scratch = pool_open(pool);
  Writer writer = {scratch,
                   dnnf,
                   root,
                   output,
                   count_uses(scratch, dnnf, root),
                   .numbers = NEW_RAW(scratch, uint32_t, dnnf_node_count(dnnf))};
  if (format == NNF_D4)
    write_d4(&writer);
  else
    write_c2d(&writer, variable_count);
  pool_close(scratch);
}
