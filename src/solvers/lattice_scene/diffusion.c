/*
 * The scheduler's callbacks around the kernel of kernels/diffusion.c. A tile near a region's edge
 * stores a conductance for each link, and any other tile one value. Sides that face a sleeping tile
 * are closed, so that the total is conserved.
 */
#include "src/solvers/lattice_scene/diffusion.h"

#include "base/numbers.h"
#include "src/solvers/wave/trace.h"
#include "sync/tiles/rollback/saved_level.h"

#include <assert.h>
#include <stdlib.h>

/*
 * At first the front is fast enough to reach a sleeping tile round a corner. So for this many
 * steps, all tiles that it may have reached stay awake.
 */
enum { FAST_FRONT_STEPS = 32 };

/* A tile is one block from the pool: this struct, followed by its conductances if it has any. */
struct diffusing_tile {
    struct tile_data data;
    struct diffusion_tile kernel;
    unsigned open_sides; /* at a fixed boundary, beyond which the value is zero */
    int origin[AXES];
    struct cell_index traces;
};

static struct tile_lifetime lifetime(void *self, const struct box *cells)
{
    const struct wave_medium *medium = &((const struct diffusion *)self)->problem->medium;
    return medium->lifetime(medium->scene, cells);
}

/* Two half cells in series give the harmonic mean. Conservation needs it symmetric to the bit. */
static float conductance(double a, double b)
{
    return a == b ? (float)a : (float)(2 * (a * b) / (a + b));
}

static void fill_conductances(const struct diffusion *model, const struct box *cells,
                              float *conductances)
{
    for (int64_t i = 0; i < box_volume(cells); i++) {
        int at[AXES];
        box_position(cells, i, at);
        const ptrdiff_t offset = offset_in_tile(model->problem, cells->from, at);
        const ptrdiff_t lane = offset % CHUNK_CELLS;
        const double own = lattice_cell(model->scene, at).coefficient;
        for (ptrdiff_t side = 0; side < SIDES; side++) {
            int beside[AXES] = {at[X], at[Y], at[Z]};
            beside[side / 2] += side & 1 ? 1 : -1;
            conductances[(offset - lane) * SIDES + side * CHUNK_CELLS + lane] =
                conductance(own, lattice_cell(model->scene, beside).coefficient);
        }
    }
}

static struct tile_data *wake(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start)
{
    const struct diffusion *model = self;
    const struct layout *layout = &model->problem->layout;
    const uint32_t level_bytes = saved_level_bytes(layout->tile_size, box_length(cells, Z));
    const bool varies = lattice_varies_near(model->scene, cells);
    const size_t head = round_up_size(sizeof(struct diffusing_tile), CHUNK_BYTES),
                 bytes = head + (varies ? (size_t)SIDES * level_bytes : 0);
    struct diffusing_tile *tile = pool_alloc(pool, bytes);
    if (!tile)
        return NULL;
    float *conductances = varies ? (float *)tile + head / sizeof(float) : NULL;
    *tile = (struct diffusing_tile){
        {bytes, (uint32_t)box_volume(cells), level_bytes},
        {(float)lattice_cell(model->scene, cells->from).coefficient, conductances, 0},
        .origin = {cells->from[X], cells->from[Y], cells->from[Z]},
        .traces = cell_index_find(&model->traces, layout, cells->from)};
    for (int axis = 0; axis < AXES && model->scene->boundary == BOUNDARY_FIXED; axis++)
        tile->open_sides |=
            ((cells->from[axis] == 0) | (unsigned)(cells->to[axis] == layout->cells[axis]) << 1)
            << 2 * axis;
    if (varies)
        fill_conductances(model, cells, conductances);
    const struct cell_index source_terms =
        cell_index_find(&model->source_terms, layout, cells->from);
    for (size_t i = 0; start && i < source_terms.count; i++) {
        const struct source_term *source_term =
            &model->problem->source_terms[source_terms.entries[i].item];
        start[offset_in_tile(model->problem, cells->from, source_term->cell)] +=
            source_term->amount;
    }
    if (start)
        traces_record(model->problem, &tile->traces, tile->origin, start, 0);
    return &tile->data;
}

static bool step_tile(void *self, struct tile_data *data, const struct tile_step *step)
{
    const struct diffusion *model = self;
    struct diffusing_tile *tile = (struct diffusing_tile *)data;
    const struct tile_view *view = &step->view;
    saved_level_keep(step);
    if (step->is_catch_up) /* its neighbours saw it asleep, so nothing flowed in */
        return false;
    tile->kernel.closed = tile_inactive_sides(view) & ~tile->open_sides;
    model->backend->diffuse(view, &tile->kernel, step->step);
    if (!step->is_ghost)
        traces_record(model->problem, &tile->traces, tile->origin, view->other, step->step + 1);
    return step->reports_activity &&
           (step->step < FAST_FRONT_STEPS ||
            model->backend->peak(view->other, level_cells(view->footprint, view->size[Z])) >=
                model->problem->sleep_threshold);
}

static void undo(void *self, struct tile_data *data, const struct tile_step *step, bool is_last)
{
    (void)is_last;
    const struct diffusion *model = self;
    const struct diffusing_tile *tile = (const struct diffusing_tile *)data;
    if (!step->is_ghost)
        traces_record(model->problem, &tile->traces, tile->origin, NULL, step->step + 1);
    saved_level_restore(step);
}

struct tile_job diffusion_job(struct diffusion *model, const struct lattice_scene *scene,
                              const struct wave_problem *problem,
                              const struct kernel_backend *backend)
{
    assert(scene->diffuses);
    const struct layout *layout = &problem->layout;
    *model = (struct diffusion){
        scene, problem, backend,
        cell_index_build(layout, problem->source_terms, problem->source_term_count,
                         sizeof(struct source_term)),
        cell_index_build(layout, problem->traces, problem->trace_count, sizeof(struct trace))};
    return (struct tile_job){.layout = layout,
                             .model = {.self = model,
                                       .lifetime = lifetime,
                                       .wake = wake,
                                       .step = step_tile,
                                       .undo = undo},
                             .steps = problem->steps,
                             .sleeps = problem->sleep_threshold > 0,
                             .even_load = problem->even_load};
}

void diffusion_free(struct diffusion *model)
{
    free(model->source_terms.entries);
    free(model->traces.entries);
}
