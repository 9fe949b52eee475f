/*
 * Adapts a user's stencil, as declared in include/ebbwave_tiles.h, to the model interface of the
 * tile scheduler.
 */
#ifndef SRC_RUNTIME_LIBRARY_STENCIL_MODEL_H
#define SRC_RUNTIME_LIBRARY_STENCIL_MODEL_H

#include "include/ebbwave_tiles.h"
#include "src/runtime/engine/tile_run.h"

struct stencil_model {
    struct ebb_stencil stencil;
    struct layout layout;
    const struct kernel_backend *backend;
};

/*
 * Lays out a model whose `stencil` is set, and returns its job. The job points into the model,
 * which must not move while the job is in use.
 */
struct tile_job stencil_job(struct stencil_model *model, const struct engine *engine);

#endif
