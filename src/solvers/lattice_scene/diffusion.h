/*
 * A lattice scene with `equation: diffusion`, as a model for the tile scheduler. Diffusion is
 * unstable when run backwards, so an uncommitted step saves the time level that it overwrites.
 */
#ifndef SRC_SOLVERS_LATTICE_SCENE_DIFFUSION_H
#define SRC_SOLVERS_LATTICE_SCENE_DIFFUSION_H

#include "src/runtime/engine/tile_run.h"
#include "src/solvers/lattice_scene/regions.h"
#include "src/solvers/wave/cell_index.h"

/*
 * Of the problem, the model uses the layout, the tiles' lifetimes, the source terms, the traces and
 * the sleep threshold.
 */
struct diffusion {
    const struct lattice_scene *scene;
    const struct wave_problem *problem;
    const struct kernel_backend *backend;
    struct cell_index source_terms, traces;
};

/*
 * Sets up the model and returns its job. The model must stay where it is while the job is in use,
 * and then needs diffusion_free().
 */
struct tile_job diffusion_job(struct diffusion *model, const struct lattice_scene *scene,
                              const struct wave_problem *problem,
                              const struct kernel_backend *backend);
void diffusion_free(struct diffusion *model);

#endif
