/* Shared libraries that are opened when they are first needed, so that a small count never pays for loading them. */
#ifndef COMMON_LIBRARY_H
#define COMMON_LIBRARY_H

/* A function of a library or of one that it depends on. Null if either is missing. The library stays loaded. */
void *library_function(const char *library, const char *name);

/* The same, with the type that the library's header declares. */
#define LIBRARY_FUNCTION(library, name) ((__typeof__(&(name)))library_function(library, #name))

#endif
