/*
 * Pixels, slices and frames are stored as they arrive. A receiver's corners and its time
 * samples may come from different ranks, so they are buffered until the run is complete. So are the
 * columns of a coarse grid, between which the pixels are interpolated as receivers are, and those
 * of a town, so that all threads share the work of correcting them.
 */
#include "src/solvers/lattice/collector.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/impulse_response.h"
#include "src/solvers/lattice/run/receivers.h"

#include <stdlib.h>
#include <string.h>

#define NO_RUN SIZE_MAX

static size_t column_count(const struct grid *grid)
{
    return (size_t)box_length(&grid->inner, X) * (size_t)box_length(&grid->inner, Y);
}

void collector_open(struct collector *collector, struct levels *levels, const struct grid *grid)
{
    const size_t receivers = levels->gains ? levels->plan->roles.receiver_count : 0;
    *collector = (struct collector){
        levels,
        grid,
        allocate(levels->plan->roles.runs, sizeof(bool)),
        NO_RUN,
        .corners = allocate(receivers * receivers_corner_count(grid), sizeof *collector->corners),
        .samples = allocate(levels->views.echoes ? receivers : 0, sizeof *collector->samples)};
    if (levels->gains && levels->world->has_map && (grid->is_coarse || levels->town))
        collector->columns = allocate(column_count(grid), sizeof *collector->columns);
}

static struct level level_at(const struct collector *collector, const double point_m[2])
{
    const struct box *inner = &collector->grid->inner;
    const struct corners corners = receivers_corners(collector->grid, point_m);
    struct level levels[MAX_CORNERS] = {0};
    for (int i = 0; i < corners.count; i++) {
        const int x = corners.columns[i][X], y = corners.columns[i][Y];
        if (box_contains(inner, (int[]){x, y, inner->from[Z]}))
            levels[i] = collector->columns[(size_t)(inner->to[Y] - 1 - y) * box_length(inner, X) +
                                           x - inner->from[X]];
    }
    return receivers_interpolate(&corners, levels);
}

static void finish_map(struct collector *collector)
{
    struct levels *levels = collector->levels;
    const struct pixels *pixels = &levels->plan->pixels;
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t pixel = 0; pixel < pixels_count(pixels); pixel++) {
        double point_m[2];
        pixels_point(pixels, pixel, point_m);
        if (!collector->grid->is_coarse)
            levels_put_pixel(levels, collector->run, pixel, collector->columns[pixel]);
        else if (world_is_mapped(levels->world, point_m))
            levels_put_pixel(levels, collector->run, pixel, level_at(collector, point_m));
    }
    memset(collector->columns, 0, column_count(collector->grid) * sizeof *collector->columns);
    collector->has_columns = false;
}

static void finish_echo(struct collector *collector, size_t receiver)
{
    struct levels *levels = collector->levels;
    const struct world *world = levels->world;
    const struct station *to = &levels->plan->roles.receivers[receiver];
    sample_list *samples = &collector->samples[receiver];
    if (collector->run < world->transmitter_count && to >= world->receivers) {
        const struct station *from = &world->transmitters[collector->run];
        if (levels_link(levels, from, to).status == LINK_OK)
            levels->views
                .echoes[collector->run * world->receiver_count + (size_t)(to - world->receivers)] =
                impulse_response_extract(samples->items, samples->count, collector->grid,
                                         from->at_m, to->at_m);
    }
    free(samples->items);
    *samples = (sample_list){0};
}

void collector_finish_run(struct collector *collector)
{
    struct levels *levels = collector->levels;
    const struct site_roles *roles = &levels->plan->roles;
    if (collector->run == NO_RUN)
        return;
    if (collector->has_columns)
        finish_map(collector);
    for (size_t i = 0; i < roles->receiver_count; i++) {
        const struct corners corners = receivers_corners(collector->grid, roles->receivers[i].at_m);
        levels_put_link(levels, collector->run, i,
                        receivers_interpolate(&corners, &collector->corners[i * corners.count]));
        if (levels->views.echoes)
            finish_echo(collector, i);
    }
    memset(collector->corners, 0,
           roles->receiver_count * receivers_corner_count(collector->grid) *
               sizeof *collector->corners);
    collector->run = NO_RUN;
}

static float loss_at_cell(const struct collector *collector, const struct probe_result *result,
                          const int cell[AXES])
{
    double point_m[AXES];
    grid_point(collector->grid, collector->levels->world, (double[]){cell[X], cell[Y], cell[Z]},
               point_m);
    return (float)levels_loss_db(collector->levels, result->sender, point_m, result->value);
}

