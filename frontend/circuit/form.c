/* A form names its addends and never copies them, so a sum of n terms takes n small forms. */
#include "frontend/circuit/form.h"

#include "common/sort.h"
#include "frontend/circuit/signed.h"

enum {
  WIDEST_LEAF = 512,      /* bits; each of them gets a coefficient of that size */
  DEEPEST = 3,            /* Form.depth */
  MOST_VISITS = 10000000, /* of forms and bits, in all expansions together */
  LEAST_LEAVES = 3        /* of a sum that is kept whole */
};

/* Only a word with more bits than these above its range is shortened. An unsigned one keeps as many, since whether they
 * are constant decides the sign of a difference. */
enum { SPARE_BITS = 32, SIGNED_SPARE_BITS = 8 };

struct Forms {
  Names keys; /* the bits of words */
  VECTOR(Form *) by_key, by_number;
  Words key;
  uint64_t visits;
};

mpz_srcptr form_unit(bool is_negative) {
  static const mp_limb_t ONE = 1;
  static const mpz_t UNITS[] = {MPZ_ROINIT_N((mp_limb_t *)&ONE, 1), MPZ_ROINIT_N((mp_limb_t *)&ONE, -1)};
  return UNITS[is_negative];
}

/* The shortest word in two's complement with this value. It lasts until the next call. */
static Word key_of_word(Circuit *circuit, Value value) {
  if (!circuit->forms) circuit->forms = NEW(circuit->pool, Forms, 1);
  Words *const key = &circuit->forms->key;
  key->count = 0;
  words_append(circuit->pool, key, value.word.bits, value.word.width);
  if (!value.is_signed) PUSH(circuit->pool, *key, BIT_FALSE);
  while (key->count > 1 && LAST(*key) == key->at[key->count - 2]) key->count--;
  return (Word){key->at, (uint32_t)key->count};
}

/* Holds null for a new key. It lasts until the next call. */
static Form **slot_of(Circuit *circuit, Word key) {
  Forms *const forms = circuit->forms;
  const uint32_t number =
      names_add(circuit->pool, &forms->keys, (Text){(const char *)key.bits, key.width * sizeof(Bit)});
  if (number == forms->by_key.count) PUSH(circuit->pool, forms->by_key, NULL);
  return forms->by_key.at + number;
}

static Form *create(Circuit *circuit, Word key) {
  const mpz_ptr numbers = pool_integers(circuit->pool, 3);
  const Form form = {(uint32_t)circuit->forms->by_number.count,
                     {COPY(circuit->pool, Bit, key.bits, key.width), key.width},
                     .least = numbers,
                     .most = numbers + 1,
                     .share = numbers + 2};
  PUSH(circuit->pool, circuit->forms->by_number, COPY(circuit->pool, Form, &form, 1));
  return LAST(circuit->forms->by_number);
}

static Form *create_leaf(Circuit *circuit, Word key) {
  Form *const leaf = create(circuit, key);
  const Bit sign = signed_is_negative(key);
  mpz_set_si(leaf->least, -(sign != BIT_FALSE));
  mpz_set_si(leaf->most, -(sign == BIT_TRUE));
  mpz_mul_2exp(leaf->least, leaf->least, key.width - 1);
  mpz_mul_2exp(leaf->most, leaf->most, key.width - 1);
  for (uint32_t i = 0; i + 1 < key.width; i++) {
    if (key.bits[i] == BIT_TRUE) mpz_setbit(leaf->least, i);
    if (key.bits[i] != BIT_FALSE) mpz_setbit(leaf->most, i);
  }
  return leaf;
}

Form *form_of(Circuit *circuit, Value value) {
  if (value.denominator || value_is_array(value) || circuit->builder.logic->is_flat) return NULL;
  if (value_is_number(value))
    value = (Value){.word = signed_from_number(circuit->builder, value.number), .is_signed = true};
  const Word key = key_of_word(circuit, value);
  Form **const slot = slot_of(circuit, key);
  if (!*slot && key.width <= WIDEST_LEAF) *slot = create_leaf(circuit, key);
  return *slot;
}

static size_t range_width(mpz_srcptr least, mpz_srcptr most, bool is_signed) {
  return MAX(integer_width(least, is_signed), integer_width(most, is_signed));
}

