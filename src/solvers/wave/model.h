/*
 * A wave problem as a model for the tile scheduler. It connects the scheduler's callbacks
 * (sync/tiles/model.h) to the kernels, and holds what all tiles of a rank share.
 */
#ifndef SRC_SOLVERS_WAVE_MODEL_H
#define SRC_SOLVERS_WAVE_MODEL_H

#include "kernels/kernel.h"
#include "src/runtime/engine/tile_run.h"
#include "src/solvers/wave/cell_index.h"
#include "src/solvers/wave/probe_set.h"
#include "src/solvers/wave/problem.h"

#include <stdatomic.h>

struct wave_model {
    const struct wave_problem *problem;
    const struct kernel_backend *backend;
    struct absorber_profile absorber[AXES];
    struct cell_index source_terms, traces;
    struct probe_set probes;
    struct wave_tile *shared_data; /* the one record of all uniform columns; may be NULL */
    atomic_llong overflows;        /* relaxed: read only after the threads have joined */
};

/*
 * Sets up the model and returns its job, which fails if the field leaves the range of its integers.
 * `model` and `problem` must stay where they are while the job is in use.
 */
struct tile_job wave_job(struct wave_model *model, struct wave_problem *problem,
                         const struct kernel_backend *backend);
void wave_model_free(struct wave_model *model);

#endif
