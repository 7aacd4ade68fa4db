#include "solver/query/recording.h"

#include "common/gaussian.h"
#include "solver/network/translate.h"

#include <inttypes.h>

/* A truth table would tie a general recording to its weights, and a contraction within the search is too small to be
 * run again for each query. An export has only the search's decisions, and cannot mention the variables that
 * compression of bicliques adds. A recording for costs counts only to tell whether there is a model. */
static Settings settings_for(const Settings *given, Purpose purpose) {
  Settings settings = *given;
  if (purpose == PURPOSE_SAMPLES || purpose >= PURPOSE_QUERIES) settings.real = purpose == PURPOSE_COSTS;
  settings.is_for_draws = purpose == PURPOSE_SAMPLES;
  if (purpose >= PURPOSE_QUERIES) settings.without |= TECHNIQUE_HANDOFF | TECHNIQUE_TABLE;
  if (purpose == PURPOSE_EXPORT)
    settings.without |=
        TECHNIQUE_CONTRACT | TECHNIQUE_LOOKAHEAD | TECHNIQUE_FORWARD | TECHNIQUE_SIMULATE | TECHNIQUE_COMPRESS;
  return settings;
}

Layout without_weights(const Layout *layout) {
  Layout plain = *layout;
  if (!layout->tables.count) plain.task = task_is_projected(layout->task) ? TASK_PMC : TASK_MC;
  plain.is_complex = false;
  plain.weights.count = 0;
  return plain;
}

Words shown_wires(Pool *pool, const Layout *layout) {
  if (task_is_projected(layout->task)) return layout->shown;
  Words wires = {0};
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++) PUSH(pool, wires, wire);
  return wires;
}

Recording *recording_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                            Manner manner) {
  Pool *own = pool_open(pool);
  const Settings recorded = settings_for(settings, purpose);
  const Layout plain = without_weights(layout);
  const Outcome outcome = pipeline_count(own, purpose >= PURPOSE_QUERIES ? &plain : layout, &recorded, purpose, manner);
  if (!outcome.reduction) {
    pool_close(own);
    return NULL;
  }
  Recording *recording = NEW(own, Recording, 1);
  *recording = (Recording){own,
                           purpose,
                           manner,
                           recorded.real,
                           COPY(own, char, layout->input, layout_wires(layout) + 1),
                           .is_shown = NEW(own, bool, layout_wires(layout)),
                           outcome.reduction,
                           {outcome.count.satisfiable, outcome.count.value, NULL},
                           .circuit = outcome.circuit};
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    if (layout->input[wire] == '*') PUSH(own, recording->wires, wire);
  const Words shown = shown_wires(own, layout);
  EACH (wire, shown) recording->is_shown[*wire] = true;
  if (!outcome.circuit) return recording;
  if (recording_is_general(recording) && purpose != PURPOSE_COSTS) circuit_list_readers(outcome.circuit);
  settings_log(settings, "recorded circuit: %" PRIu32 " nodes, %zu words, %zu contractions",
               dnnf_node_count(outcome.circuit->dnnf), outcome.circuit->dnnf->words.count,
               outcome.circuit->contractions);
  return recording;
}

Literal *recording_images_by_wire(Pool *pool, const Recording *recording) {
  const size_t wires = strlen(recording->input);
  Literal *images = NEW_RAW(pool, Literal, wires);
  for (size_t wire = 0; wire < wires; wire++) images[wire] = recording->input[wire] == '1' ? IMAGE_TRUE : IMAGE_FALSE;
  for (size_t i = 0; i < recording->wires.count; i++)
    images[recording->wires.at[i]] = recording->reduction->simple.images.at[i];
  return images;
}

/* The translation of the layout's weights alone, whose variables are its free input wires. */
static Translation translate_weights_only(Pool *pool, const Layout *layout) {
  Layout bare = *layout;
  bare.runs.count = bare.sums.count = bare.tables.count = 0;
  bare.output = memset(NEW(pool, char, layout_wires(layout) + 1), '*', layout_wires(layout));
  return translate_layout(pool, &bare);
}

/* A variable of the simplified network gets the product of the weights of the wires that were merged into it, and of
 * any that it has from a lowered table. The weights of the wires that were fixed go into the factor. */
