/* The API's ways from a name to its literals. */
#include "solver/api/prepared.h"

#include <stdlib.h>

/* A wire that is no variable, such as an output's, has this number plus twice the wire, plus 1 on the output boundary.
 * The gap keeps a number just past the last variable an error. */
enum { FIRST_WIRE_NUMBER = 1 << 30 };

struct Lookup {
  const Resolver *resolver;
  uint32_t *variables; /* by input wire: its variable, or 0 */
  Literals found;      /* by the last icd_find_literals */
};

Pin lookup_pin(icd *handle, int32_t literal) {
  const Names *const names = &handle_prepared(handle)->names;
  const int64_t number = llabs(literal) - FIRST_WIRE_NUMBER;
  if (number >= 0 && number / 2 < layout_wires(names->layout))
    return (Pin){(uint32_t)(number / 2), number % 2, literal > 0};
  handle_check_literals(&literal, 1, names->wires.count);
  return (Pin){names->wires.at[abs(literal) - 1], false, literal > 0};
}

static int32_t pin_literal(const Lookup *lookup, Pin pin) {
  const uint32_t variable = pin.is_output ? 0 : lookup->variables[pin.wire];
  const int32_t number = (int32_t)(variable ? variable : FIRST_WIRE_NUMBER + 2 * pin.wire + pin.is_output);
  return pin.value ? number : -number;
}

/* Made at the first lookup, which a plain count never needs. */
static Lookup *open_lookup(icd *handle) {
  Prepared *const prepared = handle_prepared(handle);
  if (prepared->lookup) return prepared->lookup;
  const Names *const names = &prepared->names;
  const Lookup lookup = {resolver_create(prepared->pool, names->layout),
                         .variables = NEW(prepared->pool, uint32_t, layout_wires(names->layout))};
  for (uint32_t i = 0; i < names->wires.count; i++) lookup.variables[names->wires.at[i]] = i + 1;
  return prepared->lookup = COPY(prepared->pool, Lookup, &lookup, 1);
}

typedef struct {
  icd *handle;
  const char *text;
  uint32_t bit;
  Pool *scratch;
  int32_t variable;
  uint32_t state_count;
  const char *state_name;
} Request;

static void find_literals(void *argument) {
  Request *const request = argument;
  Lookup *const lookup = open_lookup(request->handle);
  request->scratch = pool_open(request->handle->root);
  const Pins pins = resolver_read(lookup->resolver, request->scratch, text_from(request->text), (Place){0});
  lookup->found.count = 0;
  EACH (pin, pins) PUSH(request->handle->prepared->pool, lookup->found, pin_literal(lookup, *pin));
}

icd_status icd_find_literals(icd *handle, const char *assumption, const int32_t **literals, size_t *count) {
  Request request = {handle, .text = assumption};
  const icd_status status = handle_attempt(handle, find_literals, &request);
  pool_close(request.scratch);
  *literals = status == ICD_OK ? handle->prepared->lookup->found.at : NULL;
  *count = status == ICD_OK ? handle->prepared->lookup->found.count : 0;
  return status;
}

/* A netlist may have the signal a[3] although its bits form no word. */
static void find_variable(void *argument) {
  Request *const request = argument;
  const Lookup *const lookup = open_lookup(request->handle);
  Pool *const scratch = request->scratch = pool_open(request->handle->root);
  uint32_t bit = request->bit;
  Named named = resolver_find(lookup->resolver, scratch, text_from(request->text));
  if (named.has_states) request->state_count = (uint32_t)named.count;
  if (named.state_names && bit < named.count) request->state_name = named.state_names[bit];
  if (!named.count) {
    named = resolver_find(lookup->resolver, scratch, text_from(pool_print(scratch, "%s[%u]", request->text, bit)));
    bit = 0;
  }
  if (bit < named.count) request->variable = pin_literal(lookup, (Pin){named.wires[bit], named.is_output, true});
}

/* Nothing that a caller can see changes, not even the handle's error. Any failure leaves the results 0. */
static Request find_quietly(const icd *handle, const char *name, uint32_t bit) {
  Request request = {(icd *)handle, name, .bit = bit};
  Failure failure;
  (void)attempt(find_variable, &request, &failure);
  pool_close(request.scratch);
  return request;
}

int32_t icd_find_variable(const icd *handle, const char *name, uint32_t bit) {
  return find_quietly(handle, name, bit).variable;
}

uint32_t icd_state_count(const icd *handle, const char *name) { return find_quietly(handle, name, 0).state_count; }

const char *icd_state_name(const icd *handle, const char *name, uint32_t state) {
  return find_quietly(handle, name, state).state_name;
}