static void store_pixel(struct collector *collector, const struct probe_result *result,
                        size_t index)
{
    if (!collector->columns) {
        levels_put_pixel(collector->levels, result->sender, index, result->value);
        return;
    }
    collector->columns[index] = result->value;
    collector->has_columns = true;
}

static void store_slice_point(const struct collector *collector, const struct probe_result *result,
                              size_t point)
{
    const struct view_plan *views = &collector->levels->plan->views;
    const struct slice *slice = &views->slices.items[views->slices.count - 1];
    while (slice->first_point > point)
        slice--;
    int cell[AXES];
    slice_cell(slice, collector->levels->world, collector->grid, point - slice->first_point, cell);
    collector->levels->views.slices_db[point] = loss_at_cell(collector, result, cell);
}

static void store_sample(const struct collector *collector, size_t index, float value)
{
    sample_list *samples = &collector->samples[index >> SAMPLE_STEP_BITS];
    const size_t step = index & (((size_t)1 << SAMPLE_STEP_BITS) - 1);
    while (samples->count <= step)
        LIST_ADD(samples, 0);
    samples->items[step] = value;
}

void collector_take(void *context, const void *items, size_t count)
{
    struct collector *collector = context;
    for (size_t i = 0; i < count; i++) {
        const struct probe_result *result = (const struct probe_result *)items + i;
        const size_t index = target_index_of(result->target);
        if (collector->run != result->sender)
            collector_finish_run(collector);
        collector->run = result->sender;
        collector->has_results[collector->run] = true;
        switch (target_kind_of(result->target)) {
        case TARGET_PIXEL:
            store_pixel(collector, result, index);
            break;
        case TARGET_CORNER:
            collector->corners[index] = result->value;
            break;
        case TARGET_SLICE:
            store_slice_point(collector, result, index);
            break;
        case TARGET_FRAME:
            collector->levels->views.frames[index] = result->value.gain;
            break;
        case TARGET_SAMPLE:
            store_sample(collector, index, result->value.gain);
            break;
        case TARGET_FIELD:
            break;
        }
    }
}

/*
 * Returns the bounding box of this rank's field points. The ranks' blocks do not overlap, so
 * neither do these boxes.
 */
static struct box field_extent(const struct point_grid *field,
                               const probe_result_list *probe_results)
{
    struct box box = {{INT32_MAX, INT32_MAX, INT32_MAX}, {0}};
    for (size_t i = 0; i < probe_results->count; i++) {
        int at[AXES];
        if (target_kind_of(probe_results->items[i].target) != TARGET_FIELD)
            continue;
        box_position(&field->points, (int64_t)target_index_of(probe_results->items[i].target), at);
        for (int axis = 0; axis < AXES; axis++) {
            box.from[axis] = min_int(box.from[axis], at[axis]);
            box.to[axis] = max_int(box.to[axis], at[axis] + 1);
        }
    }
    return box;
}

void collector_keep_field(struct collector *collector, probe_result_list *probe_results)
{
    const struct point_grid *field = &collector->levels->plan->views.field;
    struct field_block block = {.points = field_extent(field, probe_results)};
    const struct box *box = &block.points;
    if (box->to[X] == 0)
        return;
    block.source = probe_results->items[0].sender;
    block.loss_db = allocate((size_t)box_volume(box), sizeof *block.loss_db);
    for (int64_t i = 0; i < box_volume(box); i++)
        block.loss_db[i] = NAN;
    size_t kept = 0;
    for (size_t i = 0; i < probe_results->count; i++) {
        const struct probe_result result = probe_results->items[i];
        if (target_kind_of(result.target) != TARGET_FIELD) {
            probe_results->items[kept++] = result;
            continue;
        }
        int at[AXES], cell[AXES];
        box_position(&field->points, (int64_t)target_index_of(result.target), at);
        field_cell(field, collector->grid, target_index_of(result.target), cell);
        const size_t row =
            (size_t)(at[Z] - box->from[Z]) * box_length(box, Y) + at[Y] - box->from[Y];
        block.loss_db[row * box_length(box, X) + at[X] - box->from[X]] =
            loss_at_cell(collector, &result, cell);
    }
    probe_results->count = kept;
    LIST_ADD(&collector->levels->views.field, block);
}

void collector_close(struct collector *collector)
{
    free(collector->has_results);
    free(collector->columns);
    free(collector->corners);
    free(collector->samples);
}
