/*
 * Builds an engine from the settings and the machine: the threads and their affinities, the
 * synchronization mode, the rollback budget and any injected network delay.
 */
#ifndef SRC_RUNTIME_ENGINE_SETUP_H
#define SRC_RUNTIME_ENGINE_SETUP_H

#include "src/runtime/engine/engine.h"
#include "src/runtime/engine/settings.h"

/* The warning starts with these words, by which `bench` finds it in the output of a run. */
#define OVERSUBSCRIPTION_WARNING "threads share cores"

/*
 * Sets up an engine of which only `transport` is set. All ranks must call it. `settings` must
 * outlive the transport's use.
 */
bool engine_set_up(struct engine *engine, const struct settings *settings, struct notes *notes,
                   struct error *error);

/* Frees all but the transport. It accepts an engine whose set-up failed or never began. */
void engine_tear_down(struct engine *engine);

/* Gives the engine a profile if the settings ask for one, and exports the named counts to PAPI. */
bool engine_start_profile(struct engine *engine, const struct settings *settings,
                          const char *const *count_names, int counts, struct error *error);

#endif
