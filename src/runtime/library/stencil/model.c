/*
 * The tile scheduler's callbacks for a user's stencil. A stencil with an undo() is rolled back by
 * reverse computation. For any other, each speculative step saves the time level that it
 * overwrites.
 */
#include "src/runtime/library/stencil/model.h"

#include "sync/tiles/rollback/saved_level.h"

#include <assert.h>

_Static_assert((int)EBB_CHUNK_CELLS == (int)CHUNK_CELLS,
               "the public header describes the tiles' layout");

struct stencil_tile {
    struct tile_data data;
    int origin[AXES];
};

static struct tile_lifetime lifetime(void *self, const struct box *cells)
{
    (void)self, (void)cells;
    return (struct tile_lifetime){0, STEP_NEVER};
}

static struct tile_data *wake(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start)
{
    const struct stencil_model *model = self;
    const int *footprint = model->layout.tile_size, *from = cells->from;
    struct stencil_tile *tile = pool_alloc(pool, sizeof *tile);
    if (!tile)
        return NULL;
    const uint32_t log_bytes =
        model->stencil.undo ? 0 : saved_level_bytes(footprint, box_length(cells, Z));
    *tile = (struct stencil_tile){{sizeof *tile, (uint32_t)box_volume(cells), log_bytes},
                                  {from[X], from[Y], from[Z]}};
    for (int64_t i = 0; start && i < box_volume(cells); i++) {
        int at[AXES];
        box_position(cells, i, at);
        start[cell_offset(footprint, at[X] - from[X], at[Y] - from[Y], at[Z] - from[Z])] =
            model->stencil.start(at[X], at[Y], at[Z]);
    }
    return &tile->data;
}

static struct ebb_tile public_tile(const struct tile_data *data, const struct tile_step *step)
{
    struct ebb_tile tile = {.now = step->view.now, .other = step->view.other, .step = step->step};
    memcpy(tile.sides, step->view.sides, sizeof tile.sides);
    memcpy(tile.origin, ((const struct stencil_tile *)data)->origin, sizeof tile.origin);
    memcpy(tile.size, step->view.size, sizeof tile.size);
    memcpy(tile.footprint, step->view.footprint, sizeof tile.footprint);
    return tile;
}

static bool step_tile(void *self, struct tile_data *data, const struct tile_step *step)
{
    const struct stencil_model *model = self;
    const struct ebb_tile tile = public_tile(data, step);
    saved_level_keep(step);
    model->stencil.step(&tile);
    return step->reports_activity &&
           model->backend->peak(tile.other, level_cells(tile.footprint, tile.size[Z])) >=
               model->stencil.sleep_level;
}

static void undo(void *self, struct tile_data *data, const struct tile_step *step, bool is_last)
{
    (void)is_last;
    const struct stencil_model *model = self;
    const struct ebb_tile tile = public_tile(data, step);
    if (model->stencil.undo)
        model->stencil.undo(&tile);
    else
        saved_level_restore(step);
}

struct tile_job stencil_job(struct stencil_model *model, const struct engine *engine)
{
    assert(model->stencil.start && model->stencil.step);
    const struct ebb_stencil *stencil = &model->stencil;
    const bool sleeps = stencil->sleep_level > 0;
    model->layout = engine_layout(engine, stencil->size, stencil->is_periodic,
                                  sleeps ? TILING_FIXED : TILING_FREE);
    model->backend = engine->backend;
    return (struct tile_job){.layout = &model->layout,
                             .model = {.self = model,
                                       .lifetime = lifetime,
                                       .wake = wake,
                                       .step = step_tile,
                                       .undo = undo},
                             .steps = stencil->steps,
                             .sleeps = sleeps,
                             .even_load = !sleeps};
}
