/* One model's run on the engine's tile scheduler. */
#ifndef SRC_ENGINE_TILE_RUN_H
#define SRC_ENGINE_TILE_RUN_H

#include "src/engine/engine.h"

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
    void *context;

    /* The rest is set by tile_run_start(). */
    struct engine *engine;
    struct tile_job job;
    struct scheduler *scheduler;
    int step;
};

/* All are collective. A run that was started must be ended, whatever was returned. */
bool tile_run_start(struct tile_run *run, struct engine *engine, const struct tile_job *job,
                    struct error *error);
bool tile_run_advance(struct tile_run *run, int until, struct error *error);

/* Adds the counts and the field's checksum to the engine's totals. */
void tile_run_end(struct tile_run *run);

#endif
