#include "src/radio/results/intake.h"

#include "base/numbers.h"
#include "src/radio/shot/listeners.h"

#include <stdlib.h>
#include <string.h>

#define NO_SHOT SIZE_MAX

void intake_open(struct intake *intake, struct radio_results *results,
                 const struct radio_plan *plan)
{
    const size_t listeners = results->gains ? results->roster.listener_count : 0;
    *intake = (struct intake){
        results, plan, NO_SHOT, allocate(listeners * LISTENER_CORNERS, sizeof *intake->corners),
        allocate(results->views.echoes ? listeners : 0, sizeof *intake->samples)};
}

static void finish_echo(struct intake *intake, size_t listener)
{
    struct radio_results *results = intake->results;
    const struct world *world = results->world;
    const struct station *to = &results->roster.listeners[listener];
    sample_list *samples = &intake->samples[listener];
    if (intake->shot < world->transmitter_count && to >= world->receivers) {
        const struct station *from = &world->transmitters[intake->shot];
        if (results_link(results, from, to).status == LINK_OK)
            results->views
                .echoes[intake->shot * world->receiver_count + (size_t)(to - world->receivers)] =
                echo_from(samples->items, samples->count, &intake->plan->grid, from->at_m,
                          to->at_m);
    }
    free(samples->items);
    *samples = (sample_list){0};
}

void intake_finish_shot(struct intake *intake)
{
    struct radio_results *results = intake->results;
    const struct roster *roster = &results->roster;
    if (intake->shot == NO_SHOT)
        return;
    for (size_t i = 0; i < roster->listener_count; i++) {
        results_put_link(results, intake->shot, i,
                         listeners_blend(results->world, &intake->plan->grid, &roster->listeners[i],
                                         &intake->corners[i * LISTENER_CORNERS]));
        if (results->views.echoes)
            finish_echo(intake, i);
    }
    memset(intake->corners, 0, roster->listener_count * LISTENER_CORNERS * sizeof *intake->corners);
    intake->shot = NO_SHOT;
}

static float loss_at_cell(const struct intake *intake, const struct level *level,
                          const int cell[AXES])
{
    double point_m[AXES];
    grid_point(&intake->plan->grid, intake->results->world, (double[]){cell[X], cell[Y], cell[Z]},
               point_m);
    return (float)results_loss_db(intake->results, level->sender, point_m, level->value);
}

static void take_slice_point(const struct intake *intake, const struct level *level, size_t point)
{
    const struct sampling *sampling = &intake->plan->sampling;
    const struct slice *slice = &sampling->slices.items[sampling->slices.count - 1];
    while (slice->first_point > point)
        slice--;
    int cell[AXES];
    slice_cell(slice, intake->results->world, &intake->plan->grid, point - slice->first_point,
               cell);
    intake->results->views.slices_db[point] = loss_at_cell(intake, level, cell);
}

static void take_sample(const struct intake *intake, size_t index, float value)
{
    sample_list *samples = &intake->samples[index >> SAMPLE_STEP_BITS];
    const size_t step = index & (((size_t)1 << SAMPLE_STEP_BITS) - 1);
    while (samples->count <= step)
        LIST_ADD(samples, 0);
    samples->items[step] = value;
}

void intake_take(void *context, const void *items, size_t count)
{
    struct intake *intake = context;
    for (size_t i = 0; i < count; i++) {
        const struct level *level = (const struct level *)items + i;
        const size_t index = level_index_of(level->target);
        if (intake->shot != level->sender)
            intake_finish_shot(intake);
        intake->shot = level->sender;
        switch (level_kind_of(level->target)) {
        case LEVEL_PIXEL:
            results_put_pixel(intake->results, level->sender, index, level->value);
            break;
        case LEVEL_CORNER:
            intake->corners[index] = level->value;
            break;
        case LEVEL_SLICE:
            take_slice_point(intake, level, index);
            break;
        case LEVEL_FRAME:
            intake->results->views.frames[index] = level->value.gain;
            break;
        case LEVEL_SAMPLE:
            take_sample(intake, index, level->value.gain);
            break;
        case LEVEL_FIELD:
            break;
        }
    }
}

/* Blocks of ranks do not overlap, so neither do the boxes around their points. */
static struct box field_extent(const struct cell_lattice *lattice, const level_list *levels)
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

void intake_keep_field(struct intake *intake, level_list *levels)
{
    const struct cell_lattice *lattice = &intake->plan->sampling.field;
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
        const struct level level = levels->items[i];
        if (level_kind_of(level.target) != LEVEL_FIELD) {
            levels->items[kept++] = level;
            continue;
        }
        int at[AXES], cell[AXES];
        box_position(&lattice->points, (int64_t)level_index_of(level.target), at);
        sampled_cell(lattice, &intake->plan->grid, level_index_of(level.target), cell);
        const size_t row =
            (size_t)(at[Z] - box->from[Z]) * box_length(box, Y) + at[Y] - box->from[Y];
        block.loss_db[row * box_length(box, X) + at[X] - box->from[X]] =
            loss_at_cell(intake, &level, cell);
    }
    levels->count = kept;
    LIST_ADD(&intake->results->views.field, block);
}

void intake_close(struct intake *intake)
{
    free(intake->corners);
    free(intake->samples);
}
