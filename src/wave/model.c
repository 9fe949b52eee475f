#include "src/wave/model.h"

#include "base/numbers.h"
#include "src/support/memory.h"
#include "src/wave/spans.h"

#include <stdlib.h>
#include <string.h>

/* Where tiles never sleep, this is how often the field is checked against FIELD_LIMIT. */
enum { GUARD_STEPS = 8 };

/* One block from the pool: this, the spans, the taps, then coefficients and absorber memory. */
struct wave_tile {
    struct tile_data data;
    int last_kick_step, tap_count;
    struct kernel_tile kernel;
    struct meter_tap *taps;
    struct cell_index traces, kicks;
    struct kernel_span spans[];
};

static ptrdiff_t offset_in_tile(const struct wave_problem *problem, const struct wave_tile *tile,
                                const int cell[AXES])
{
    const int *origin = tile->kernel.origin;
    return cell_offset(problem->layout.tile_size, cell[X] - origin[X], cell[Y] - origin[Y],
                       cell[Z] - origin[Z]);
}

/* Applies the kicks to a level that has just been made, then records it. */
static void finish_level(const struct wave_problem *problem, const struct wave_tile *tile,
                         int32_t *level, int step)
{
    for (size_t i = 0; step <= tile->last_kick_step && i < tile->kicks.count; i++) {
        const struct kick *kick = &problem->kicks[tile->kicks.entries[i].item];
        int32_t *cell = level + offset_in_tile(problem, tile, kick->cell);
        if (kick->step == step)
            *cell = (int32_t)((uint32_t)*cell + (uint32_t)kick->amount);
    }
    for (size_t i = 0; i < tile->traces.count; i++) {
        const struct trace *trace = &problem->traces[tile->traces.entries[i].item];
        trace->values[step] = level[offset_in_tile(problem, tile, trace->cell)];
    }
}

static struct tile_life life(void *self, const struct box *cells)
{
    const struct wave_medium *medium = &((struct wave_model *)self)->problem->medium;
    return medium->life(medium->scene, cells);
}

static void attach_instruments(const struct wave_model *model, struct wave_tile *tile,
                               const struct box *cells, struct cell_index meters)
{
    const struct wave_problem *problem = model->problem;
    tile->traces = cell_index_find(&model->traces, &problem->layout, cells->from);
    tile->kicks = cell_index_find(&model->kicks, &problem->layout, cells->from);
    tile->last_kick_step = -1;
    for (size_t i = 0; i < tile->kicks.count; i++)
        tile->last_kick_step =
            max_int(tile->last_kick_step, problem->kicks[tile->kicks.entries[i].item].step);
    for (size_t i = 0; i < meters.count; i++)
        tile->taps[tile->tap_count++] = meter_tap_for(&problem->meters[meters.entries[i].item],
                                                      cells, problem->layout.tile_size);
}

static bool is_plain(const struct wave_model *model, const struct span_plan *plan,
                     const struct box *cells)
{
    const struct layout *layout = &model->problem->layout;
    const struct kernel_span *span = plan->spans;
    return model->plain && plan->count == 1 && plan->bytes == 0 && span->from == 0 &&
           span->to == model->plain->spans[0].to &&
           cell_index_find(&model->kicks, layout, cells->from).count == 0 &&
           cell_index_find(&model->traces, layout, cells->from).count == 0;
}

static struct tile_data *wake(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start)
{
    const struct wave_model *model = self;
    const struct wave_problem *problem = model->problem;
    struct span_plan plan;
    spans_plan(&plan, problem, cells);
    struct cell_index meters = cell_index_find(&model->meters, &problem->layout, cells->from);
    if (meters.count == 0 && is_plain(model, &plan, cells))
        return &model->plain->data;

    size_t span_bytes = (size_t)plan.count * sizeof *plan.spans;
    size_t head = sizeof(struct wave_tile) + span_bytes + meters.count * sizeof(struct meter_tap);
    head += -head % CHUNK_BYTES;
    struct wave_tile *tile = pool_take(pool, head + plan.bytes);
    if (!tile)
        return NULL;

