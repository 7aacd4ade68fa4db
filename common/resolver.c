/* Names may contain signs, quotes and equals signs, so an assumption such as -a=1 can be taken apart in several ways.
 * Each way that names something is a reading, and exactly one reading must make sense. */
#include "common/resolver.h"

#include "common/integers.h"
#include "common/names.h"
#include "common/signals.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct Resolver {
  Pool *pool;
  const Layout *layout;
  Names names;      /* the keys of the layout's signals, then those of the words that they form, then suggestions */
  Signals signals;  /* by name, without the suggestions */
  size_t own_count; /* of the layout's own signals among them */
  Words variables;  /* the input wire of variable 1, 2, ... */
  bool has_numeric_names;
};

static bool is_number(Text text) { return text_to_number(text, &(uint64_t){0}); }

static void add_signals(Resolver *resolver, Signals signals) {
  EACH (signal, signals) {
    const Text name = text_from(signal->name);
    if (!signal_can_name_variable(resolver->layout, name)) continue;
    char *const key = signal_key(resolver->pool, name);
    if (names_add(resolver->pool, &resolver->names, text_from(key)) == resolver->signals.count)
      PUSH(resolver->pool, resolver->signals, *signal);
    pool_free(key);
    resolver->has_numeric_names |= is_number(name);
  }
}

Resolver *resolver_create(Pool *pool, const Layout *layout) {
  Resolver *const resolver = NEW(pool, Resolver, 1);
  *resolver = (Resolver){pool, layout, .variables = signals_variable_wires(pool, layout)};
  add_signals(resolver, layout->signals);
  resolver->own_count = resolver->signals.count;
  add_signals(resolver, signals_in_words(pool, layout));
  return resolver;
}

void resolver_suggest(Resolver *resolver, Text name) { names_add(resolver->pool, &resolver->names, name); }

/* Looks among the first `count` signals. */
static Named find_signal(const Resolver *resolver, Text key, size_t count) {
  const uint32_t number = names_find(&resolver->names, key);
  if (number >= count) return (Named){0};
  const Signal *const signal = resolver->signals.at + number;
  return (Named){signal->wires.at,  signal->wires.count,          signal->is_output,
                 signal->is_signed, resolver->layout->has_states, signal->state_names};
}

static Named one_wire_of(Named whole, uint64_t index) {
  return index < whole.count ? (Named){whole.wires + index, 1, .is_output = whole.is_output} : (Named){0};
}

/* Moves on to the next way to split NAME=VALUE, or with a null `value` to the first. Returns false if there is none.
 * Only the name of a state may have an equals sign of its own. A variable with very many needs quotes. */
static bool next_split(const Resolver *resolver, Text text, Text *name, Text *value) {
  enum { MOST_SPLITS = 16 };
  size_t splits = 0;
  for (const char *at = text.at; value->at && at < value->at; at++) splits += *at == '=';
  const Text rest = value->at ? *value : text;
  const char *const equals =
      resolver->layout->has_states ? memchr(rest.at, '=', rest.size) : memrchr(rest.at, '=', rest.size);
  if (!equals || splits == MOST_SPLITS) return false;
  *name = (Text){text.at, (size_t)(equals - text.at)};
  *value = (Text){equals + 1, text.size - name->size - 1};
  return true;
}

/* States that have names are never known by their positions, so that Smoker=1 cannot turn out to mean "no". Returns
 * SIZE_MAX unless just one state fits. */
static size_t find_state(Pool *pool, Named variable, Text state) {
  if (!variable.state_names) {
    mpz_ptr number = pool_integers(pool, 1);
    const bool fits =
        integer_parse(pool, state, number) && mpz_sgn(number) >= 0 && mpz_cmp_ui(number, variable.count) < 0;
    return fits ? mpz_get_ui(number) : SIZE_MAX;
  }
  char *const wanted = signal_key(pool, state);
  size_t found = 0, matches = 0;
  for (size_t i = 0; i < variable.count; i++) {
    char *const key = signal_key(pool, text_from(variable.state_names[i]));
    if (strcmp(key, wanted) == 0) found = i, matches++;
    pool_free(key);
  }
  pool_free(wanted);
  return matches == 1 ? found : SIZE_MAX;
}

/* A word that signals form has no bits by index but those signals: a[1] to a[4] form a word without a[0]. */
static Named find_part(const Resolver *resolver, Pool *scratch, Text key) {
  if (!resolver->layout->has_states) {
    const BitName part = bit_name_parse(key);
    return one_wire_of(find_signal(resolver, part.word, resolver->own_count), part.bit);
  }
  Named found = {0};
  for (Text name, state = {0}; next_split(resolver, key, &name, &state);) {
    const Named variable = find_signal(resolver, name, resolver->own_count);
    const Named part = variable.count ? one_wire_of(variable, find_state(scratch, variable, state)) : variable;
    if (part.count && found.count) return (Named){0};
    if (part.count) found = part;
  }
  return found;
}

