/*
 * A colour scale spans quantiles of the values, because the few places beside a mast or in a null
 * would otherwise use up the colours. The base map is computed from the world for each pixel.
 */
#include "src/report/radio/shading.h"

#include "base/numbers.h"

#include <cairo.h>
#include <math.h>
#include <stdlib.h>

enum { SCALE_SAMPLES = 100000 };

const struct colour no_value_colour = {0.86, 0.86, 0.85};
const struct colour bound_colours[] = {
    [BOUND_NOT_COVERED] = {0.42, 0.42, 0.47}, [BOUND_UNDECIDED] = {0.93, 0.72, 0.66}};
static const struct colour sea_colour = {0.72, 0.82, 0.90}, obstacle_colour = {0.2, 0.2, 0.22},
                           leaf_colour = {0.05, 0.3, 0.08};

/* Returns the value that would be at index `rank` after sorting, by Hoare's selection. */
static float select_rank(float *values, int count, int rank)
{
    for (int first = 0, last = count - 1; first < last;) {
        const float pivot = values[rank];
        int low = first, high = last;
        while (low <= high) {
            while (values[low] < pivot)
                low++;
            while (values[high] > pivot)
                high--;
            if (low <= high) {
                const float kept = values[low];
                values[low++] = values[high];
                values[high--] = kept;
            }
        }
        first = high < rank ? low : first;
        last = rank < low ? high : last;
    }
    return values[rank];
}

void shading_quantiles(const float *values, size_t count, double span[2])
{
    float *samples = allocate(SCALE_SAMPLES, sizeof *samples);
    int taken = 0;
    for (size_t i = 0; i < count; i += count / SCALE_SAMPLES + 1)
        if (!isnan(values[i]))
            samples[taken++] = values[i];
    span[0] = taken ? select_rank(samples, taken, taken / 100) : NAN;
    span[1] = taken ? select_rank(samples, taken, taken - 1 - taken / 200) : NAN;
    free(samples);
}

static struct level_scale scale_over(const double span[2], bool is_loss)
{
    struct level_scale scale = {0};
    if (isnan(span[0]))
        return scale;

    static const double widths_db[] = {2, 3, 5, 10, 20};
    for (size_t i = 0; i < COUNT_OF(widths_db) && (i == 0 || scale.bands > MAX_BANDS); i++) {
        scale.band_db = widths_db[i];
        scale.lowest_db = floor(span[0] / scale.band_db) * scale.band_db;
        scale.bands = max_int((int)ceil((span[1] - scale.lowest_db) / scale.band_db), 2);
    }
    scale.bands = min_int(scale.bands, MAX_BANDS);
    for (int band = 0; band < scale.bands; band++)
        scale.colours[band] =
            colour_of_level((double)(is_loss ? scale.bands - 1 - band : band) / (scale.bands - 1));
    return scale;
}

struct level_scale shading_scale_of(const float *values_db, size_t count, bool is_loss)
{
    double span[2];
    shading_quantiles(values_db, count, span);
    return scale_over(span, is_loss);
}

/* Where the span is wide, powers far below the sensitivity share the lowest colour. */
struct level_scale shading_scale(const struct radio_job *job)
{
    double span[2];
    shading_quantiles(job->coverage.best_dbm, pixels_count(&job->plan.pixels), span);
    const double lowest_dbm = fmin(job->world.scene->sensitivity_dbm - 20, span[1] - 80);
    if (span[0] < lowest_dbm)
        span[0] = lowest_dbm;
    return scale_over(span, false);
}

enum bound_kind shading_bound_kind(const struct radio_job *job, size_t pixel)
{
    const double max_dbm = job->coverage.max_dbm[pixel];
    if (isnan(max_dbm) || !isnan(job->coverage.best_dbm[pixel]))
        return BOUND_NONE;
    return max_dbm < job->world.scene->sensitivity_dbm ? BOUND_NOT_COVERED : BOUND_UNDECIDED;
}

void shading_least_bounds(const struct radio_job *job, double least_db[BOUND_KINDS])
{
    for (enum bound_kind kind = 0; kind < BOUND_KINDS; kind++)
        least_db[kind] = NAN;
    for (size_t pixel = 0; pixel < pixels_count(&job->plan.pixels); pixel++) {
        const enum bound_kind kind = shading_bound_kind(job, pixel);
        for (size_t i = 0; kind != BOUND_NONE && i < job->levels.source_count; i++)
            least_db[kind] = fmin(
                least_db[kind], floor(errors_pixel_bound_db(&job->errors, &job->levels, i, pixel)));
    }
}

void shading_draw_legend(cairo_t *cairo, const struct level_scale *scale, double left, double top,
                         double size)
{
    for (int band = scale->bands - 1; band >= 0; band--) {
        canvas_colour(cairo, scale->colours[band]);
        cairo_rectangle(cairo, left, top, size, size);
        cairo_fill(cairo);
        top += size;
        if (band > 0)
            canvas_text(cairo, (struct pen){14, ink, false, false}, left + size + 10, top + 5,
                        "%.0f dBm", scale->lowest_db + band * scale->band_db);
    }
}

