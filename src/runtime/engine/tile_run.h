/*
 * One run of a model on the engine's tile scheduler, with its checkpoints, progress bar and totals.
 * A run is opened, started, advanced once or more, and ended. All ranks of the engine must make
 * these calls together.
 */
#ifndef SRC_RUNTIME_ENGINE_TILE_RUN_H
#define SRC_RUNTIME_ENGINE_TILE_RUN_H

#include "src/runtime/engine/engine.h"

struct tile_job {
    const struct layout *layout;
    struct tile_model model;
    int steps;                           /* an estimate, if the end is not yet known */
    bool sleeps, even_load, needs_boxes; /* as in struct scheduler_options */

    /*
     * Checks the steps so far. It gets the model's `self`, and may be NULL. It is also called while
     * tiles step, where an error only leads to a pause and a second call.
     */
    void (*check)(void *self, int step, struct error *error);
};

struct tile_run {
    /* Returns the share of the work that is done at a step. If NULL, all steps count the same. */
    double (*fraction_done)(const void *context, int step);

    /*
     * `unit` names the run in a checkpoint. The two functions save and load what the run holds
     * beside its tiles, and may be NULL.
     */
    const char *unit;
    void (*save)(void *context, int step, enum piece_kind kind, struct stream *stream);
    void (*load)(void *context, enum piece_kind kind, struct stream *stream);
    void *context;

    /* The caller leaves the remaining fields zeroed. */
    struct engine *engine;
    struct tile_job job;
    struct scheduler *scheduler;
    int step, first_step; /* first_step is the step of the checkpoint, or 0 */
};

/*
 * Looks for the run's checkpoint, and gives `layout` the tile shape that it was written with, so
 * the model must be built afterwards. A run that was opened must be ended, whatever was returned.
 */
bool tile_run_open(struct tile_run *run, struct engine *engine, struct layout *layout,
                   struct error *error);

/* Creates the scheduler, and loads the checkpoint if there is one. */
bool tile_run_start(struct tile_run *run, const struct tile_job *job, struct error *error);

/*
 * Steps to `until`, writing checkpoints as they fall due but never at `until` itself. After a
 * signal it fails with ERROR_STOPPED.
 */
bool tile_run_advance(struct tile_run *run, int until, struct error *error);

/* Adds the counts so far and the field's checksum to the engine's totals. */
void tile_run_add_totals(const struct tile_run *run);

/* Adds to the totals in that way, and destroys the scheduler. */
void tile_run_end(struct tile_run *run);

#endif
