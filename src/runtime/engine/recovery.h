/* A job's checkpoints in its result folder, and the signals that ask for one. */
#ifndef SRC_RUNTIME_ENGINE_RECOVERY_H
#define SRC_RUNTIME_ENGINE_RECOVERY_H

#include "src/runtime/engine/engine.h"
#include "src/runtime/engine/settings.h"

/* From now on SIGTERM and SIGUSR1 are noted, and no longer end the process. */
void recovery_catch_signals(void);

/* Adds to what a checkpoint is valid for. The list starts zeroed. */
void recovery_add_fingerprint(struct fingerprint fingerprints[MAX_FINGERPRINTS], const char *name,
                              uint64_t hash);

/*
 * Collective, once the folder is claimed. Gives the engine its checkpoints. Without --resume, one
 * that is there is set aside.
 */
void recovery_begin(struct engine *engine, const struct settings *settings,
                    const struct fingerprint fingerprints[MAX_FINGERPRINTS], struct notes *notes,
                    struct error *error);

/*
 * In its place, for a job that cannot be saved: refuses the options, and lets the signals end it.
 */
void recovery_refuse(const struct settings *settings, const char *reason, struct error *error);

/* On rank 0, once the results are in place. */
void recovery_discard(const struct engine *engine);

#endif
