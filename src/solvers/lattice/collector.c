#include "src/solvers/lattice/collector.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/receivers.h"

#include <stdlib.h>
#include <string.h>

#define NO_RUN SIZE_MAX

void collector_open(struct collector *collector, struct levels *results,
                    const struct radio_plan *plan)
{
    const size_t receivers = results->gains ? results->roles.receiver_count : 0;
    *collector = (struct collector){
        results, plan, NO_RUN, allocate(receivers * RECEIVER_CORNERS, sizeof *collector->corners),
        allocate(results->views.echoes ? receivers : 0, sizeof *collector->samples)};
}

static void finish_echo(struct collector *collector, size_t receiver)
{
    struct levels *results = collector->results;
    const struct world *world = results->world;
    const struct station *to = &results->roles.receivers[receiver];
    sample_list *samples = &collector->samples[receiver];
    if (collector->shot < world->transmitter_count && to >= world->receivers) {
        const struct station *from = &world->transmitters[collector->shot];
        if (results_link(results, from, to).status == LINK_OK)
            results->views
                .echoes[collector->shot * world->receiver_count + (size_t)(to - world->receivers)] =
                echo_from(samples->items, samples->count, &collector->plan->grid, from->at_m,
                          to->at_m);
    }
    free(samples->items);
    *samples = (sample_list){0};
}

void collector_finish_shot(struct collector *collector)
{
    struct levels *results = collector->results;
    const struct site_roles *roles = &results->roles;
    if (collector->shot == NO_RUN)
        return;
    for (size_t i = 0; i < roles->receiver_count; i++) {
        results_put_link(results, collector->shot, i,
                         receivers_blend(results->world, &collector->plan->grid,
                                         &roles->receivers[i],
                                         &collector->corners[i * RECEIVER_CORNERS]));
        if (results->views.echoes)
            finish_echo(collector, i);
    }
    memset(collector->corners, 0,
           roles->receiver_count * RECEIVER_CORNERS * sizeof *collector->corners);
    collector->shot = NO_RUN;
}

static float loss_at_cell(const struct collector *collector, const struct probe_result *level,
                          const int cell[AXES])
{
    double point_m[AXES];
    grid_point(&collector->plan->grid, collector->results->world,
               (double[]){cell[X], cell[Y], cell[Z]}, point_m);
    return (float)results_loss_db(collector->results, level->sender, point_m, level->value);
}

static void take_slice_point(const struct collector *collector, const struct probe_result *level,
                             size_t point)
{
    const struct sampling *sampling = &collector->plan->sampling;
    const struct slice *slice = &sampling->slices.items[sampling->slices.count - 1];
    while (slice->first_point > point)
        slice--;
    int cell[AXES];
    slice_cell(slice, collector->results->world, &collector->plan->grid, point - slice->first_point,
               cell);
    collector->results->views.slices_db[point] = loss_at_cell(collector, level, cell);
}

static void take_sample(const struct collector *collector, size_t index, float value)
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
        const struct probe_result *level = (const struct probe_result *)items + i;
        const size_t index = level_index_of(level->target);
        if (collector->shot != level->sender)
            collector_finish_shot(collector);
        collector->shot = level->sender;
        switch (level_kind_of(level->target)) {
        case LEVEL_PIXEL:
            results_put_pixel(collector->results, level->sender, index, level->value);
            break;
        case LEVEL_CORNER:
            collector->corners[index] = level->value;
            break;
        case LEVEL_SLICE:
            take_slice_point(collector, level, index);
            break;
        case LEVEL_FRAME:
            collector->results->views.frames[index] = level->value.gain;
            break;
        case LEVEL_SAMPLE:
            take_sample(collector, index, level->value.gain);
            break;
        case LEVEL_FIELD:
            break;
        }
    }
}

/* Blocks of ranks do not overlap, so neither do the boxes around their points. */
static struct box field_extent(const struct cell_lattice *lattice, const probe_result_list *levels)
{
    struct box box = {{INT32_MAX, INT32_MAX, INT32_MAX}, {0}};
    for (size_t i = 0; i < levels->count; i++) {
        int at[AXES];
        if (level_kind_of(levels->items[i].target) != LEVEL_FIELD)
            continue;
        box_position(&lattice->points, (int64_t)level_index_of(levels->items[i].target), at);
        for (int axis = 0; axis < AXES; axis++) {
            box.from[axis] = min_int(box.from[axis], at[axis]);
            box.to[axis] = max_int(box.to[axis], at[axis] + 1);
        }
    }
    return box;
}

void collector_keep_field(struct collector *collector, probe_result_list *levels)
{
    const struct cell_lattice *lattice = &collector->plan->sampling.field;
    struct field_block block = {.points = field_extent(lattice, levels)};
    const struct box *box = &block.points;
    if (box->to[X] == 0)
        return;
    block.source = levels->items[0].sender;
    block.loss_db = allocate((size_t)box_volume(box), sizeof *block.loss_db);
    for (int64_t i = 0; i < box_volume(box); i++)
        block.loss_db[i] = NAN;
    size_t kept = 0;
    for (size_t i = 0; i < levels->count; i++) {
        const struct probe_result level = levels->items[i];
        if (level_kind_of(level.target) != LEVEL_FIELD) {
            levels->items[kept++] = level;
            continue;
        }
        int at[AXES], cell[AXES];
        box_position(&lattice->points, (int64_t)level_index_of(level.target), at);
        sampled_cell(lattice, &collector->plan->grid, level_index_of(level.target), cell);
        const size_t row =
            (size_t)(at[Z] - box->from[Z]) * box_length(box, Y) + at[Y] - box->from[Y];
        block.loss_db[row * box_length(box, X) + at[X] - box->from[X]] =
            loss_at_cell(collector, &level, cell);
    }
    levels->count = kept;
    LIST_ADD(&collector->results->views.field, block);
}

void collector_close(struct collector *collector)
{
    free(collector->corners);
    free(collector->samples);
}
