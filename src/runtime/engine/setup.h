/*
 * From the settings and the machine to an engine: threads, their seats, the mode and the network.
 */
#ifndef SRC_RUNTIME_ENGINE_SETUP_H
#define SRC_RUNTIME_ENGINE_SETUP_H

#include "src/runtime/engine/engine.h"
#include "src/runtime/engine/settings.h"

/* Collective. `settings` must outlast the transport's use. */
bool engine_set_up(struct engine *engine, const struct settings *settings, struct notes *notes,
                   struct error *error);

/* Also after a failure. */
void engine_tear_down(struct engine *engine);

/* If the settings ask for one. It exports the named counts to PAPI. */
bool engine_start_profile(struct engine *engine, const struct settings *settings,
                          const char *const *count_names, int counts, struct error *error);

#endif