Form *form_note(Circuit *circuit, Value word, const Addend *addends, size_t count) {
  const mpz_ptr least = pool_integers(circuit->builder.pool, 2), most = least + 1;
  for (const Addend *addend = addends; addend < addends + count; addend++) {
    if (!addend->form) return NULL;
    const bool is_negative = mpz_sgn(addend->factor) < 0;
    mpz_addmul(is_negative ? most : least, addend->factor, addend->form->least);
    mpz_addmul(is_negative ? least : most, addend->factor, addend->form->most);
  }
  if (range_width(least, most, word.is_signed) > MIN(word.word.width, (uint32_t)WIDEST_LEAF)) return NULL;
  const Word key = key_of_word(circuit, word);
  Form **const slot = slot_of(circuit, key);
  if (*slot) return *slot;
  if (word_is_constant(key)) return *slot = create_leaf(circuit, key);
  if (count == 1 && mpz_cmp_ui(addends->factor, 1) == 0) return *slot = addends->form;
  Form *const form = *slot = create(circuit, key);
  mpz_swap(form->least, least);
  mpz_swap(form->most, most);
  RESERVE(circuit->pool, form->addends, count);
  for (const Addend *addend = addends; addend < addends + count; addend++) {
    mpz_srcptr factor = form_unit(mpz_sgn(addend->factor) < 0);
    if (mpz_cmp(addend->factor, factor) != 0) {
      const mpz_ptr copy = pool_integers(circuit->pool, 1);
      mpz_set(copy, addend->factor);
      factor = copy;
    }
    PUSH(circuit->pool, form->addends, (Addend){addend->form, factor});
  }
  return form;
}

Value form_note_wrapped(Circuit *circuit, Value word, Value whole) {
  form_note(circuit, word, &(Addend){form_of(circuit, whole), form_unit(false)}, 1);
  return word;
}

Value form_widen(Circuit *circuit, const Syntax *node, Value value) {
  if (!value.padding) return value;
  Value wide = value;
  wide.word = signed_window(circuit->builder, value.word, 0, value.word.width + value.padding);
  wide.padding = 0;
  circuit_charge(circuit, node, wide.word.width / 8);
  return form_note_wrapped(circuit, wide, value);
}

Value form_shorten(Circuit *circuit, const Syntax *node, Value value, uint64_t width) {
  Value shortened = value;
  uint32_t kept = circuit_width(circuit, node, width);
  const Form *const form = kept > SIGNED_SPARE_BITS ? form_of(circuit, value) : NULL;
  const size_t needed = form && form->addends.count ? range_width(form->least, form->most, true) : kept;
  if (needed + (value.is_signed ? SIGNED_SPARE_BITS : SPARE_BITS) < kept)
    kept = (uint32_t)needed + (value.is_signed ? 0 : SPARE_BITS);
  shortened.padding = (uint32_t)width - kept;
  if (kept == value.word.width) return shortened;
  circuit_charge(circuit, node, kept / 8);
  shortened.word = value.is_signed ? signed_window(circuit->builder, value.word, 0, kept)
                                   : word_window(circuit->builder, value.word, 0, kept);
  return form_note_wrapped(circuit, shortened, value);
}

static bool is_opened(const Form *form, uint32_t first_opened) {
  return form->addends.count && form->number >= first_opened;
}

/* The numbers of the forms below the addends, ascending. None if there are too many, or if `avoids_depth` and one is
 * known to be too deep. */
static Words reach(Circuit *circuit, const Addend *addends, size_t count, uint32_t first_opened, bool avoids_depth) {
  Forms *const forms = circuit->forms;
  Words reached = {0};
  bool is_given_up = false;
  for (size_t next = 0; !is_given_up; next++) {
    for (const Addend *addend = addends; addend < addends + count; addend++) {
      if (!addend->form->is_reached) PUSH(circuit->builder.pool, reached, addend->form->number);
      addend->form->is_reached = true;
    }
    if (next == reached.count) break;
    const Form *const form = forms->by_number.at[reached.at[next]];
    addends = form->addends.count ? form->addends.at : addends;
    count = is_opened(form, first_opened) ? form->addends.count : 0;
    forms->visits += count ? count : form->word.width;
    is_given_up = forms->visits > MOST_VISITS || (avoids_depth && form->depth > DEEPEST);
  }
  EACH (number, reached) forms->by_number.at[*number]->is_reached = false;
  words_sort(reached.at, reached.count);
  pool_poll(circuit->pool);
  return is_given_up ? (Words){0} : reached;
}

