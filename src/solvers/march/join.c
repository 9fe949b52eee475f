/*
 * Along a radial, powers are interpolated. Between radials it is their decibels, or one bright
 * radial would fill the shadow beside it. A value of 0 stands for none, as inside a building.
 */
#include "src/solvers/march/join.h"

#include <stdlib.h>

static struct level level_of(double gain)
{
    return (struct level){(float)gain, (float)pow(10, -MARCH_FLOOR_DB / 10)};
}

/* Where both rings beside a range are inside buildings, it takes the nearest one that is not. */
static double along_radial(const struct march_fan *fan, const float *values, size_t index,
                           double range_m)
{
    const struct radial *radial = &fan->radials.items[index];
    const double at = fmin(range_m / fan->ring_m, radial->rings - 1.001);
    if (at < 0)
        return 0;
    const float *rings = values + radial->first_ring;
    const int before = (int)at;
    if (rings[before] > 0 && rings[before + 1] > 0)
        return rings[before] + (at - before) * (rings[before + 1] - rings[before]);
    for (int away = 0; away <= before || before + 1 + away < radial->rings; away++) {
        if (before + 1 + away < radial->rings && rings[before + 1 + away] > 0)
            return rings[before + 1 + away];
        if (away <= before && rings[before - away] > 0)
            return rings[before - away];
    }
    return 0;
}

static void join_pixel(const struct march_fan *fan, const float *values, struct levels *levels,
                       size_t run, size_t pixel)
{
    const struct world *world = levels->world;
    double point_m[AXES];
    levels_pixel_point(levels, pixel, point_m);
    if (!world_is_mapped(world, point_m) || clutter_building_around(world->clutter, point_m))
        return;
    const struct radial_pair pair = fan_locate(fan, point_m);
    const double first = along_radial(fan, values, pair.radials[0], pair.range_m),
                 second = along_radial(fan, values, pair.radials[1], pair.range_m);
    const double gain =
        first > 0 && second > 0 ? first * pow(second / first, pair.share) : first + second;
    levels_put_pixel(levels, run, pixel, level_of(gain));
}

static void join_links(const struct march_fan *fan, const float *values, struct levels *levels,
                       size_t run)
{
    const size_t receivers = fan->plan->roles.receiver_count;
    double *logarithms = allocate(receivers, sizeof *logarithms);
    for (size_t i = 0; i < fan->links.count; i++)
        logarithms[fan->links.items[i].receiver] +=
            fan->links.items[i].share * log(fmax(values[fan->first_link_value + i], 1e-30));
    for (size_t i = 0; i < fan->links.count; i++)
        levels_put_link(levels, run, fan->links.items[i].receiver,
                        level_of(exp(logarithms[fan->links.items[i].receiver])));
    free(logarithms);
}

static void join_slice(const struct slice *slice, const float *values, struct levels *levels)
{
    const double length_m = slice->columns[slice->column_count - 1].distance_m;
    for (size_t point = 0; point < slice_points(slice); point++) {
        const struct slice_column *column = &slice->columns[point / (size_t)slice->row_count];
        double point_m[AXES] = {[Z] = column->bottom_m +
                                      (double)(point % (size_t)slice->row_count) * slice->row_m};
        for (int axis = X; axis <= Y; axis++)
            point_m[axis] = slice->from_m[axis] + column->distance_m / length_m *
                                                      (slice->to_m[axis] - slice->from_m[axis]);
        if (values[slice->first_point + point] > 0)
            levels->views.slices_db[slice->first_point + point] = (float)levels_loss_db(
                levels, slice->transmitter, point_m, level_of(values[slice->first_point + point]));
    }
}

void join_fan(const struct march_fan *fan, const float *values, struct levels *levels, size_t run)
{
    const size_t pixels = fan->ring_m > 0 ? pixels_count(&fan->plan->pixels) : 0;
#pragma omp parallel for schedule(dynamic, 4096)
    for (size_t pixel = 0; pixel < pixels; pixel++)
        join_pixel(fan, values, levels, run, pixel);
    join_links(fan, values, levels, run);
    for (size_t i = 0;
         fan->value_count > fan->first_slice_value && i < fan->plan->views.slices.count; i++)
        join_slice(&fan->plan->views.slices.items[i], values + fan->first_slice_value, levels);
}
