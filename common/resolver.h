/* Says which wires of a layout a user means. Options, queries, models and the library all look names up here, so each
 * accepts what the others do. docs/inputs.md has the rules. */
#ifndef COMMON_RESOLVER_H
#define COMMON_RESOLVER_H

#include "common/layout.h"
#include "common/scan.h"

typedef struct Resolver Resolver;

/* What a name stands for: a word, lowest bit first, or a tensor network's variable, with a wire for each state. */
typedef struct {
  const uint32_t *wires;
  size_t count; /* 0 if the name stands for nothing */
  bool is_output, is_signed, has_states;
  char *const *state_names; /* or null */
} Named;

typedef VECTOR(Pin) Pins;

/* The layout must outlive the resolver, and no two of its signals may share a name. */
Resolver *resolver_create(Pool *pool, const Layout *layout);
/* Adds a name that stands for nothing here, but that a message may suggest. */
void resolver_suggest(Resolver *resolver, Text name);

/* A name is that of a signal, of a word that signals form, of a bit (p[3]) or of a state (x1=2, Grip=low). It may also
 * be the number of a variable, unless some signal is called by a number. */
Named resolver_find(const Resolver *resolver, Pool *scratch, Text name);
/* The same for a name as a user writes it, which may be quoted as in JSON. */
Named resolver_find_written(const Resolver *resolver, Pool *scratch, Text name);

/* The pins that an assumption asks for: NAME, -NAME or NAME=VALUE, where each may be quoted as in JSON. Fails at the
 * place if it has no meaning or several. Without a place, one that has no meaning is STATUS_USAGE. */
Pins resolver_read(const Resolver *resolver, Pool *scratch, Text assumption, Place place);

/* Like scan_word, but a quoted name or value may have blanks. */
Text scan_assumption(Scan *scan);

#endif
