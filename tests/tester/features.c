/* Draws feature models. Feature i is variable i + 1, since the tree lists them in that order. */
#include "tests/tester/draw.h"

enum { MOST_NODES = 16 }; /* of a constraint, which has three levels of operators at most */

typedef struct {
  uint32_t parent, children; /* a bit for each feature */
  uint32_t least, most;
} Group;

typedef struct {
  Formula *formula;
  Random *random;
  uint32_t written; /* features so far */
  Group groups[MOST_VARIABLES];
  uint32_t group_count;
} Tree;

static void indent(const Tree *tree, uint32_t depth) { NOTE(tree->formula, "%*s", 2 * (int)depth, ""); }

static void draw_bounds(const Tree *tree, Group *group, uint32_t size) {
  static const char *const words[] = {"mandatory", "optional", "optional", "or", "alternative"};
  const uint32_t least = random_below(tree->random, size + 1), most = least + random_below(tree->random, size + 1);
  const uint32_t bounds[][2] = {{size, size}, {0, size},     {0, size},     {1, size},
                                {1, 1},       {least, most}, {least, size}, {least, least}};
  const uint32_t kind = random_below(tree->random, LENGTH(bounds));
  group->least = bounds[kind][0];
  group->most = bounds[kind][1];
  if (kind < LENGTH(words))
    NOTE(tree->formula, "%s\n", words[kind]);
  else if (kind == LENGTH(words))
    NOTE(tree->formula, "[%u..%u]\n", least, most);
  else
    NOTE(tree->formula, "[%u%s]\n", least, kind == LENGTH(words) + 1 ? "..*" : "");
}

/* Writes a feature with `below` further ones under it. */
// NOLINTNEXTLINE(misc-no-recursion)
static void draw_feature(Tree *tree, uint32_t depth, uint32_t below) {
  const uint32_t feature = tree->written++;
  indent(tree, depth);
  NOTE(tree->formula, "F%u%s\n", feature, chance(tree->random, 6) ? " {abstract}" : "");
  while (below) {
    Group *const group = tree->groups + tree->group_count++;
    const uint32_t size = 1 + random_below(tree->random, MIN(below, 9U));
    below -= size;
    *group = (Group){.parent = 1U << feature};
    indent(tree, depth + 1);
    draw_bounds(tree, group, size);
    for (uint32_t child = 0; child < size; child++) {
      const uint32_t own = chance(tree->random, 3) ? random_below(tree->random, below + 1) : 0;
      group->children |= 1U << tree->written;
      below -= own;
      draw_feature(tree, depth + 2, own);
    }
  }
}

static bool is_product(const Tree *tree, uint32_t features) {
  for (const Group *group = tree->groups; group < tree->groups + tree->group_count; group++) {
    const uint32_t chosen = (uint32_t)__builtin_popcount(features & group->children);
    if (features & group->parent ? chosen < group->least || chosen > group->most : chosen) return false;
  }
  return true;
}

/* From the loosest to the tightest. */
typedef enum { EQUIVALENT, IMPLIES, OR, AND, NOT, FEATURE } Operator;

/* The operands of node i are the nodes 2i and 2i + 1. */
typedef struct {
  Operator operators[MOST_NODES];
  uint32_t features[MOST_NODES];
} Constraint;

/* Brackets are left out wherever UVL's order of operators allows. */
// NOLINTNEXTLINE(misc-no-recursion)
static const char *draw_node(const Tree *tree, Constraint *constraint, uint32_t node, Operator loosest) {
  static const char *const signs[] = {"<=>", "=>", "|", "&"};
  Pool *const pool = tree->formula->pool;
  const Operator own =
      node >= 8 || (node > 1 && chance(tree->random, 3)) ? FEATURE : random_below(tree->random, FEATURE);
  constraint->operators[node] = own;
  constraint->features[node] = random_below(tree->random, tree->written);
  if (own == FEATURE) return pool_print(pool, "F%u", constraint->features[node]);
  const char *const left = draw_node(tree, constraint, 2 * node, own);
  if (own == NOT) return pool_print(pool, "!%s", left);
  const char *const right = draw_node(tree, constraint, 2 * node + 1, own + 1);
  return pool_print(pool, own < loosest ? "(%s %s %s)" : "%s %s %s", left, signs[own], right);
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool holds(const Constraint *constraint, uint32_t node, uint32_t features) {
  const Operator own = constraint->operators[node];
  if (own == FEATURE) return features >> constraint->features[node] & 1;
  const bool left = holds(constraint, 2 * node, features);
  if (own == NOT) return !left;
  const bool right = holds(constraint, 2 * node + 1, features);
  return own == AND ? left && right : own == OR ? left || right : own == IMPLIES ? !left || right : left == right;
}

/* Most constraints that would leave no product are passed over. */
static void draw_constraint(const Tree *tree) {
  Formula *const formula = tree->formula;
  Constraint constraint = {0};
  const char *const text = draw_node(tree, &constraint, 1, EQUIVALENT);
  size_t kept = 0;
  EACH (model, formula->models)
    if (holds(&constraint, 1, *model)) formula->models.at[kept++] = *model;
  if (!kept && !chance(tree->random, 8)) return;
  formula->models.count = kept;
  NOTE(formula, "  %s\n", text);
}

void features_draw(Formula *formula, Random *random) {
  Tree tree = {formula, .random = random};
  formula_start(formula, chance(random, 4) ? 1 + random_below(random, 12) : 13 + random_below(random, 8));
  formula_note(formula, "features\n");
  draw_feature(&tree, 1, formula->variables - 1);
  for (uint32_t features = 1; features < 1U << formula->variables; features += 2)
    if (is_product(&tree, features)) PUSH(formula->pool, formula->models, features);
  formula_note(formula, "constraints\n");
  for (uint32_t left = random_below(random, 6); left || formula->models.count > MOST_MODELS; left -= left > 0)
    draw_constraint(&tree);
}
