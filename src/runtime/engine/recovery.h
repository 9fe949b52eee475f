/*
 * Checkpoint and restart for a job: the folder `checkpoint` among its results, the fingerprints of
 * the inputs that a checkpoint is valid for, and the signals that request one. sync/checkpoint/
 * reads and writes the files.
 */
#ifndef SRC_RUNTIME_ENGINE_RECOVERY_H
#define SRC_RUNTIME_ENGINE_RECOVERY_H

#include "src/runtime/engine/engine.h"
#include "src/runtime/engine/settings.h"

/*
 * This fingerprint is added last, by a job whose method differs from that of release 0.1.0. A
 * checkpoint without it is still resumed, and the job must then go back to that release's method.
 */
#define RECOVERY_REVISION "the method"

/* From now on, SIGTERM and SIGUSR1 request a checkpoint and no longer kill the process. */
void recovery_catch_signals(void);

/*
 * Gives both signals the handlers that they had before. Returns the one that has arrived meanwhile,
 * or 0, and forgets it.
 */
int recovery_release_signals(void);

/* This is the handler. Calling it brings back a signal that had been released. */
void recovery_record_signal(int number);

/*
 * Appends an input fingerprint to a list that started zeroed. A checkpoint is resumed only if all
 * match, and `name` tells the user which input has changed.
 */
void recovery_add_fingerprint(struct fingerprint fingerprints[MAX_FINGERPRINTS], const char *name,
                              uint64_t hash);

/*
 * Gives the engine its checkpoints, once the folder is locked. Without --resume, an existing
 * checkpoint is set aside. All ranks must call it, and then agree on the error.
 */
void recovery_begin(struct engine *engine, const struct settings *settings,
                    const struct fingerprint fingerprints[MAX_FINGERPRINTS], struct notes *notes,
                    struct error *error);

/*
 * Replaces recovery_begin() for a job that cannot be checkpointed. It refuses --resume and
 * --checkpoint-every with `reason`, and gives the signals back to their earlier handlers, including
 * one that has already arrived.
 */
void recovery_refuse(const struct settings *settings, const char *reason, struct error *error);

/* Tells whether the job, with its fingerprint RECOVERY_REVISION, has to go back in that way. */
bool recovery_predates_revision(const struct engine *engine);

/* Deletes the checkpoint. Rank 0 calls it once the results are in place. */
void recovery_discard(const struct engine *engine);

/* Tells whether the checkpoint in a result folder has a unit whose name matches a shell pattern. */
bool recovery_has_unit(const char *output, const char *pattern);

#endif
