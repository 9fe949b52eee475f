/*
 * The samples are stored on a polar grid for each fan. A pixel is interpolated in power along the
 * two rays beside it, and then in decibels between them.
 */
#include "src/solvers/lattice/radials/join.h"

#include "src/solvers/lattice/grid_plan.h"

#include <stdlib.h>

struct fan_samples {
    size_t columns;
    struct level *rows;      /* [ray][column] */
    struct level *receivers; /* [receiver][side] */
};

void join_open(struct join *join)
{
    join->samples = allocate(join->fan_count, sizeof *join->samples);
    for (size_t i = 0; i < join->fan_count; i++) {
        const struct fan *fan = &join->fans[i];
        double longest_m = 0;
        FOR_EACH (const struct ray, ray, &fan->rays)
            longest_m = fmax(longest_m, ray->range_m);
        const size_t columns =
            fan->has_map ? (size_t)(longest_m / join->cell_m) + RADIAL_SENDER_COLUMN + 5 : 0;
        join->samples[i] =
            (struct fan_samples){columns, allocate(columns * fan->rays.count, sizeof(struct level)),
                                 allocate(2 * fan->receiver_count, sizeof(struct level))};
    }
}

void join_take(void *join, const void *items, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct radial_sample *sample = (const struct radial_sample *)items + i;
        const struct fan_samples *samples = &((struct join *)join)->samples[sample->fan];
        if (sample->is_receiver)
            samples->receivers[2 * (size_t)sample->index + sample->ray] = sample->value;
        else
            samples->rows[sample->ray * samples->columns + sample->index] = sample->value;
    }
}

/*
 * A ray that is under its floor still tells how dark the pixels beside it are, down to where its
 * tiles sleep. Taking it to be at the floor would lift those pixels.
 */
static double gain_of(struct level level)
{
    return fmax(level.gain, (double)level.floor / (PLANAR_SLEEP_MARGIN * PLANAR_SLEEP_MARGIN));
}

/* Interpolates in decibels, since in power one strong ray would fill the shadow beside it. */
static struct level across_rays(const struct level sides[2], double share)
{
    if (share == 0 || sides[1].floor == 0)
        return sides[0];
    if (sides[0].floor == 0)
        return sides[1];
    const double first = gain_of(sides[0]), second = gain_of(sides[1]);
    return (struct level){(float)(first * pow(second / first, share)),
                          (float)(sides[0].floor + share * (sides[1].floor - sides[0].floor))};
}

/* Interpolates in power, as between a receiver's corners. */
static struct level along_ray(const struct fan_samples *samples, size_t ray, double column)
{
    if (column + 1 >= (double)samples->columns)
        return (struct level){0};
    const struct level *pair = &samples->rows[ray * samples->columns + (size_t)column];
    const float share = (float)(column - floor(column));
    if (pair[1].floor == 0)
        return pair[0];
    return (struct level){pair[0].gain + share * (pair[1].gain - pair[0].gain),
                          pair[0].floor + share * (pair[1].floor - pair[0].floor)};
}

static void interpolate_map(const struct join *join, size_t index, struct levels *levels,
                            size_t run)
{
    const struct fan *fan = &join->fans[index];
    for (size_t pixel = 0; pixel < pixels_count(&levels->plan->pixels); pixel++) {
        double point_m[2];
        pixels_point(&levels->plan->pixels, pixel, point_m);
        if (!world_is_mapped(fan->world, point_m))
            continue;
        const struct ray_bracket bracket = fan_find(fan, point_m);
        const double column = RADIAL_SENDER_COLUMN + fan_range_m(fan, point_m) / join->cell_m;
        const struct level sides[2] = {along_ray(&join->samples[index], bracket.rays[0], column),
                                       along_ray(&join->samples[index], bracket.rays[1], column)};
        levels_put_pixel(levels, run, pixel, across_rays(sides, bracket.share));
    }
}

void join_close(struct join *join, struct levels *levels, size_t first_run)
{
    for (size_t i = 0; i < join->fan_count; i++) {
        const struct fan *fan = &join->fans[i];
        if (fan->has_map)
            interpolate_map(join, i, levels, first_run + i);
        for (size_t receiver = 0; receiver < fan->receiver_count; receiver++)
            levels_put_link(levels, first_run + i, receiver,
                            across_rays(&join->samples[i].receivers[2 * receiver],
                                        fan->brackets[receiver].share));
        free(join->samples[i].rows);
        free(join->samples[i].receivers);
    }
    free(join->samples);
}
