/* A literal's derivative is the count of the models in which it holds, with 1 in place of its weight.
 *
 * If all weights are positive, that follows from its marginal. Otherwise it takes a general recording, since one for
 * marginals lacks the models of weight 0. Where no recording can be had, it takes a count for each literal. */
#include "solver/query/gradients.h"

#include "common/gaussian.h"
#include "solver/query/answers.h"
#include "solver/query/counter.h"
#include "solver/query/verify.h"

/* By wire, its weight or null. */
static const Weight **weights_by_wire(Pool *pool, const Layout *layout) {
  const Weight **weights = NEW(pool, const Weight *, layout_wires(layout));
  for (size_t i = 0; task_is_weighted(layout->task) && i < layout->weights.count; i++)
    weights[layout->weights.at[i].wire] = &layout->weights.at[i];
  return weights;
}

static bool weighs_zero(const Weight *weight, bool value) {
  return weight && !mpq_sgn(weight->of + value) && !(weight->imaginary && mpq_sgn(weight->imaginary + value));
}

/* `room` is for a Gaussian rational. A weight of 0 stands for 1. */
static void divide_by_weight(mpq_ptr number, const Weight *weight, bool value, mpq_ptr room) {
  if (!weight || weighs_zero(weight, value)) return;
  mpq_set(room, weight->of + value);
  mpq_set_ui(room + 1, 0, 1);
  if (weight->imaginary) mpq_set(room + 1, weight->imaginary + value);
  gaussian_divide(number, room);
}

static Gradients gradients_create(Pool *pool, Words wires, const Settings *settings) {
  return (Gradients){{false, pool_rationals(pool, 2), settings->statistics}, pool_rationals(pool, 4 * wires.count)};
}

static Gradients from_marginals(const Question *question, Words wires) {
  Pool *pool = question->pool;
  const Marginals marginals = question_marginals(question);
  const Gradients gradients = {marginals.count, pool_rationals(pool, 4 * wires.count)};
  const Weight **weights = weights_by_wire(pool, question->layout);
  mpq_ptr room = pool_rationals(pool, 2);
  for (size_t place = 0; marginals.shares && place < wires.count; place++)
    for (uint32_t value = 0; value < 2; value++) {
      mpq_ptr gradient = gradient_at(gradients, place, value);
      pool_poll(pool);
      gaussian_set(gradient, marginals.shares[wires.at[place]]);
      if (!value) gaussian_complement(gradient);
      gaussian_multiply(gradient, marginals.count.value);
      divide_by_weight(gradient, weights[wires.at[place]], value, room);
    }
  return gradients;
}

/* The circuit is evaluated with 1 for each weight of 0, and those literals are then assumed false, like the ones that
 * the boundary rules out. A literal has a derivative only if nothing but its own weight bars its image, and nothing
 * else bars all models. */
typedef struct {
  const Recording *recording;
  const Layout *layout;
  const Weight **weights; /* by wire */
  Literal *images;        /* by shown wire */
  uint32_t *bars;         /* by literal of the circuit's network: the reasons why it weighs 0 */
  uint32_t bars_to_all;   /* the same for the image IMAGE_TRUE */
} Barring;

static Barring barring_create(Pool *pool, const Recording *recording, const Layout *layout) {
  const Simplified *simple = &recording->reduction->simple;
  Barring barring = {recording, layout, weights_by_wire(pool, layout), recording_images_by_wire(pool, recording),
                     .bars = NEW(pool, uint32_t, 2 * (size_t)simple->network.variable_count)};
  for (uint32_t wire = 0; wire < layout_wires(layout); wire++)
    for (uint32_t value = 0; recording->is_shown[wire] && value < 2; value++) {
      const Literal image = image_with_sign(barring.images[wire], !value);
      const uint32_t bars = (uint32_t)weighs_zero(barring.weights[wire], value) + (layout->input[wire] == "10"[value]);
      if (image == IMAGE_TRUE) barring.bars_to_all += bars;
      if (image < IMAGE_TRUE) barring.bars[image] += bars;
    }
  return barring;
}