    tile->data.bytes = head + plan.bytes;
    tile->data.live_cells = spans_fill(&plan, problem, cells, (float *)tile + head / sizeof(float));
    memcpy(tile->spans, plan.spans, span_bytes);
    tile->kernel = (struct kernel_tile){
        {cells->from[X], cells->from[Y], cells->from[Z]}, plan.count, tile->spans, model->absorber};
    tile->taps = (struct meter_tap *)(tile->spans + plan.count);
    attach_instruments(model, tile, cells, meters);
    if (start)
        finish_level(problem, tile, start, 0);
    return &tile->data;
}

static uint32_t checked_peak(struct wave_model *model, const int32_t *level, size_t cells)
{
    uint32_t peak = model->backend->peak(level, cells);
    if (peak > FIELD_LIMIT)
        atomic_store_explicit(&model->overflowed, true, memory_order_relaxed);
    return peak;
}

static bool is_guard_step(const struct wave_problem *problem, int step)
{
    return problem->may_overflow && !problem->sleep_level && step % GUARD_STEPS == 0;
}

static bool step_tile(void *self, struct tile_data *data, const struct tile_view *view, int step,
                      bool listen)
{
    struct wave_model *model = self;
    const struct wave_problem *problem = model->problem;
    struct wave_tile *tile = (struct wave_tile *)data;
    kernel_forward(model->backend, view, &tile->kernel, NULL);
    finish_level(problem, tile, view->other, step + 1);
    if (tile->tap_count)
        meter_listen(tile->taps, tile->tap_count, view, step, problem->omega, problem->fade_steps);

    if (!listen && !is_guard_step(problem, step))
        return false;
    uint32_t peak = checked_peak(model, view->other, level_cells(view->footprint, view->size[Z]));
    return peak > problem->sleep_level || step < tile->last_kick_step;
}

static void step_columns(void *self, const struct column_run *run, int step)
{
    struct wave_model *model = self;
    model->backend->step_columns(run);
    for (int i = 0; is_guard_step(model->problem, step) && i < run->count; i++)
        checked_peak(model, run->columns[i].other, (size_t)round_up(run->height, CHUNK_CELLS));
}

static struct wave_tile *make_plain(int height)
{
    struct wave_tile *plain = allocate(1, sizeof *plain + sizeof *plain->spans);
    float *none = (float *)(plain->spans + 1);
    plain->data.live_cells = (uint32_t)height;
    plain->last_kick_step = -1;
    plain->kernel = (struct kernel_tile){.span_count = 1, .spans = plain->spans};
    plain->spans[0] = (struct kernel_span){0, height, MEDIUM_UNIFORM, 0, none, none};
    return plain;
}

struct tile_model wave_model_init(struct wave_model *model, const struct wave_problem *problem,
                                  const struct kernel_backend *backend)
{
    const struct layout *layout = &problem->layout;
    *model = (struct wave_model){
        .problem = problem,
        .backend = backend,
        .kicks = cell_index_build(layout, problem->kicks, problem->kick_count, sizeof(struct kick)),
        .traces =
            cell_index_build(layout, problem->traces, problem->trace_count, sizeof(struct trace)),
        .meters =
            cell_index_build(layout, problem->meters, problem->meter_count, sizeof(struct meter)),
    };
    for (int axis = 0; axis < AXES; axis++) {
        unsigned ends = problem->absorbing_sides >> 2 * axis;
        absorber_profile_init(&model->absorber[axis], layout->cells[axis], ends & 1, ends & 2,
                              problem->omega);
        allocated(model->absorber[axis].link_keep);
    }
    if (layout->tile_size[X] == 1 && layout->tile_size[Y] == 1 && !problem->sleep_level)
        model->plain = make_plain(min_int(layout->tile_size[Z], layout->cells[Z]));
    return (struct tile_model){model,       life, wake, step_tile, (struct tile_data *)model->plain,
                               step_columns};
}

void wave_model_free(struct wave_model *model)
{
    for (int axis = 0; axis < AXES; axis++)
        absorber_profile_free(&model->absorber[axis]);
    free(model->plain);
    free(model->kicks.entries);
    free(model->traces.entries);
    free(model->meters.entries);
}