/* The power is interpolated bilinearly between the pixels that have a value. */
bool shading_level(const struct radio_job *job, const struct level_scale *scale,
                   const double point_m[2], struct colour *colour)
{
    const struct pixels *pixels = &job->plan.pixels;
    if (scale->bands == 0)
        return false;
    double at[2], sum = 0, weights = 0;
    pixels_locate(pixels, point_m, at);
    const int first[2] = {(int)floor(at[X]), (int)floor(at[Y])};
    for (int corner = 0; corner < 4; corner++) {
        const int column = first[X] + corner % 2, row = first[Y] + corner / 2;
        const double weight = (1 - fabs(at[X] - column)) * (1 - fabs(at[Y] - row));
        const double power_dbm =
            job->coverage.best_dbm[(size_t)clamp_int(row, 0, pixels->height - 1) * pixels->width +
                                   clamp_int(column, 0, pixels->width - 1)];
        sum += isnan(power_dbm) ? 0 : weight * power_dbm;
        weights += isnan(power_dbm) ? 0 : weight;
    }
    if (weights < 0.5)
        return false;
    const int band = (int)((sum / weights - scale->lowest_db) / scale->band_db);
    *colour = scale->colours[clamp_int(band, 0, scale->bands - 1)];
    return true;
}

/* Lights the ground from the north-west: 0 if it is level, and negative if it faces away. */
static double hillshade(const struct dem *dem, const double point_m[2], double pixel_m)
{
    const double step_m = 2 * pixel_m > dem->spacing_m ? pixel_m : dem->spacing_m / 2;
    const double x = point_m[X], y = point_m[Y];
    double rise_m = dem_bilinear_height(dem, x + step_m, y - step_m) -
                    dem_bilinear_height(dem, x - step_m, y + step_m);
    const double slope = 0.8 * rise_m / step_m;
    if (fabs(slope) > 3)
        return copysign(1, slope);
    return slope * (27 + slope * slope) / (27 + 9 * slope * slope); /* nearly tanh(slope) */
}

static bool is_on_obstacle(const struct world *world, const double point_m[2], double pixel_m)
{
    FOR_EACH (const struct obstacle, box, &world->obstacles)
        if (box->is_solid && point_m[X] > box->from_m[X] - pixel_m &&
            point_m[X] < box->to_m[X] + pixel_m && point_m[Y] > box->from_m[Y] - pixel_m &&
            point_m[Y] < box->to_m[Y] + pixel_m)
            return true;
    struct wall_crossing crossings[MAX_CROSSINGS];
    const double x = point_m[X], y = point_m[Y];
    return clutter_crossings(world->clutter, (struct edge){{x - pixel_m, y}, {x + pixel_m, y}}, NAN,
                             crossings) ||
           clutter_crossings(world->clutter, (struct edge){{x, y - pixel_m}, {x, y + pixel_m}}, NAN,
                             crossings);
}

static bool is_on_coast(const struct dem *dem, const double point_m[2], double pixel_m)
{
    const double x = point_m[X], y = point_m[Y];
    unsigned here = dem_flags(dem, x, y);
    return ((here ^ dem_flags(dem, x + pixel_m, y)) | (here ^ dem_flags(dem, x, y + pixel_m))) &
           DEM_SEA;
}

struct colour shading_basemap(const struct world *world, struct colour colour,
                              const double point_m[2], double pixel_m)
{
    const struct dem *dem = &world->dem;
    const unsigned flags = dem_flags(dem, point_m[X], point_m[Y]);
    const bool is_grey = fabs(colour.red - colour.blue) < 0.02;
    if (flags & DEM_UNKNOWN)
        return no_value_colour;
    if (flags & DEM_SEA && is_grey)
        colour = sea_colour;
    if ((world_is_built_up(world) && (clutter_building_at(world->clutter, point_m) ||
                                      is_on_obstacle(world, point_m, pixel_m))) ||
        (world->statistics.sea_share > 0 && is_on_coast(dem, point_m, pixel_m)))
        return colour_blend(colour, obstacle_colour, is_grey ? 0.85 : 0.6);
    if (world->clutter->canopy_top_m > 0 && clutter_canopy_at(world->clutter, point_m).top_m > 0)
        colour = colour_blend(colour, leaf_colour, 0.2);
    double light = world->statistics.highest_m == world->statistics.lowest_m
                       ? 0
                       : hillshade(dem, point_m, pixel_m);
    return light > 0 ? colour_blend(colour, paper, 0.22 * light)
                     : colour_blend(colour, (struct colour){0, 0, 0.05}, -0.32 * light);
}
