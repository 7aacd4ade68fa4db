/* Counting by search: slicing with propagation, learning, components and a cache, on all threads. */
#ifndef SOLVER_ENGINE_SEARCH_SEARCH_H
#define SOLVER_ENGINE_SEARCH_SEARCH_H

#include "solver/checkpoint/section.h"
#include "solver/engine/search/dnnf.h"
#include "solver/settings.h"

typedef struct Search Search;

/* `order` is an elimination order, and `guess` null or a value for each variable to try first. A search with a dnnf
 * runs in one thread, and what it records depends on its arguments alone. */
Search *search_create(Pool *pool, const Network *network, const uint32_t *order, const uint8_t *guess,
                      const Settings *settings, Dnnf *dnnf);

/* Starts a count of the cube's models. An existential literal must follow from those before it. The cache is kept. */
void search_start(Search *search, Cube cube);

/* Works for about so many ticks, of about a nanosecond, in each thread. Returns true once the count is done. */
bool search_run(Search *search, uint64_t ticks);

const Value *search_value(const Search *search);
/* The count's node on the dnnf, which is in the search's numbering. */
uint32_t search_node(const Search *search);
const Occurrences *search_occurrences(const Search *search);
/* The work so far of the busiest thread. */
uint64_t search_ticks(const Search *search);
double search_share(const Search *search);
void search_add_statistics(const Search *search, Statistics *statistics);

/* The state of a count between runs. Loading returns false, and changes nothing, unless it is this search's. */
void search_save(const Search *search, Record *record);
bool search_load(Search *search, Record *record);

#endif
