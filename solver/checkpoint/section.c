#include "solver/checkpoint/section.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* Part of every section's identity. A record whose form changes takes a new name, so that older ones stay readable. */
enum { RECORD_FORMS = 1, NAME_SIZE = 64 };

static const double LEAST_SECONDS_BETWEEN_SAVES = 0.025, SAVING_SHARE = 0.02;

struct Section {
  Checkpoint *checkpoint;
  uint64_t hash, most_bits;
  bool is_complex;
  double next_save; /* on the clock */
};

Section *section_open(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *purpose,
                      const Record *detail) {
  if (!checkpoint) return NULL;
  Section *section = NEW(pool, Section, 1);
  Record own = {.pool = pool_open(pool)}, stored;
  record_put(&own, RECORD_FORMS);
  for (size_t i = 0; i <= strlen(purpose); i++) record_put(&own, (uint8_t)purpose[i]);
  record_put_network(&own, network);
  if (detail)
    EACH (byte, detail->bytes) PUSH(own.pool, own.bytes, *byte);
  *section = (Section){checkpoint, XXH3_64bits(own.bytes.at, own.bytes.count), network_bound_bits(network) + 64,
                       network_is_complex(network), clock_seconds() + LEAST_SECONDS_BETWEEN_SAVES};
  for (;; section->hash++) {
    if (!section_load(section, own.pool, "network", &stored)) {
      section_save(section, "network", &own);
      break;
    }
    if (stored.bytes.count == own.bytes.count && !memcmp(stored.bytes.at, own.bytes.at, own.bytes.count)) break;
  }
  pool_close(own.pool);
  return section;
}

static const char *full_name(const Section *section, const char *name, char text[NAME_SIZE]) {
  (void)snprintf(text, NAME_SIZE, "%016" PRIx64 "-%s", section->hash, name);
  return text;
}

bool section_load(const Section *section, Pool *pool, const char *name, Record *record) {
  char text[NAME_SIZE];
  *record = (Record){
      .pool = pool, .most_bits = section ? section->most_bits : 0, .is_complex = section && section->is_complex};
  return section && checkpoint_load(section->checkpoint, pool, full_name(section, name, text), &record->bytes);
}

void section_save(const Section *section, const char *name, const Record *record) {
  char text[NAME_SIZE];
  if (section) checkpoint_save(section->checkpoint, full_name(section, name, text), record->bytes);
}

void section_save_if_due(Section *section, void (*save)(void *), void *argument) {
  if (!section) return;
  const double start = clock_seconds();
  if (start < section->next_save) return;
  save(argument);
  section->next_save = start + fmax(LEAST_SECONDS_BETWEEN_SAVES, (clock_seconds() - start) / SAVING_SHARE);
}
