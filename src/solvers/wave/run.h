/*
 * Runs a wave problem on the engine's tile scheduler. Between wave_run_start() and wave_run_end(),
 * the caller steps it with tile_run_advance().
 */
#ifndef SRC_SOLVERS_WAVE_RUN_H
#define SRC_SOLVERS_WAVE_RUN_H

#include "src/runtime/engine/tile_run.h"
#include "src/solvers/wave/model.h"

struct wave_run {
    struct tile_run tiles;
    struct wave_model model;
};

/*
 * All ranks must call both. wave_run_start() comes after tile_run_open(), and wave_run_end() must
 * follow even if it failed.
 */
bool wave_run_start(struct wave_run *run, struct wave_problem *problem, struct error *error);
void wave_run_end(struct wave_run *run);

#endif
