/* The contents of one file of a checkpoint: a sequence of varints, and the things that are made of them. */
#ifndef SOLVER_CHECKPOINT_RECORD_H
#define SOLVER_CHECKPOINT_RECORD_H

#include "solver/algebra/value.h"
#include "solver/network/cube.h"

/* A record that is read may hold anything. Whatever makes no sense is read as zero and sets `is_bad`, so a reader needs
 * to check only once, at its end. */
typedef struct {
  Pool *pool;
  Bytes bytes;
  size_t read;
  uint64_t most_bits; /* no value of its component has a larger exponent */
  bool is_complex;    /* its component has complex weights */
  bool is_bad;
} Record;

void record_put(Record *record, uint64_t number);
void record_put_words(Record *record, const uint32_t *words, size_t count);
/* Bytes that are 0 or 1. */
void record_put_bits(Record *record, const uint8_t *bits, size_t count);
void record_put_integer(Record *record, mpz_srcptr integer);
void record_put_rational(Record *record, mpq_srcptr rational);
void record_put_text(Record *record, const char *text);
void record_put_value(Record *record, const Value *value);
void record_put_table(Record *record, const WeightTable *table);
void record_put_network(Record *record, const Network *network);

uint64_t record_get(Record *record);
uint32_t record_get_below(Record *record, uint64_t bound);
Words record_get_words(Record *record, Pool *pool, uint64_t bound);
uint8_t *record_get_bits(Record *record, Pool *pool, size_t count);
/* Words below `bound`, none of them twice. */
Words record_get_distinct(Record *record, Pool *pool, uint32_t bound);
/* An order of the numbers below `count`, or null. */
uint32_t *record_get_order(Record *record, Pool *pool, uint32_t count);
/* Cubes over so many variables, none of which has a variable twice. */
CubeStack record_get_cubes(Record *record, Pool *pool, uint32_t variable_count);
void record_get_integer(Record *record, mpz_ptr integer);
void record_get_rational(Record *record, mpq_ptr rational);
const char *record_get_text(Record *record, Pool *pool);
void record_get_value(Record *record, Value *value);
/* Over one or more of so many variables, which ascend. */
WeightTable record_get_table(Record *record, Pool *pool, uint32_t variable_count);
/* It has no empty clause. */
Network record_get_network(Record *record, Pool *pool);

#endif
