#include "solver/checkpoint/section.h"

#include <inttypes.h>
#include <string.h>
#include <xxhash.h>

/* Part of every section's identity. A record whose form changes takes a new name, so that older ones stay readable. */
enum { RECORD_FORMS = 1, NAME_SIZE = 64 };

struct Section {
  Checkpoint *checkpoint;
  uint64_t hash, most_bits;
  bool is_complex;
  double saved, saving; /* when it was opened or last saved, on the clock, and how long that save took */
};

static Section *look_up(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *label,
                        const Record *detail, bool creates) {
  if (!checkpoint) return NULL;
  Section *section = NEW(pool, Section, 1);
  Record own = {.pool = pool_open(pool)}, stored;
  record_put(&own, RECORD_FORMS);
  record_put_text(&own, label);
  record_put_network(&own, network);
  if (detail) bytes_append(own.pool, &own.bytes, detail->bytes.at, detail->bytes.count);
  *section = (Section){checkpoint,
                       XXH3_64bits(own.bytes.at, own.bytes.count),
                       network_bound_bits(network) + 64,
                       network_is_complex(network),
                       clock_seconds(),
                       0};
  for (;; section->hash++) {
    if (!section_load(section, own.pool, "network", &stored)) {
      section = creates ? section : NULL;
      section_save(section, "network", &own);
      break;
    }
    if (stored.bytes.count == own.bytes.count && !memcmp(stored.bytes.at, own.bytes.at, own.bytes.count)) break;
  }
  pool_close(own.pool);
  return section;
}

Section *section_open(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *label,
                      const Record *detail) {
  return look_up(pool, checkpoint, network, label, detail, true);
}

Section *section_find(Pool *pool, Checkpoint *checkpoint, const Network *network, const char *label) {
  return look_up(pool, checkpoint, network, label, NULL, false);
}

static const char *full_name(const Section *section, const char *name, char text[NAME_SIZE]) {
  (void)snprintf(text, NAME_SIZE, "%016" PRIx64 "-%s", section->hash, name);
  return text;
}

bool section_has(const Section *section, const char *name) {
  char text[NAME_SIZE];
  return section && checkpoint_has(section->checkpoint, full_name(section, name, text));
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

void section_save_if_due(Section *section, const Settings *settings, void (*save)(void *), void *argument) {
  const Parameters *parameters = settings_parameters(settings);
  const double start = clock_seconds();
  if (!section ||
      start < section->saved + fmax(parameters->saving_least_seconds, section->saving / parameters->saving_share))
    return;
  save(argument);
  section->saved = start;
  section->saving = clock_seconds() - start;
}