Named resolver_find(const Resolver *resolver, Pool *scratch, Text name) {
  if (memchr(name.at, '\0', name.size)) return (Named){0};
  uint64_t number = 0;
  if (!resolver->has_numeric_names && text_to_number(name, &number))
    return one_wire_of((Named){resolver->variables.at, .count = resolver->variables.count}, number - 1);
  char *const key = signal_key(scratch, name);
  Named named = find_signal(resolver, text_from(key), resolver->signals.count);
  if (!named.count) named = find_part(resolver, scratch, text_from(key));
  pool_free(key);
  return named;
}

/* One assumption, and what its readings have shown so far. */
typedef struct {
  const Resolver *resolver;
  Pool *pool;
  size_t sensible;   /* readings that make sense */
  Pins pins;         /* of the last of them */
  const char *fault; /* why the first other reading makes none, or null */
} Readings;

static const char *list_states(Pool *pool, Named variable, Text wanted) {
  enum { MOST_LISTED = 8 };
  if (!variable.state_names)
    return pool_print(pool, "this variable's states are numbered from 0 to %zu", variable.count - 1);
  const char *list = "this variable's states are";
  Nearest nearest = {.wanted = wanted};
  for (size_t i = 0; i < variable.count; i++) {
    const Text name = text_from(variable.state_names[i]);
    if (i < MOST_LISTED) list = pool_print(pool, "%s%s %s", list, i ? "," : "", text_quote(name).text);
    nearest_offer(&nearest, name);
  }
  return variable.count > MOST_LISTED ? pool_print(pool, "%s, ...%s", list, nearest_hint(pool, &nearest)) : list;
}

/* These two return null, or what is wrong with the value. */
static const char *pin_state(Pool *pool, Named variable, Text value, Pins *pins) {
  const size_t state = find_state(pool, variable, value);
  if (state == SIZE_MAX) return list_states(pool, variable, value);
  PUSH(pool, *pins, (Pin){variable.wires[state], false, true});
  return NULL;
}

static const char *pin_word(Pool *pool, Named word, mpz_srcptr value, Pins *pins) {
  const char *const fault = integer_misfit(pool, value, word.count, word.is_signed);
  for (size_t bit = 0; !fault && bit < word.count; bit++)
    PUSH(pool, *pins, (Pin){word.wires[bit], word.is_output, mpz_tstbit(value, bit)});
  return fault;
}

static const char *pin_named(Pool *pool, Named named, Text value, Pins *pins) {
  if (value.at && named.has_states) return pin_state(pool, named, value, pins);
  if (value.at) {
    mpz_ptr number = pool_integers(pool, 1);
    return pin_word(pool, named, integer_parse(pool, value, number) ? number : NULL, pins);
  }
  if (named.count > 1)
    return pool_print(pool, "it has several %s, so write NAME=VALUE", named.has_states ? "states" : "bits");
  PUSH(pool, *pins, (Pin){*named.wires, named.is_output, true});
  return NULL;
}

/* Returns whether the reading makes sense. */
static bool add_reading(Readings *readings, Text name, Text value, bool is_negated) {
  /* In a tensor network, 3=1 is far more likely a slip for x3=1 than a value for the third of all states. */
  const Named named = resolver_find(readings->resolver, readings->pool, name);
  if (!named.count) return false;
  if (value.at && readings->resolver->layout->has_states && !named.has_states && is_number(name)) return false;
  Pins pins = {0};
  const char *fault = pin_named(readings->pool, named, value, &pins);
  if (!fault && is_negated && pins.count > 1) fault = "a word of several bits can be given a value, but not denied one";
  if (fault) {
    if (!readings->fault) readings->fault = fault;
    return false;
  }
  EACH (pin, pins) pin->value ^= is_negated;
  readings->pins = pins;
  readings->sensible++;
  return true;
}

static bool has_sign(Text text) { return text.size && (*text.at == '-' || *text.at == '+'); }
static Text without_sign(Text text) { return (Text){text.at + has_sign(text), text.size - has_sign(text)}; }

/* A signal may be called -a. In "-a" and in -a=1, that reading comes first. */
static void add_readings(Readings *readings, Text name, Text value, bool is_negated, bool is_quoted) {
  if (add_reading(readings, name, value, is_negated) && (is_quoted || value.at)) return;
  if (has_sign(name)) add_reading(readings, without_sign(name), value, is_negated != (*name.at == '-'));
}

/* The size of the quoted name that starts the text, with its sign and quotes, or 0. */
static size_t quoted_size(Text text) {
  const size_t start = has_sign(text);
  if (start == text.size || text.at[start] != '"') return 0;
  for (size_t at = start + 1; at < text.size; at += text.at[at] == '\\' ? 2 : 1)
    if (text.at[at] == '"') return at + 1;
  return 0;
}

Text scan_assumption(Scan *scan) {
  const Text word = scan_word(scan);
  const size_t start = (size_t)(word.at - scan->line.at);
  scan->at = start + quoted_size((Text){word.at, scan->line.size - start});
  while (scan->at < scan->line.size && !isspace((uint8_t)scan->line.at[scan->at]))
    if (scan->line.at[scan->at++] == '=')
      scan->at += quoted_size((Text){scan->line.at + scan->at, scan->line.size - scan->at});
  return (Text){word.at, scan->at - start};
}

