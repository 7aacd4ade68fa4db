#include "solver/recording/recording.h"

#include "common/gaussian.h"

#include <inttypes.h>

/* Tables and contractions would tie a general recording to its weights. Compression of bicliques adds variables, which
 * an export cannot mention. */
static Settings settings_for(const Settings *given, Purpose purpose) {
  Settings settings = *given;
  if (purpose == PURPOSE_SAMPLES || purpose >= PURPOSE_QUERIES) settings.real = false;
  if (purpose >= PURPOSE_QUERIES) settings.without |= TECHNIQUE_CONTRACT | TECHNIQUE_HANDOFF | TECHNIQUE_TABLE;
  if (purpose == PURPOSE_EXPORT) settings.without |= TECHNIQUE_COMPRESS;
  return settings;
}

Layout without_weights(const Layout *layout) {
  Layout plain = *layout;
  plain.task = task_is_projected(layout->task) ? TASK_PMC : TASK_MC;
  plain.is_complex = false;
  plain.weights.count = 0;
  return plain;
}

static const Circuit *assemble(Recording *recording, const Pipeline *pipeline) {
  settings_report(pipeline->settings, "recording", -1);
  Circuit *circuit = circuit_assemble(recording->pool, &recording->simple.network, &pipeline->components,
                                      pipeline->instances, pipeline->values);
  if (recording_is_general(recording)) circuit_list_readers(recording->pool, circuit);
  settings_log(pipeline->settings, "recorded circuit: %" PRIu32 " nodes, %zu words, %zu contractions",
               dnnf_node_count(circuit->dnnf), circuit->dnnf->words.count, circuit->leaves.count);
  return circuit;
}

Recording *recording_create(Pool *pool, const Layout *layout, const Settings *settings, Purpose purpose,
                            bool only_tries) {
  Pool *own = pool_open(pool);
  const Settings recorded = settings_for(settings, purpose);
  const Layout plain = without_weights(layout);
  Pipeline *pipeline = pipeline_create(own, purpose >= PURPOSE_QUERIES ? &plain : layout, &recorded, purpose, own);
  pipeline->only_tries = only_tries;
  pipeline->is_repeatable = true;
  if (!pipeline_count(pipeline)) {
    pool_close(own);
    return NULL;
  }
  Recording *recording = NEW(own, Recording, 1);
  *recording = (Recording){own,
                           purpose,
                           pipeline->is_repeatable,
                           recorded.real,
                           COPY(own, char, layout->input, layout_wires(layout) + 1),
                           pipeline->translation,
                           pipeline->simplifier,
                           pipeline->simple,
                           .count = pipeline_result(own, pipeline)};
  recording->count.statistics = NULL;
  if (!gaussian_is_zero(recording->count.value)) recording->circuit = assemble(recording, pipeline);
  return recording;
}

/* The translation of the layout's weights alone, whose variables are its free input wires. */
static Translation translate_weights_only(Pool *pool, const Layout *layout) {
  Layout bare = *layout;
  bare.runs.count = 0;
  bare.output = memset(NEW(pool, char, layout_wires(layout) + 1), '*', layout_wires(layout));
  return translate_layout(pool, &bare);
}

/* A variable of the simplified network gets the product of the weights of the wires that were merged into it. The
 * weights of the wires that were fixed go into the factor. */
static const Value **carry_weights(Reading *reading, const Layout *layout) {
  Pool *scratch = pool_open(reading->pool);
  const Simplified *simple = &reading->recording->simple;
  const Translation given = translate_weights_only(scratch, layout);
  const Value **weights = NEW(reading->pool, const Value *, simple->network.variable_count);
  Value *pairs = values_create(reading->pool, 2 * (size_t)simple->network.variable_count);
  gaussian_set(reading->scale, given.scale);
  reading->is_zero_telling = !gaussian_is_zero(given.scale);
  for (uint32_t i = 0; given.network.weights && i < given.wires.count; i++) {
    const Value *pair = given.network.weights[i];
    const Literal image = simple->images[i];
    if (i % 256 == 0) pool_poll(scratch);
    for (uint32_t side = 0; pair && side < 2; side++) {
      reading->is_zero_telling &= !value_is_zero(pair + side) && !value_may_cancel(pair + side);
      if (image == (side ? IMAGE_FALSE : IMAGE_TRUE)) value_multiply(reading->factor, pair + side);
      if (image >= IMAGE_TRUE) continue;
      (weights[literal_variable(image)] ? value_multiply : value_set)(&pairs[image ^ side], pair + side);
    }
    if (pair && image < IMAGE_TRUE) weights[literal_variable(image)] = &pairs[image & ~1U];
  }
  pool_close(scratch);
  return weights;
}

Reading *reading_create(Pool *pool, const Recording *recording, const Layout *layout, bool real) {
  Pool *own = pool_open(pool);
  Reading *reading = NEW(own, Reading, 1);
  *reading = (Reading){own, recording, NULL, value_create(own, 1, real), pool_rationals(own, 2), real, true, false};
  const bool has_new_weights = recording_is_general(recording) && task_is_weighted(layout->task);
  const Value **weights = recording->simple.network.weights;
  if (has_new_weights) {
    weights = carry_weights(reading, layout);
  } else {
    value_multiply(reading->factor, recording->simple.factor);
    gaussian_set(reading->scale, recording->translation.scale);
  }
  reading->evaluation = evaluation_create(own, recording->circuit, weights, real);
  if (has_new_weights || real) return reading;
  if (!gaussian_equal(reading_count(own, reading), recording->count.value))
    fail(STATUS_INTERNAL, "the recorded circuit disagrees with the count");
  return reading;
}

bool recording_allows(const Recording *recording, const char *input) {
  const Translation *translation = &recording->translation;
  for (size_t i = 0; i < translation->wires.count; i++)
    if (input[translation->wires.at[i]] != '*' && translation->network.roles[i] != ROLE_PROJECTED) return false;
  return true;
}

void reading_assume(Reading *reading, Pool *pool, const char *input) {
  const Recording *recording = reading->recording;
  Words literals = {0};
  reading->is_contradictory = false;
  for (size_t i = 0; i < recording->translation.wires.count; i++) {
    const char value = input[recording->translation.wires.at[i]];
    const Literal image = recording->simple.images[i];
    if (value == '*') continue;
    if (image < IMAGE_TRUE) PUSH(pool, literals, image ^ (value == '0'));
    reading->is_contradictory |= image == (value == '0' ? IMAGE_TRUE : IMAGE_FALSE);
  }
  if (!reading->is_contradictory) evaluation_assume(reading->evaluation, pool, literals);
  pool_free(literals.at);
}

mpq_ptr reading_count(Pool *pool, const Reading *reading) {
  mpq_ptr count = pool_rationals(pool, 2);
  if (reading->is_contradictory) return count;
  Value *value = values_create(pool, 1);
  evaluation_item(reading->evaluation, item_of(ITEM_NODE, reading->recording->circuit->dnnf->root), value);
  value_multiply(value, reading->factor);
  value_to_gaussian(value, count);
  gaussian_multiply(count, reading->scale);
  return count;
}
