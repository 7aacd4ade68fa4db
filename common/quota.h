/* A limit on bytes that many threads charge at once.
 *
 * One counter would be written by every allocation on every core. Instead each thread draws on that counter in batches,
 * and keeps what it has not used yet as credit on a cache line of its own. The limit is never passed, and credit is
 * called back before a request is refused. */
#ifndef COMMON_QUOTA_H
#define COMMON_QUOTA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Quota Quota;

/* Null when memory is out. */
Quota *quota_create(size_t limit);
/* All that was charged has been refunded. The quota may be null. */
void quota_free(Quota *quota);

/* Returns false, and charges nothing, if the bytes do not fit. */
bool quota_charge(Quota *quota, size_t bytes);
/* Any thread may refund what another has charged. */
void quota_refund(Quota *quota, size_t bytes);

/* The bytes that may still be charged. It is exact while no other thread charges or refunds. */
size_t quota_room(const Quota *quota);

#endif