/* The same sum, over the forms that are not opened. Each form hands its share down to its addends. */
static Addends open_forms(Circuit *circuit, const Addend *addends, size_t count, uint32_t first_opened, Words reached) {
  Form *const *const forms = circuit->forms->by_number.at;
  EACH (number, reached) mpz_set_ui(forms[*number]->share, 0);
  for (const Addend *addend = addends; addend < addends + count; addend++)
    mpz_add(addend->form->share, addend->form->share, addend->factor);
  for (size_t i = reached.count; i-- > 0;) {
    const Form *const form = forms[reached.at[i]];
    if (is_opened(form, first_opened))
      EACH (addend, form->addends) mpz_addmul(addend->form->share, form->share, addend->factor);
  }
  Addends closed = {0};
  const mpz_ptr factors = pool_integers(circuit->builder.pool, reached.count);
  EACH (number, reached) {
    Form *const form = forms[*number];
    if (is_opened(form, first_opened) || !mpz_sgn(form->share)) continue;
    mpz_swap(factors + closed.count, form->share);
    PUSH(circuit->builder.pool, closed, (Addend){form, factors + closed.count});
  }
  return closed;
}

/* With b = a + d, the choice of b where c holds is a + c d. Each word of d is multiplied by c bit by bit. */
void form_note_choice(Circuit *circuit, Value word, Bit condition, Value then, Value otherwise) {
  const Builder builder = circuit->builder;
  Form *const forms[] = {form_of(circuit, otherwise), form_of(circuit, then)};
  if (!forms[0] || !forms[1]) return;
  const bool is_then_newer = forms[1]->number > forms[0]->number;
  Form *const older = forms[!is_then_newer];
  const Addend newer = {forms[is_then_newer], form_unit(false)};
  if (!newer.form->addends.count) return;
  const Words reached = reach(circuit, &newer, 1, older->number + 1, false);
  if (!reached.count) return;
  const Addends addends = open_forms(circuit, &newer, 1, older->number + 1, reached);
  bool adds_to_older = false;
  EACH (addend, addends) adds_to_older |= addend->form == older && mpz_cmp_ui(addend->factor, 1) == 0;
  if (!adds_to_older) return;
  const Word zero = word_from_bit(builder, BIT_FALSE);
  EACH (addend, addends) {
    if (addend->form == older) continue;
    const Word chosen = word_choose(builder, condition ^ !is_then_newer, addend->form->word, zero);
    addend->form = form_of(circuit, (Value){.word = chosen, .is_signed = true});
  }
  form_note(circuit, word, addends.at, addends.count);
}

/* Brings the depths up to date, and returns the greatest. */
static uint32_t measure_depth(const Forms *forms, Words reached) {
  uint32_t deepest = 0;
  EACH (number, reached) {
    Form *const form = forms->by_number.at[*number];
    EACH (addend, form->addends)
      form->depth = MAX(form->depth, addend->form->depth + (addend->form->is_examined && addend->form->addends.count));
    deepest = MAX(deepest, form->depth);
  }
  return deepest;
}

bool form_expand(Circuit *circuit, const Addend *addends, size_t count, Expansion *expansion) {
  Pool *const pool = circuit->builder.pool;
  const Words reached = reach(circuit, addends, count, 0, true);
  if (!reached.count || measure_depth(circuit->forms, reached) > DEEPEST) return false;
  *expansion = (Expansion){.constant = pool_integers(pool, 1)};
  const Addends leaves = open_forms(circuit, addends, count, 0, reached);
  EACH (leaf, leaves) {
    const Word word = leaf->form->word;
    if (word_is_constant(word)) {
      mpz_addmul(expansion->constant, leaf->factor, leaf->form->least);
      continue;
    }
    PUSH(pool, expansion->leaves, *leaf);
    const mpz_ptr coefficients = pool_integers(pool, word.width);
    for (uint32_t i = 0; i < word.width; i++) {
      if (word.bits[i] == BIT_FALSE) continue;
      mpz_mul_2exp(coefficients + i, leaf->factor, i);
      if (i + 1 == word.width) mpz_neg(coefficients + i, coefficients + i);
      PUSH(pool, expansion->terms, (SumTerm){word.bits[i], coefficients + i});
    }
  }
  return true;
}

/* It is if it has more leaves than a leaf has different bits, and two adders for it are within the layout's limit. */
bool form_is_worth_keeping(const Circuit *circuit, const Expansion *expansion) {
  Words nodes = {0};
  size_t widest = 0, different = 0;
  EACH (term, expansion->terms) {
    PUSH(circuit->builder.pool, nodes, bit_node(term->at));
    widest = MAX(widest, mpz_sizeinbase(term->coefficient, 2));
  }
  words_sort(nodes.at, nodes.count);
  for (size_t i = 0; i < nodes.count; i++) different += nodes.at[i] != (i ? nodes.at[i - 1] : 0);
  const size_t leaves = expansion->leaves.count, width = widest + 64 - (size_t)__builtin_clzll(nodes.count | 1) + 1;
  return leaves >= LEAST_LEAVES && different <= leaves * leaves &&
         circuit->builder.logic->sum_area + 2 * width * (different + 1) <= LIMIT_SUM_AREA;
}
