#include "tests/tester/nnf_reader.h"

#include "common/input.h"
#include "common/scan.h"
#include "common/vector.h"
#include "tests/tester/expect.h"

#include <stdlib.h>

typedef struct {
  mpq_ptr value;
  bool is_sum;
} Node;

typedef struct {
  Pool *pool;
  mpq_srcptr weights;
  VECTOR(Node) nodes;
  char *rest; /* of the line */
} Reader;

static long next_number(Reader *reader) { return strtol(reader->rest, &reader->rest, 10); }

static mpq_srcptr weight_of(const Reader *reader, long literal) {
  return reader->weights + 4 * (labs(literal) - 1) + 2 * (literal > 0);
}

static Node *add_node(Reader *reader, bool is_sum) {
  PUSH(reader->pool, reader->nodes, (Node){pool_rationals(reader->pool, 1), is_sum});
  mpq_set_ui(LAST(reader->nodes).value, !is_sum, 1);
  return &LAST(reader->nodes);
}

static const Node *node_at(const Reader *reader, long number) {
  EXPECT(number >= 0 && (size_t)number < reader->nodes.count);
  return &reader->nodes.at[number];
}

static void add_child(const Node *node, mpq_srcptr child) {
  (node->is_sum ? mpq_add : mpq_mul)(node->value, node->value, child);
}

static void read_c2d_line(Reader *reader) {
  const char kind = *reader->rest++;
  if (kind == 'n') return;
  const Node *node = add_node(reader, kind == 'O');
  if (kind == 'L') add_child(node, weight_of(reader, next_number(reader)));
  if (kind == 'O') next_number(reader);
  for (long left = next_number(reader); left; left--) add_child(node, node_at(reader, next_number(reader))->value);
}

/* A node has all its arcs before an arc leads to it. */
static void read_d4_line(Reader *reader) {
  if (strchr("oatf", *reader->rest)) {
    add_node(reader, *reader->rest == 'o' || *reader->rest == 'f');
    return;
  }
  const Node *from = node_at(reader, next_number(reader) - 1);
  mpq_ptr arc = pool_rationals(reader->pool, 1);
  mpq_set(arc, node_at(reader, next_number(reader) - 1)->value);
  for (long literal = 0; (literal = next_number(reader));) mpq_mul(arc, arc, weight_of(reader, literal));
  add_child(from, arc);
}

mpq_ptr nnf_count(Pool *pool, const char *path, bool is_c2d, mpq_srcptr weights) {
  Reader reader = {pool, .weights = weights};
  Input *input = input_open(pool, path);
  for (Text line; input_line(input, &line);) {
    reader.rest = text_copy(pool, line);
    (is_c2d ? read_c2d_line : read_d4_line)(&reader);
  }
  return node_at(&reader, is_c2d ? (long)reader.nodes.count - 1 : 0)->value;
}
