/*
 * A simulation's options, which come from a command line or from a struct ebb_settings. Both go
 * through one parser, so they have the same checks, and the ranks compare them in the same way.
 */
#ifndef SRC_RUNTIME_LIBRARY_CONFIGURATION_H
#define SRC_RUNTIME_LIBRARY_CONFIGURATION_H

#include "src/runtime/library/simulation.h"

/* A model's own options come first, so that a common one that is added later cannot break them. */
enum { GROUP_OWN, GROUP_KIND, GROUP_COMMON, GROUP_SHARED, GROUPS };

/* Sets the defaults, and returns the flags that change them. */
void configuration_flags(struct ebb_simulation *simulation, struct flag_group groups[GROUPS]);

/* Applies the words of a command line, and leaves any error in the job. */
void configuration_parse(struct ebb_simulation *simulation, struct flag_group groups[GROUPS],
                         size_t count, char *const *words);

#endif
