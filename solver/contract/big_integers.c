/* Runs a contraction program entry by entry, with a GMP integer in place of each double. Imaginary parts lie in a
 * second block of integers, right after the first. */
#include "solver/contract/big_integers.h"

#include <assert.h>

/* A millisecond of work or less. */
enum { LIMBS_BETWEEN_POLLS = 100000 };

static void fill_leaf(const Program *program, uint32_t leaf, mpz_ptr tensor) {
  const Factor *factor = &program->factors->list.at[leaf];
  for (uint32_t e = 0; e < 1U << program->steps[leaf].rank; e++) {
    const uint32_t entry = program_factor_entry(program, leaf, 0, e);
    if (factor->weights)
      mpz_set(tensor + e, factor->weights[!entry].digits);
    else
      mpz_set_ui(tensor + e, factor->table >> entry & 1);
    if (!program->is_complex) continue;
    if (factor->weights)
      mpz_set(tensor + program->doubles + e, factor->weights[!entry].imaginary);
    else
      mpz_set_ui(tensor + program->doubles + e, 0);
  }
}

/* Completes a complex product, of which the real parts' is in `output`. Each imaginary part is `gap` integers on. */
static void add_imaginary_terms(mpz_ptr output, mpz_srcptr a, mpz_srcptr b, size_t gap, bool is_first) {
  mpz_submul(output, a + gap, b + gap);
  (is_first ? mpz_mul : mpz_addmul)(output + gap, a, b + gap);
  mpz_addmul(output + gap, a + gap, b);
}

/* Tensors lie where the program would put their doubles, so that later tensors reuse the integers' memory. */
void integers_trace(Pool *pool, const Program *program, Value *trace) {
  assert(!program->sliced_count && !program->loops);
  const Step *steps = program->steps;
  const uint32_t leaves = program->tree.leaf_count;
  mpz_ptr memory = pool_integers(pool, (program->is_complex ? 2 : 1) * program->doubles);
  uint64_t done = 0;
  for (uint32_t m = 0; m + 1 < leaves; m++) {
    const uint32_t *of = program->tree.merges[m].of;
    const Step *step = &steps[leaves + m];
    mpz_srcptr inputs[2];
    int64_t jumps[2][PAIRING_LEGS];
    for (uint32_t side = 0; side < 2; side++) {
      if (of[side] < leaves) fill_leaf(program, of[side], memory + steps[of[side]].offset);
      inputs[side] = memory + steps[of[side]].offset;
      pairing_list_jumps(step->in[side], jumps[side]);
    }
    for (uint64_t e = 0;; e++) {
      mpz_ptr output = memory + step->offset + (e & step->out);
      (e <= step->out ? mpz_mul : mpz_addmul)(output, inputs[0], inputs[1]);
      if (program->is_complex) add_imaginary_terms(output, inputs[0], inputs[1], program->doubles, e <= step->out);
      done += 16 + mpz_size(output);
      if (done >= LIMBS_BETWEEN_POLLS) {
        pool_poll(pool);
        done = 0;
      }
      if (e == (step->in[0] | step->in[1])) break;
      for (uint32_t side = 0; side < 2; side++) inputs[side] += jumps[side][__builtin_ctzll(e + 1)];
    }
  }
  mpz_ptr root = memory + steps[2 * leaves - 2].offset;
  mpz_swap(trace->digits, root);
  if (program->is_complex) mpz_swap(trace->imaginary, root + program->doubles);
}
