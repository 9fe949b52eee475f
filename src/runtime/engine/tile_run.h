/* One model's run on the engine's tile scheduler. */
#ifndef SRC_RUNTIME_ENGINE_TILE_RUN_H
#define SRC_RUNTIME_ENGINE_TILE_RUN_H

#include "src/runtime/engine/engine.h"

struct tile_job {
    const struct layout *layout;
    struct tile_model model;
    int steps;              /* as far as known */
    bool sleeps, even_load; /* as in struct scheduler_options */

    /* May be NULL. Asked now and then, with the model's `self`, whether the steps so far hold. */
    void (*check)(void *self, int step, struct error *error);
};

struct tile_run {
    /* May be NULL, for the share of the steps: how much of the whole work is done at a step. */
    double (*fraction_done)(const void *context, int step);

    /*
     * For checkpoints: the run's name, and what it has beside its tiles. The functions may be NULL.
     */
    const char *unit;
    void (*save)(void *context, int step, enum piece_kind kind, struct stream *stream);
    void (*load)(void *context, enum piece_kind kind, struct stream *stream);
    void *context;

    /* The rest starts zeroed. */
    struct engine *engine;
    struct tile_job job;
    struct scheduler *scheduler;
    int step, first_step; /* the second is that of its checkpoint, or 0 */
    int stride;           /* the steps between two pauses */
};

/*
 * All are collective. Opening looks for a checkpoint, and gives the layout that one's tiles, so the
 * model is made after it. A run that was opened must be ended, whatever was returned.
 */
bool tile_run_open(struct tile_run *run, struct engine *engine, struct layout *layout,
                   struct error *error);
bool tile_run_start(struct tile_run *run, const struct tile_job *job, struct error *error);

/*
 * Writes checkpoints as they fall due, and never at `until`. Fails with ERROR_STOPPED on a signal.
 */
bool tile_run_advance(struct tile_run *run, int until, struct error *error);

/* Adds the counts and the field's checksum to the engine's totals. */
void tile_run_end(struct tile_run *run);

#endif
