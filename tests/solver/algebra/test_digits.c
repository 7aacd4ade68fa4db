/* Signed digits are read back from the number that they make up. */

#include "common/random.h"
#include "solver/algebra/value.h"
#include "tests/support/pooled.h"

static void reads_back_every_digit(void **state) {
  enum { DIGITS = 6 };
  mpz_ptr digits = pool_integers(*state, DIGITS + 2), number = digits + DIGITS, found = number + 1;
  Random random = {1};
  for (uint32_t round = 0; round < 3000; round++) {
    const uint64_t bits = 2 + random_below(&random, 140);
    mpz_set_ui(number, 0);
    for (size_t place = DIGITS; place-- > 0;) {
      const uint64_t lengths[] = {0, 1, bits - 1, random_below(&random, (uint32_t)bits)};
      mpz_ui_pow_ui(digits + place, 2, lengths[random_below(&random, LENGTH(lengths))]);
      mpz_sub_ui(digits + place, digits + place, 1);
      if (random_below(&random, 2)) mpz_neg(digits + place, digits + place);
      mpz_mul_2exp(number, number, bits);
      mpz_add(number, number, digits + place);
    }
    for (size_t place = 0; place < DIGITS + 2; place++) {
      signed_digit(number, bits, place, found);
      assert_int_equal(place < DIGITS ? mpz_cmp(found, digits + place) : mpz_sgn(found), 0);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {SERIAL_TEST(reads_back_every_digit)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
