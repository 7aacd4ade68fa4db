/* One component's records in a checkpoint. Their names start with a hash of the component, and one of them holds the
 * component itself, so that two with the same hash never share their work. */
#ifndef SOLVER_CHECKPOINT_SECTION_H
#define SOLVER_CHECKPOINT_SECTION_H

#include "solver/algebra/value.h"
#include "solver/checkpoint/checkpoint.h"
#include "solver/network/cube.h"

/* A null section keeps nothing. */
typedef struct Section Section;

/* Numbers of seven bits a byte, and whatever is made of them. Reading past the end gives zeros and sets `is_bad`. */
typedef struct {
  Pool *pool;
  Bytes bytes;
  size_t read;
  uint64_t most_bits; /* no value of its component has a larger exponent */
  bool is_bad;
} Record;

/* `purpose` and `detail`, which may be null, tell apart different work on one component. Null if the checkpoint is. */
Section *section_open(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *purpose,
                      const Record *detail);

bool section_load(const Section *section, Pool *pool, const char *name, Record *record);
void section_save(const Section *section, const char *name, const Record *record);

void record_put(Record *record, uint64_t number);
void record_put_words(Record *record, const uint32_t *words, size_t count);
void record_put_integer(Record *record, mpz_srcptr integer);
void record_put_value(Record *record, const Value *value);
void record_put_network(Record *record, const Network *network);

uint64_t record_get(Record *record);
/* Zero, and bad, unless the number is below `bound`. */
uint32_t record_get_below(Record *record, uint64_t bound);
Words record_get_words(Record *record, Pool *pool, uint64_t bound);
/* Words that are a stack of cubes over so many variables, none of which has a variable twice. */
CubeStack record_get_cubes(Record *record, Pool *pool, uint32_t variable_count);
void record_get_integer(Record *record, mpz_ptr integer);
void record_get_value(Record *record, Value *value);

#endif
