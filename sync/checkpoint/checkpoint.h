/*
 * Checkpoints, for both schedulers. A job saves units, such as the run of one transmitter, each in
 * a folder of its own. All ranks write their pieces under a new tag, then rank 0 swaps in the
 * manifest, and only then do the older pieces go. So at every moment one whole checkpoint is there.
 */
#ifndef SYNC_CHECKPOINT_CHECKPOINT_H
#define SYNC_CHECKPOINT_CHECKPOINT_H

#include "sync/checkpoint/manifest.h"
#include "sync/transport/stream.h"

/* Of a job. */
struct checkpoints {
    char *folder;
    struct fingerprint fingerprints[MAX_FINGERPRINTS]; /* a checkpoint with other ones is refused */
    double every_s;                                    /* may be infinite */
    double saved_s;         /* when the last was written, on clock_seconds() */
    const atomic_int *stop; /* nonzero once the job is to save itself and end. Relaxed. */
};

enum checkpoint_request { REQUEST_NONE, REQUEST_SAVE, REQUEST_STOP };

/* What this rank would do now; `checkpoints` may be NULL. */
enum checkpoint_request checkpoints_requested(const struct checkpoints *checkpoints);

/* Collective: the strongest of all ranks. */
enum checkpoint_request checkpoints_agree(const struct checkpoints *checkpoints,
                                          struct transport *transport);

/* Sets ERROR_STOPPED, and returns false. */
bool checkpoints_stop(const struct checkpoints *checkpoints, struct error *error);

/* Whether the folder has any unit, whole or not. With an `error`, checks all their manifests. */
bool checkpoints_exist(const struct checkpoints *checkpoints, struct error *error);

/* How a unit's pieces are written and read. A piece that stays empty is not kept. */
struct checkpoint_callbacks {
    void (*save)(void *self, enum piece_kind kind, struct stream *stream);
    void (*load)(void *self, enum piece_kind kind, struct stream *stream);
    void *self;
    struct box extent; /* the place that this rank has */
};

/* Collective. Rank 0's `progress` counts. */
bool checkpoint_write(struct checkpoints *checkpoints, struct transport *transport,
                      const char *unit, struct checkpoint_progress progress,
                      const struct checkpoint_callbacks *callbacks, struct error *error);

/* False if there is no such unit, or on an error. `checkpoints` may be NULL. */
bool checkpoint_find(const struct checkpoints *checkpoints, const char *unit,
                     struct checkpoint_progress *progress, struct error *error);

/*
 * Checks the pieces that are for this rank, and loads those that are whole. The ranks must then
 * agree.
 */
bool checkpoint_read(const struct checkpoints *checkpoints, struct transport *transport,
                     const char *unit, const struct checkpoint_callbacks *callbacks,
                     struct error *error);

#endif
