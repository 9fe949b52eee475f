/*
 * Checkpoints for both schedulers. A job saves units, such as the run of one transmitter, each in a
 * folder of its own. A unit consists of a manifest and of pieces, which are files that one rank
 * wrote. The caller decides what is in a piece, and may resume on any number of ranks.
 */
#ifndef SYNC_CHECKPOINT_CHECKPOINT_H
#define SYNC_CHECKPOINT_CHECKPOINT_H

#include "sync/checkpoint/manifest.h"
#include "sync/transport/stream.h"

/* This holds the checkpoint settings and state of one job. */
struct checkpoints {
    char *folder;
    struct fingerprint fingerprints[MAX_FINGERPRINTS]; /* a checkpoint's own must match these */
    double every_s;                                    /* the interval, which may be infinite */
    double saved_s;         /* when the last one was written, by clock_seconds() */
    const atomic_int *stop; /* nonzero once the job must save itself and end; read relaxed */
};

enum checkpoint_request { REQUEST_NONE, REQUEST_SAVE, REQUEST_STOP };

/* Returns what the clock and the stop flag ask of this rank now. `checkpoints` may be NULL. */
enum checkpoint_request checkpoints_requested(const struct checkpoints *checkpoints);

/* Returns the most urgent request of any rank. The call is collective. */
enum checkpoint_request checkpoints_agree(const struct checkpoints *checkpoints,
                                          struct transport *transport);

/* Sets ERROR_STOPPED, and returns false. */
bool checkpoints_stop(const struct checkpoints *checkpoints, struct error *error);

/*
 * Returns whether the folder has a checkpoint of any unit, intact or not. If `error` is not NULL,
 * it also checks all the manifests.
 */
bool checkpoints_exist(const struct checkpoints *checkpoints, struct error *error);

/* Returns whether the folder has a checkpoint of a unit whose name matches the glob `pattern`. */
bool checkpoints_have_unit(const char *folder, const char *pattern);

/* Gives the fingerprints of any unit that is intact. Returns false if there is none. */
bool checkpoints_read_fingerprints(const struct checkpoints *checkpoints,
                                   struct fingerprint stored[MAX_FINGERPRINTS]);

/* These two act on all units, and leave a user's own files in the folder where they are. */
void checkpoints_remove(const struct checkpoints *checkpoints);
void checkpoints_move(const struct checkpoints *checkpoints, const char *destination,
                      struct error *error);

/* These callbacks write and read a unit's pieces. A piece that stays empty is not kept. */
struct checkpoint_callbacks {
    void (*save)(void *self, enum piece_kind kind, struct stream *stream);
    void (*load)(void *self, enum piece_kind kind, struct stream *stream);
    void *self;
    struct box extent; /* the region that this rank owns */
    int format;        /* that of what save() writes; 0 stands for 1 */
};

/* Replaces the unit's checkpoint, and records rank 0's `progress`. The call is collective. */
bool checkpoint_write(struct checkpoints *checkpoints, struct transport *transport,
                      const char *unit, struct checkpoint_progress progress,
                      const struct checkpoint_callbacks *callbacks, struct error *error);

/*
 * Reads a unit's progress. Returns false if there is no such unit, or on an error. `checkpoints`
 * may be NULL.
 */
bool checkpoint_find(const struct checkpoints *checkpoints, const char *unit,
                     struct checkpoint_progress *progress, struct error *error);

/*
 * Verifies the pieces that this rank needs, and loads those that are intact. The caller must then
 * call transport_agree().
 */
bool checkpoint_read(const struct checkpoints *checkpoints, struct transport *transport,
                     const char *unit, const struct checkpoint_callbacks *callbacks,
                     struct error *error);

#endif