static const Reading *read_with_bars(Pool *pool, const Barring *barring, const Settings *settings) {
  Layout unbarred = *barring->layout;
  unbarred.input = barring->recording->input;
  unbarred.weights.at = COPY(pool, Weight, unbarred.weights.at, unbarred.weights.count);
  EACH (weight, unbarred.weights) {
    if (!weighs_zero(weight, false) && !weighs_zero(weight, true)) continue;
    *weight = weight_copy(pool, weight->wire, weight);
    for (uint32_t value = 0; value < 2; value++)
      if (weighs_zero(weight, value)) mpq_set_ui(weight->of + value, 1, 1);
  }
  const Reading *reading = reading_create(pool, barring->recording, &unbarred, settings);
  Words assumed = {0};
  for (Literal literal = 0; literal < 2 * barring->recording->circuit->network->variable_count; literal++)
    if (barring->bars[literal]) PUSH(pool, assumed, literal ^ 1);
  evaluation_assume(reading->evaluation, pool, settings->team, assumed);
  return reading;
}

Gradients recording_gradients(Pool *pool, const Recording *recording, const Layout *layout, Words wires,
                              const Settings *settings) {
  Gradients gradients = gradients_create(pool, wires, settings);
  if (!recording->circuit) return gradients;
  Pool *scratch = pool_open(pool);
  const Barring barring = barring_create(scratch, recording, layout);
  const Reading *reading = read_with_bars(scratch, &barring, settings);
  const mpq_srcptr count = reading_count(scratch, reading);
  if (!barring.bars_to_all) gaussian_set(gradients.count.value, count);
  const Value *outsides = wires.count ? circuit_outsides(scratch, reading->evaluation, settings) : NULL;
  Value *part = values_create(scratch, 1);
  mpq_ptr room = pool_rationals(scratch, 2);
  for (size_t place = 0; place < wires.count; place++)
    for (uint32_t wire = wires.at[place], value = 0; value < 2; value++) {
      const Literal image = image_with_sign(barring.images[wire], !value);
      const uint32_t own = weighs_zero(barring.weights[wire], value);
      mpq_ptr gradient = gradient_at(gradients, place, value);
      pool_poll(scratch);
      if (image == IMAGE_TRUE && barring.bars_to_all == own) {
        gaussian_set(gradient, count);
      } else if (image < IMAGE_TRUE && !barring.bars_to_all && barring.bars[image] == own) {
        value_set(part, outsides + image);
        reading_scale(reading, part, gradient);
      }
      divide_by_weight(gradient, barring.weights[wire], value, room);
    }
  pool_close(scratch);
  gradients.count.satisfiable = !gaussian_is_zero(gradients.count.value);
  return gradients;
}

typedef struct {
  Words wires;
  const Kept *kept;
  Gradients gradients;
} Job;

static void count_literals(Pool *pool, const Counter *counter, uint32_t place) {
  const Job *job = counter->context;
  const Layout *given = counter->question->layout;
  const uint32_t wire = job->wires.at[place];
  Layout layout = *given;
  layout.input = COPY(pool, char, given->input, layout_wires(given) + 1);
  layout.weights.at = NEW_RAW(pool, Weight, given->weights.count);
  layout.weights.count = 0;
  EACH (weight, given->weights)
    if (weight->wire != wire) layout.weights.at[layout.weights.count++] = *weight;
  for (uint32_t value = 0; value < 2; value++) {
    if (given->input[wire] == "10"[value]) continue;
    layout.input[wire] = "01"[value];
    gaussian_set(gradient_at(job->gradients, place, value), counter_count(pool, counter, &layout));
  }
}

static void go_back(const Question *question, void *argument) {
  Job *job = argument;
  settings_report(question->settings, "going back", -1);
  job->gradients =
      recording_gradients(question->pool, job->kept->recording, question->layout, job->wires, question->settings);
}

Gradients question_gradients(const Question *question, Words wires) {
  Pool *pool = question->pool;
  const Settings *settings = question->settings;
  if (layout_least_weight_sign(question->layout) > 0) return from_marginals(question, wires);
  const double start = clock_seconds();
  Job job = {wires, NULL, gradients_create(pool, wires, settings)};
  Counter counter = {question, count_literals, &job, .ends_at_zero = false};
  for (uint32_t place = 0; place < wires.count; place++) PUSH(pool, counter.open, place);
  job.kept = question_recording(question, PURPOSE_QUERIES, counter_rival(&counter));
  if (!job.kept || !question_try_pass(question, go_back, &job)) {
    counter_finish(&counter);
    return (Gradients){counter.whole, job.gradients.numbers};
  }
  Count *count = &job.gradients.count;
  count->satisfiable = count->satisfiable || reduction_hides_models(pool, question->layout);
  if (settings->verify) verify_count(pool, question->layout, settings, count, clock_seconds() - start);
  return job.gradients;
}