/* Undoes the escapes that answers have: \", \\ and \u00XX. */
static Text unquote(Pool *pool, Text quoted) {
  char *const name = NEW(pool, char, quoted.size);
  size_t size = 0;
  for (size_t at = 1; at + 1 < quoted.size; at++) {
    const char *const rest = quoted.at + at;
    if (at + 6 < quoted.size && memcmp(rest, "\\u00", 4) == 0 && isxdigit((uint8_t)rest[4]) &&
        isxdigit((uint8_t)rest[5])) {
      name[size++] = (char)strtoul((char[]){rest[4], rest[5], '\0'}, NULL, 16);
      at += 5;
    } else {
      at += *rest == '\\' && (rest[1] == '"' || rest[1] == '\\');
      name[size++] = quoted.at[at];
    }
  }
  return (Text){name, size};
}

static Text plain_value(Pool *pool, Text value) {
  return value.size && *value.at == '"' && quoted_size(value) == value.size ? unquote(pool, value) : value;
}

Named resolver_find_written(const Resolver *resolver, Pool *scratch, Text name) {
  const Named named = resolver_find(resolver, scratch, plain_value(scratch, name));
  return named.count ? named : resolver_find(resolver, scratch, name);
}

/* Signals that a file calls x are x~1, x~2, ... in the layout. */
static bool is_shared(const Resolver *resolver, Pool *pool, Text name) {
  return resolver_find(resolver, pool, text_from(pool_print(pool, "%.*s~2", (int)name.size, name.at))).count;
}

/* Why no reading finds the name. Fails if that is because several signals have it. */
static const char *explain_unknown(const Resolver *resolver, Pool *pool, Text name, Place place) {
  Text left = name, value = {0};
  next_split(resolver, name, &left, &value);
  const Text bare = without_sign(left), word = bit_name_parse(bare).word;
  const Text candidates[] = {name, without_sign(name), bare, word};
  for (size_t i = 0; i < LENGTH(candidates); i++)
    if (is_shared(resolver, pool, candidates[i]))
      fail_at(place, "several signals are called %s; add ~1 to the name for the first, ~2 for the second",
              text_quote(candidates[i]).text);
  const Layout *const layout = resolver->layout;
  if (is_number(bare) && resolver->has_numeric_names)
    return "there is no signal of this name, and where signals are called by numbers, a number is never a position";
  if (is_number(bare) && !(layout->has_states && value.at))
    return pool_print(pool, "this is no literal: the variables are 1 to %zu", resolver->variables.count);
  const Named whole = find_signal(resolver, word, resolver->own_count);
  if (whole.count && !whole.has_states) return pool_print(pool, "the signal has only %zu bits", whole.count);
  Nearest nearest = {.wanted = bare};
  const size_t count = resolver->names.ends.count, signals = resolver->signals.count;
  /* The suggestions come first, so that they win a tie. */
  for (size_t i = 0; i < count; i++)
    nearest_offer(&nearest, names_text(&resolver->names, (uint32_t)((signals + i) % count)));
  const char *const kind = layout->is_dimacs || layout->has_states ? "variable"
                           : count > signals                       ? "parameter or signal"
                                                                   : "input or output";
  return pool_print(pool, "there is no %s of this name%s", kind, nearest_hint(pool, &nearest));
}

Pins resolver_read(const Resolver *resolver, Pool *scratch, Text assumption, Place place) {
  Readings readings = {resolver, .pool = scratch};
  Text name = assumption, value = {0};
  const size_t size = quoted_size(assumption);
  if (size && (size == assumption.size || assumption.at[size] == '=')) {
    name = unquote(scratch, without_sign((Text){assumption.at, size}));
    if (size < assumption.size) value = (Text){assumption.at + size + 1, assumption.size - size - 1};
    add_readings(&readings, name, plain_value(scratch, value), *assumption.at == '-', true);
  }
  /* Quotes may also be part of a name. */
  if (!readings.sensible && !readings.fault) {
    for (Text left, right = {0}; next_split(resolver, assumption, &left, &right);)
      add_readings(&readings, left, plain_value(scratch, right), false, false);
    /* Other problems tell their models as NAME=VALUE, so only in a formula is a name such as RATE=1 as likely. */
    if (!readings.sensible || resolver->layout->is_dimacs) add_readings(&readings, assumption, (Text){0}, false, false);
  }
  const Quoted quoted = text_quote(assumption);
  if (readings.sensible > 1)
    fail_at(place, "%s is a name, and also another name with a sign or a value; write \"NAME\"=VALUE with the quotes",
            quoted.text);
  if (readings.sensible) return readings.pins;
  const char *const fault = readings.fault ? readings.fault : explain_unknown(resolver, scratch, name, place);
  if (place.file) fail_at(place, "%s: %s", quoted.text, fault);
  fail(STATUS_USAGE, "%s: %s", quoted.text, fault);
}
