#include "src/report/shading.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_BANDS = 10, SCALE_SAMPLES = 100000 };

const struct colour no_value_colour = {0.86, 0.86, 0.85};
static const struct colour sea_colour = {0.72, 0.82, 0.90}, obstacle_colour = {0.2, 0.2, 0.22};

static double pixel_power_dbm(const struct radio_job *job, size_t transmitter, size_t pixel)
{
    const struct world *world = &job->world;
    const size_t pixels = results_pixels(world, &job->plan.grid);
    const bool all = transmitter == PICTURE_STRONGEST;
    const size_t end = all ? world->scene->transmitters.count : transmitter + 1;
    double power_dbm = NAN;
    for (size_t i = all ? 0 : transmitter; i < end; i++)
        power_dbm = fmax(power_dbm, world->transmitters[i].site->power_dbm -
                                        job->results.map_db[i * pixels + pixel]);
    return power_dbm;
}

static int compare_doubles(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The few places beside a mast or in a null would otherwise use up the colours. */
struct level_scale shading_scale(const struct radio_job *job)
{
    const size_t pixels = results_pixels(&job->world, &job->plan.grid);
    LIST(double) powers = {0};
    for (size_t pixel = 0; pixel < pixels; pixel += pixels / SCALE_SAMPLES + 1) {
        double power_dbm = pixel_power_dbm(job, PICTURE_STRONGEST, pixel);
        if (!isnan(power_dbm))
            LIST_ADD(&powers, power_dbm);
    }
    if (powers.count == 0)
        return (struct level_scale){0};
    qsort(powers.items, powers.count, sizeof *powers.items, compare_doubles);
    const double low = powers.items[powers.count / 100];
    const double high = powers.items[powers.count - 1 - powers.count / 200];
    free(powers.items);

    static const double widths_db[] = {2, 3, 5, 10, 20};
    struct level_scale scale = {0};
    for (size_t i = 0; i < COUNT_OF(widths_db) && (i == 0 || scale.bands > MOST_BANDS); i++) {
        scale.band_db = widths_db[i];
        scale.lowest_dbm = floor(low / scale.band_db) * scale.band_db;
        scale.bands = max_int((int)ceil((high - scale.lowest_dbm) / scale.band_db), 2);
    }
    scale.bands = min_int(scale.bands, MOST_BANDS);
    return scale;
}

static struct colour blend(struct colour a, struct colour b, double share_of_b)
{
    return (struct colour){a.red + (b.red - a.red) * share_of_b,
                           a.green + (b.green - a.green) * share_of_b,
                           a.blue + (b.blue - a.blue) * share_of_b};
}

/* Lightness rises with the level, so the order survives grey print and colour blindness. */
struct colour shading_band_colour(const struct level_scale *scale, int band)
{
    static const struct colour stops[] = {{0.20, 0.16, 0.42}, {0.20, 0.38, 0.66},
                                          {0.13, 0.60, 0.64}, {0.42, 0.77, 0.45},
                                          {0.86, 0.87, 0.33}, {1.00, 0.96, 0.72}};
    const int last = (int)COUNT_OF(stops) - 1;
    double position = (double)band * last / (scale->bands - 1);
    int stop = min_int((int)position, last - 1);
    return blend(stops[stop], stops[stop + 1], position - stop);
}

/* Bilinear between the pixels that have a value. NaN where the nearest has none. */
static double power_dbm_at(const struct radio_job *job, size_t transmitter, const double point_m[2])
{
    const struct grid *grid = &job->plan.grid;
    double at[AXES], sum = 0, weights = 0;
    grid_locate(grid, &job->world, (double[]){point_m[X], point_m[Y], 0}, at);
    for (int corner = 0; corner < 4; corner++) {
        int column[2];
        double weight = 1;
        for (int axis = X; axis <= Y; axis++) {
            int index = (int)floor(at[axis]) + (corner >> axis & 1);
            weight *= 1 - fabs(at[axis] - index);
            column[axis] = clamp_int(index, grid->inner.from[axis], grid->inner.to[axis] - 1);
        }
        double power_dbm = pixel_power_dbm(
            job, transmitter, (size_t)results_pixel_target(grid, column[X], column[Y]));
        sum += isnan(power_dbm) ? 0 : weight * power_dbm;
        weights += isnan(power_dbm) ? 0 : weight;
    }
    return weights >= 0.5 ? sum / weights : NAN;
}

/* Light from the north-west: 0 on level ground, negative on slopes that face away from it. */
static double lighting(const struct relief *relief, const double point_m[2], double pixel_m)
{
    const double step_m = fmax(pixel_m, relief->spacing_m / 2), x = point_m[X], y = point_m[Y];
    double rise_m = relief_height(relief, x + step_m, y - step_m) -
                    relief_height(relief, x - step_m, y + step_m);
    return tanh(0.8 * rise_m / step_m);
}

static bool is_on_obstacle(const struct world *world, const double point_m[2], double pixel_m)
{
    for (size_t i = 0; i < world->obstacles.count; i++) {
        const struct obstacle *box = &world->obstacles.items[i];
        if (point_m[X] > box->from_m[X] - pixel_m && point_m[X] < box->to_m[X] + pixel_m &&
            point_m[Y] > box->from_m[Y] - pixel_m && point_m[Y] < box->to_m[Y] + pixel_m)
            return true;
    }
    return false;
}

static bool is_on_coast(const struct relief *relief, const double point_m[2], double pixel_m)
{
    const double x = point_m[X], y = point_m[Y];
    unsigned here = relief_flags(relief, x, y);
    return ((here ^ relief_flags(relief, x + pixel_m, y)) |
            (here ^ relief_flags(relief, x, y + pixel_m))) &
           RELIEF_SEA;
}

struct colour shading_at(const struct radio_job *job, const struct level_scale *scale,
                         size_t transmitter, const double point_m[2], double pixel_m)
{
    const struct relief *relief = &job->world.relief;
    const unsigned flags = relief_flags(relief, point_m[X], point_m[Y]);
    const double power_dbm = scale->bands ? power_dbm_at(job, transmitter, point_m) : NAN;
    struct colour colour = flags & RELIEF_SEA ? sea_colour : no_value_colour;
    if (flags & RELIEF_UNKNOWN)
        return no_value_colour;
    if (!isnan(power_dbm)) {
        int band = (int)floor((power_dbm - scale->lowest_dbm) / scale->band_db);
        colour = shading_band_colour(scale, clamp_int(band, 0, scale->bands - 1));
    }
    if (is_on_obstacle(&job->world, point_m, pixel_m) || is_on_coast(relief, point_m, pixel_m))
        return blend(colour, obstacle_colour, isnan(power_dbm) ? 1 : 0.6);
    double light = lighting(relief, point_m, pixel_m);
    return light > 0 ? blend(colour, (struct colour){1, 1, 1}, 0.22 * light)
                     : blend(colour, (struct colour){0, 0, 0.05}, -0.32 * light);
}
