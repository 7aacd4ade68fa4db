/* The interpreter, for vectors of VECTOR_BYTES. Returns the check that left no lane, or `end`. */
TARGET static const Instruction *NAMED(interpret)(const Instruction *at, const Instruction *end, char *slots,
                                                  uint64_t block) {
  typedef uint64_t Vector __attribute__((vector_size(VECTOR_BYTES), may_alias));
  for (; at < end; at++) {
    Vector *const to = (Vector *)(slots + at->to), any = {0};
    const Vector *const a = (const Vector *)(slots + at->a), *const b = (const Vector *)(slots + at->b);
    switch ((Operation)at->operation) {
    case OP_AND: EACH_VECTOR(i) to[i] = a[i] & b[i]; continue;
    case OP_AND_NOT: EACH_VECTOR(i) to[i] = a[i] & ~b[i]; continue;
    case OP_OR: EACH_VECTOR(i) to[i] = a[i] | b[i]; continue;
    case OP_XOR: EACH_VECTOR(i) to[i] = a[i] ^ b[i]; continue;
    case OP_INPUT: EACH_VECTOR(i) to[i] = any - (block >> at->a & 1); continue;
    case OP_CHECK: EACH_VECTOR(i) any |= to[i] = a[i] & b[i]; break;
    case OP_CHECK_NOT: EACH_VECTOR(i) any |= to[i] = a[i] & ~b[i]; break;
    default: __builtin_unreachable();
    }
    uint64_t word = 0;
    for (size_t i = 0; i < VECTOR_BYTES / sizeof word; i++) word |= any[i];
    if (!word) break;
  }
  return at;
}

#undef VECTOR_BYTES
#undef TARGET
#undef NAMED