const Value *const *recording_weights(Pool *pool, const Recording *recording, const Layout *layout, Value *factor,
                                      mpq_ptr scale) {
  const Simplified *simple = &recording->reduction->simple;
  value_multiply(factor, simple->factor);
  gaussian_set(scale, recording->reduction->scale);
  if (!recording_is_general(recording) || !task_is_weighted(layout->task)) return simple->network.weights;
  Pool *scratch = pool_open(pool);
  const Translation given = translate_weights_only(scratch, layout);
  const Value **weights = NEW(pool, const Value *, simple->network.variable_count);
  Value *pairs = values_create(pool, 2 * (size_t)simple->network.variable_count);
  ensure(pairs);
  Product fixed = product_create(scratch);
  gaussian_multiply(scale, given.scale);
  for (uint32_t i = 0; simple->network.weights && i < simple->network.variable_count; i++) {
    weights[i] = simple->network.weights[i] ? &pairs[literal_of(i, false)] : NULL;
    for (uint32_t side = 0; weights[i] && side < 2; side++)
      value_set(&pairs[literal_of(i, side)], simple->network.weights[i] + side);
  }
  ensure(given.wires.count == recording->wires.count);
  for (uint32_t i = 0; given.network.weights && i < given.wires.count; i++) {
    const Value *pair = given.network.weights[i];
    const Literal image = simple->images.at[i];
    if (i % 256 == 0) pool_poll(scratch);
    if (!pair) continue;
    ensure(image <= IMAGE_FALSE);
    if (image >= IMAGE_TRUE) {
      product_multiply(&fixed, pair + (image == IMAGE_FALSE));
      continue;
    }
    for (uint32_t side = 0; side < 2; side++)
      (weights[literal_variable(image)] ? value_multiply : value_set)(&pairs[image ^ side], pair + side);
    weights[literal_variable(image)] = &pairs[image & ~1U];
  }
  value_multiply(factor, product_value(&fixed));
  pool_close(scratch);
  return weights;
}

Reading *reading_create(Pool *pool, const Recording *recording, const Layout *layout, const Settings *settings) {
  Pool *own = pool_open(pool);
  Reading *reading = NEW(own, Reading, 1);
  *reading = (Reading){
      own, recording, NULL, value_create(own, 1, settings->real), pool_rationals(own, 2), settings->real, false};
  const bool has_new_weights = recording_is_general(recording) && task_is_weighted(layout->task);
  const Value *const *weights = recording_weights(own, recording, layout, reading->factor, reading->scale);
  reading->evaluation = evaluation_create(own, recording->circuit, weights, settings);
  if (!has_new_weights && !settings->real && !gaussian_equal(reading_count(own, reading), recording->count.value))
    fail(STATUS_INTERNAL, "the recorded circuit disagrees with the count");
  return reading;
}

bool recording_allows(const Recording *recording, const char *input) {
  EACH (wire, recording->wires)
    if (input[*wire] != '*' && !recording->is_shown[*wire]) return false;
  return true;
}

void reading_assume(Reading *reading, Pool *pool, Team *team, const char *input) {
  const Recording *recording = reading->recording;
  Words literals = {0};
  reading->is_contradictory = false;
  for (size_t i = 0; i < recording->wires.count; i++) {
    const char value = input[recording->wires.at[i]];
    if (value == '*') continue;
    const Literal image = image_with_sign(recording->reduction->simple.images.at[i], value == '0');
    ensure(image <= IMAGE_FALSE);
    if (image < IMAGE_TRUE) PUSH(pool, literals, image);
    reading->is_contradictory |= image == IMAGE_FALSE;
  }
  if (!reading->is_contradictory) evaluation_assume(reading->evaluation, pool, team, literals);
  pool_free(literals.at);
}

void reading_scale(const Reading *reading, Value *value, mpq_ptr count) {
  value_multiply(value, reading->factor);
  value_to_gaussian(value, count);
  gaussian_multiply(count, reading->scale);
}

mpq_ptr reading_count(Pool *pool, const Reading *reading) {
  mpq_ptr count = pool_rationals(pool, 2);
  if (reading->is_contradictory) return count;
  Value *value = values_create(pool, 1);
  evaluation_item(reading->evaluation, item_of(ITEM_NODE, reading->recording->circuit->root), value);
  reading_scale(reading, value, count);
  return count;
}

/* The circuit's shares are fractions whose complements are as accurate as they are themselves. */
mpq_srcptr *reading_shares(Pool *pool, const Reading *reading, const Settings *settings) {
  const Recording *recording = reading->recording;
  const Words images = recording->reduction->simple.images;
  Pool *scratch = pool_open(pool);
  const mpq_srcptr simple = circuit_shares(scratch, reading->evaluation, settings);
  mpq_srcptr *shares = NEW(pool, mpq_srcptr, images.count);
  mpq_ptr own = pool_rationals(pool, 2 * images.count);
  for (size_t i = 0; i < images.count; i++) {
    const Literal image = images.at[i];
    if (i < recording->wires.count &&
        (recording->purpose == PURPOSE_OUTPUTS || !recording->is_shown[recording->wires.at[i]]))
      continue;
    ensure(image <= IMAGE_BALANCED);
    mpq_ptr share = own + 2 * i;
    if (image >= IMAGE_TRUE)
      mpq_set_ui(share, image != IMAGE_FALSE, image == IMAGE_BALANCED ? 2 : 1);
    else
      gaussian_set(share, simple + 2 * (size_t)literal_variable(image));
    if (image < IMAGE_TRUE && literal_negated(image)) gaussian_complement(share);
    shares[i] = share;
  }
  pool_close(scratch);
  return shares;
}
