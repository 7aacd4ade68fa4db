#include "tests/support/parts.h"

#include "solver/schedule/cube_generator.h"
#include "tests/support/check.h"

const uint64_t *parts_models(Pool *pool, const Layout *layout, const Settings *given, uint32_t parts, uint64_t total) {
  Settings settings = *given;
  if (!settings.parameters) settings.parameters = parameters_parse(pool, "part_least_planning_ticks=2e7");
  uint64_t *models = NEW(pool, uint64_t, parts), sum = 0, cover = 0;
  for (uint32_t part = 0; part < parts; part++) {
    const PartResult result = solver_count_part(pool, layout, &settings, part, parts);
    assert_int_equal(result.sum_count, 1);
    models[part] = mpz_get_ui(result.sums->digits) * mpz_get_ui(mpq_numref(result.scale));
    sum += models[part];
    cover = cover_add(cover, result.cover);
  }
  assert_int_equal(sum, total);
  assert_int_equal(cover, 1);
  return models;
}
