/*
 * A radial gets its path, its targets and its needs, and is then marched segment by segment.
 *
 * A terminal in or behind trees has a second place above the canopy. For a receiver that is a
 * second target, and for the sender a second march, so that the result is reciprocal.
 */
#include "src/solvers/march/radial.h"

#include "base/numbers.h"
#include "src/solvers/march/scatter.h"

#include <stdlib.h>

enum { MIN_PATH_POINTS = 256 };

/* Up to this step all angles are kept, and beyond it the band narrows as the step grows. */
static const double all_angles_step_m = 20, all_angles_sine = 0.75;

/* The sag that a chord may have grows with the shortest step, by this much a metre. */
static const double sag_a_metre = 0.004;

struct radial_run {
    const struct march_fan *fan;
    const struct radial *radial;
    struct march_workspace *workspace; /* NULL where the work is only counted */
    float *values;
    struct radial_path path;
    double source_height_m;
    bool is_from_above; /* the source is above the canopy */
    struct sender_view sender_view;
    LIST(struct target) targets;
    struct need *needs;
    struct march_work work;
};

struct accuracy accuracy_of(double step_m)
{
    const enum crests crests = step_m < all_angles_step_m   ? CRESTS_ALL
                               : step_m > all_angles_step_m ? CRESTS_NONE
                                                            : CRESTS_SHARP;
    return (struct accuracy){all_angles_sine * fmin(all_angles_step_m / step_m, 1),
                             sag_a_metre * step_m, step_m, crests};
}

/* The points of a path divide its rings by a power of two, so that steps end on the rings. */
static double path_spacing_m(const struct radial *radial)
{
    const double wanted_m = fmin(radial->step_m, fmax(radial->range_m, 1) / MIN_PATH_POINTS);
    return radial->ring_m > 0
               ? radial->ring_m / exp2(fmax(round(log2(radial->ring_m / wanted_m)), 0))
               : wanted_m;
}

/* Only the trees before a target scatter the sender's power towards it. */
static double source_weight(struct radial_run *run, double range_m)
{
    return run->is_from_above
               ? canopy_share_from(scatter_at_sender(&run->sender_view, &run->path, range_m),
                                   run->source_height_m)
               : 1;
}

static void add_target(struct radial_run *run, const struct path_point *place, struct target target)
{
    target.weight = source_weight(run, target.range_m);
    if (target.weight == 0)
        return;
    LIST_ADD(&run->targets, target);
    const struct canopy_scatter scatter = scatter_at_target(&run->path, place, &target);
    target.height_m = scatter.height_m;
    target.weight *= scatter.share;
    if (scatter.share > 0)
        LIST_ADD(&run->targets, target);
}

static float *value_at(const struct radial_run *run, size_t index)
{
    return run->values ? run->values + index : NULL;
}

/* Merges the rings and the links, which are each in the order of their ranges. */
static void list_targets(struct radial_run *run)
{
    const struct march_fan *fan = run->fan;
    const struct world *world = run->path.world;
    const struct radial *radial = run->radial;
    size_t link = radial->first_link;
    for (int ring = 0; ring <= radial->rings; ring++) {
        const double range_m = ring < radial->rings ? ring * fan->ring_m : INFINITY;
        for (; link < radial->first_link + radial->link_count &&
               fan->links.items[link].range_m < range_m;
             link++) {
            const struct station *receiver =
                &fan->plan->roles.receivers[fan->links.items[link].receiver];
            const struct path_point place = path_point_at(world, receiver->at_m);
            add_target(run, &place,
                       (struct target){fan->links.items[link].range_m, receiver->height_m,
                                       .result = value_at(run, fan->first_link_value + link)});
        }
        if (ring == radial->rings)
            break;
        const struct path_point *place = &run->path.points[path_index(&run->path, range_m)];
        if (!isinf(place->loss_db_m) || place->ground_m + world->scene->map_height_m > place->top_m)
            add_target(run, place,
                       (struct target){range_m, world->scene->map_height_m,
                                       .result = value_at(run, radial->first_ring + (size_t)ring)});
    }
}

/* Each column of the picture is a target at its top, so that the march holds all of it. */
static void list_picture_targets(struct radial_run *run)
{
    const struct slice *slice = run->radial->slice;
    const double *sender_m = run->fan->sender->at_m;
    const double start_m = hypot(slice->from_m[X] - sender_m[X], slice->from_m[Y] - sender_m[Y]);
    const bool runs_back = run->path.world->is_planar && cos(run->radial->angle) < 0;
    for (int i = 0; i < slice->column_count; i++) {
        const int column = runs_back ? slice->column_count - 1 - i : i;
        const double ring = round((slice->columns[column].distance_m - start_m) *
                                  (runs_back ? -1 : 1) / run->radial->ring_m),
                     range_m = ring * run->radial->ring_m;
        if (ring > 0 && range_m < (run->path.count - 0.999) * run->path.spacing_m)
            LIST_ADD(
                &run->targets,
                (struct target){range_m,
                                fmax(slice->altitudes_m[1] - path_ground_m(&run->path, range_m), 1),
                                source_weight(run, range_m),
                                value_at(run, run->fan->first_slice_value + slice->first_point +
                                                  (size_t)column * (size_t)slice->row_count),
                                .angular_distance = 0});
    }
}

static void march_source(struct radial_run *run)
{
    const struct radial_path *path = &run->path;
    const struct radial *radial = run->radial;
    const struct accuracy accuracy = accuracy_of(radial->step_m);
    const double source_m = path->points->ground_m + run->source_height_m;
    run->targets.count = 0;
    (radial->slice ? list_picture_targets : list_targets)(run);
    if (run->targets.count == 0)
        return;
    horizon_find(run->needs, path, source_m, accuracy.max_sine, run->targets.items,
                 run->targets.count);

    const struct segment_plan plan = {
        path, run->needs, &accuracy,
        radial->ring_m > 0 ? (int)lround(radial->ring_m / path->spacing_m) : path->count,
        run->source_height_m};
    struct stepper stepper = {run->workspace,
                              path,
                              run->needs,
                              &accuracy,
                              source_m,
                              run->targets.items,
                              run->targets.items + run->targets.count,
                              radial->slice};
    for (int point = 0; point < path->count - 1;) {
        const struct segment segment = segment_choose(&plan, point);
        if (run->workspace)
            stepper_run(&stepper, &segment);
        run->work.steps += (uint64_t)segment.steps;
        run->work.points += (uint64_t)segment.steps * (uint64_t)segment.window.size;
        run->work.tallest = max_int(run->work.tallest, segment.window.size);
        point += segment.steps * segment.stride;
    }
}

struct march_work radial_march(const struct march_fan *fan, const struct radial *radial,
                               struct march_workspace *workspace, float *values)
{
    const struct world *world = fan->plan->world;
    struct radial_run run = {
        fan,
        radial,
        workspace,
        values,
        path_make(world, fan->sender->at_m, radial->angle, radial->range_m, path_spacing_m(radial)),
        fan->sender->height_m,
        .sender_view.view = {world, fan->sender->height_m, .trees = {0}}};
    run.needs = allocate((size_t)run.path.count, sizeof *run.needs);
    march_source(&run);

    /* This look goes beyond the radial's end, so that no level depends on where that is. */
    const struct canopy_view view = canopy_look(world, fan->sender, radial->angle, INFINITY);
    const struct canopy_scatter scatter = canopy_view_scatter(&view);
    run.source_height_m = scatter.height_m;
    run.is_from_above = true;
    if (scatter.share > 0)
        march_source(&run);
    free(run.path.points);
    free(run.targets.items);
    free(run.needs);
    return run.work;
}
