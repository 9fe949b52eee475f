/* A wave problem on the engine. Between start and end, tile_run_advance() steps it. */
#ifndef SRC_SOLVERS_WAVE_RUN_H
#define SRC_SOLVERS_WAVE_RUN_H

#include "src/runtime/engine/tile_run.h"
#include "src/solvers/wave/model.h"

struct wave_run {
    struct tile_run tiles;
    struct wave_model model;
};

/*
 * Both are collective. The first comes after tile_run_open(), and the second must follow, whatever
 * was returned.
 */
bool wave_run_start(struct wave_run *run, struct wave_problem *problem, struct error *error);
void wave_run_end(struct wave_run *run);

#endif
