/*
 * State saving for uncommitted steps. A log holds only what a step destroys. The field is not in
 * it, since the model reverses that.
 *
 * A step has a log only if it uses a halo, is a ghost tile's, decides on sleep, or is lossy. All
 * parts of a log are retired to fossil collection at once, stamped with the step's speculative
 * dependency: when GVT is beyond that, no straggler can reach the step. The previous log may
 * therefore be gone, so each pointer to a log comes with that log's step.
 */
#ifndef SYNC_TILES_ROLLBACK_STEP_LOG_H
#define SYNC_TILES_ROLLBACK_STEP_LOG_H

#include "sync/tiles/worker.h"

#include <assert.h>

struct logged_step {
    struct step_log *log;
    int end; /* the step plus one, so that zero means no log */
};

struct step_log {
    struct fossil fossil;
    struct logged_step older;
    tile_state before;           /* the tile's state before the step */
    const int32_t *halos[SIDES]; /* packed; NULL where no awake tile of another rank lies */
    void *model;                 /* what the model or a refresh saved, or NULL */
    struct fossil *cells, *data; /* carriers of the memory that a sleeping tile gave up */
};

/* This is the chain of one tile's logs. It starts zeroed, and is private to the tile's patch. */
struct tile_log {
    struct logged_step newest;
    int undo_end; /* during a rollback, the earliest step to undo plus one */
};

/*
 * Starts the log of an uncommitted step, if it needs one. Returns false if the step must wait,
 * because the patch has used up its budget or a lossy tile is too far ahead. A committed step needs
 * no log, so the earliest tile can always go on.
 */
bool step_log_open(struct worker *worker, struct tile *tile, struct step_inputs *in);

/* Allocates memory that lives as long as the log. */
void *step_log_alloc(struct worker *worker, const struct step_log *log, size_t bytes);

/* Allocates the model's part of the log. Returns NULL if the tile's steps destroy nothing. */
void *step_log_alloc_for_model(struct worker *worker, const struct tile *tile,
                               struct step_log *log);

/* Moves the tile's field and record, if it has any, into the log. */
void step_log_keep_memory(struct worker *worker, struct tile *tile, struct step_log *log);

/* Returns the tile's last step if that might be undone, and otherwise some committed step. */
int tile_log_last_step(const struct worker *worker, const struct tile *tile);

/* Returns the first step from `step` on that the tile has taken. An uncommitted one must exist. */
int tile_log_first_step(const struct worker *worker, const struct tile *tile, int step);

/* Returns the log that `logged` points to, which GVT must not have passed. */
static inline const struct step_log *step_log_follow(const struct worker *worker,
                                                     struct logged_step logged)
{
    (void)worker;
    assert(logged.end >= boundary_gvt(worker->boundary));
    assert(logged.log->fossil.stamp >= boundary_gvt(worker->boundary));
    return logged.log;
}

static inline struct tile_log *tile_log_of(const struct worker *worker, const struct tile *tile)
{
    return &worker->tile_logs[tile - worker->block->tiles];
}

#endif
