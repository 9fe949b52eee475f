/* A wave problem as a model for the tile scheduler: here the kernels meet the scheduler. */
#ifndef SRC_WAVE_MODEL_H
#define SRC_WAVE_MODEL_H

#include "kernels/kernel.h"
#include "src/wave/cell_index.h"
#include "src/wave/meter_set.h"
#include "src/wave/problem.h"

#include <stdatomic.h>

struct wave_model {
    const struct wave_problem *problem;
    const struct kernel_backend *backend;
    struct absorber_profile absorber[AXES];
    struct cell_index kicks, traces;
    struct meter_set meters;
    struct wave_tile *plain; /* shared by the columns that have nothing of their own; may be NULL */
    atomic_llong overflows;  /* relaxed: read only after the threads have joined */
};

/* `model` and `problem` must stay where they are while the result is in use. */
struct tile_model wave_model_init(struct wave_model *model, struct wave_problem *problem,
                                  const struct kernel_backend *backend);
void wave_model_free(struct wave_model *model);

#endif
