/* The memory and the cores that this process may use. */
#ifndef COMMON_MACHINE_H
#define COMMON_MACHINE_H

#include <stddef.h>
#include <stdint.h>

/* The resident bytes of the process, or 0 if they are unknown. Safe in a signal handler. */
size_t machine_resident_bytes(void);

/* The most that the process may hold: the least of the machine's memory and the limits of its control groups. `root`
 * is put before /proc and /sys; it is "" outside the tests. */
size_t machine_memory(const char *root);

/* The cores that the process can keep busy: those that it may run on, or fewer if a control group has a CPU quota. */
uint32_t machine_cores(const char *root);

/* What the resource limits on address space and data leave for the heap, or SIZE_MAX. */
size_t machine_address_room(void);

#endif
