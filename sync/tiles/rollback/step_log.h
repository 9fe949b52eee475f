/*
 * What a step in doubt destroys. The field itself is not here, since the model reverses it.
 *
 * A step has a log only if it meets a cut, decides on sleep, or is lossy. All parts of a log are
 * fossils from the start, stamped with the step's basis: once GVT is beyond that, no straggler can
 * reach the step. So a log knows the step of the one before it, which may be gone.
 */
#ifndef SYNC_TILES_ROLLBACK_STEP_LOG_H
#define SYNC_TILES_ROLLBACK_STEP_LOG_H

#include "sync/tiles/worker.h"

struct logged_step {
    struct step_log *log;
    int end; /* the step plus one, so that zero stands for none */
};

struct step_log {
    struct fossil fossil;
    struct logged_step older;
    tile_state before;
    const int32_t *faces[SIDES]; /* packed; NULL where the side is silent or no cut */
    void *model;
    struct fossil *cells, *data; /* they carry the memory that a sleeper gave up */
};

/* Of one tile, and private to its patch. Starts zeroed. */
struct past {
    struct logged_step newest;
    int undo_end; /* during a rollback, the earliest step to undo plus one */
};

/*
 * Before a step in doubt, starts its log if it needs one. False if the patch has used up its
 * budget. A step that is not in doubt needs no memory, so the earliest tile can always go on.
 */
bool log_open(struct worker *worker, struct tile *tile, struct step_inputs *in);

/* Bytes that last as long as the log. */
void *log_room(struct worker *worker, const struct step_log *log, size_t bytes);

/* NULL if the tile's steps destroy nothing. */
void *log_room_for_model(struct worker *worker, const struct tile *tile, struct step_log *log);

/* Takes the tile's field and record from it, if it has any. */
void log_keep_memory(struct worker *worker, struct tile *tile, struct step_log *log);

/* The tile's last step, if that might be undone. Otherwise some step that cannot be. */
int log_last_step(const struct worker *worker, const struct tile *tile);

/* The first step from `step` on that the tile has taken. It must have taken one, and in doubt. */
int log_first_step(const struct worker *worker, const struct tile *tile, int step);

/* Takes back the tile's last step. No neighbour may have taken a later one. */
void log_undo(struct worker *worker, struct tile *tile);

static inline struct past *past_of(const struct worker *worker, const struct tile *tile)
{
    return &worker->pasts[tile - worker->block->tiles];
}

#endif
