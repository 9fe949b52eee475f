/*
 * Antenna gains are taken in one direction for each path: the bearing of its far end, and the
 * elevation of that end or of the terrain horizon, whichever is higher. Interference is the sum of
 * the powers of the other sources on the same channel.
 */
#include "src/radio/coverage.h"

#include <assert.h>
#include <stdlib.h>

enum { HORIZON_SAMPLES = 40 };

/*
 * Returns the elevation angle at which a path leaves, in radians, over the curved earth. If a ridge
 * hides the target, the wave leaves towards the top of the ridge.
 */
static double departure_elevation(const struct world *world, const double from_m[AXES],
                                  const double to_m[AXES])
{
    const double east_m = to_m[X] - from_m[X], north_m = to_m[Y] - from_m[Y];
    const double range_m = fmax(hypot(east_m, north_m), 1e-6);
    const double curvature = world->has_ground ? 1 / (2 * world_earth_radius_m(world)) : 0;
    double slope = (to_m[Z] - from_m[Z]) / range_m - curvature * range_m;
    for (int i = 1; terrain_has_elevations(&world->scene->terrain) && i < HORIZON_SAMPLES; i++) {
        const double share = (double)i / HORIZON_SAMPLES;
        const double ground_m =
            dem_height(&world->dem, from_m[X] + share * east_m, from_m[Y] + share * north_m);
        slope =
            fmax(slope, (ground_m - from_m[Z]) / (share * range_m) - curvature * share * range_m);
    }
    return atan(slope);
}

/* Returns the bearing of true north in the frame. Only directional antennas need it. */
static double north_at(const struct world *world, const struct station *station)
{
    return antenna_is_directional(station->site->antenna)
               ? frame_north(&world->frame, station->at_m)
               : 0;
}

static double gain_towards(const struct world *world, const struct station *station, double north,
                           const double to_m[AXES])
{
    const struct antenna *antenna = station->site->antenna;
    const double *from_m = station->at_m;
    if (!antenna_is_directional(antenna))
        return antenna_gain_db(antenna, 0, 0, false);
    return antenna_gain_db(antenna, atan2(to_m[X] - from_m[X], to_m[Y] - from_m[Y]) - north,
                           departure_elevation(world, from_m, to_m),
                           world->scene->polarization == POLARIZATION_HORIZONTAL);
}

static float *gain_map(const struct levels *levels, const struct station *source)
{
    if (!antenna_is_directional(source->site->antenna))
        return NULL;
    const double north = north_at(levels->world, source);
    float *gains_db = allocate(pixels_count(&levels->plan->pixels), sizeof *gains_db);
#pragma omp parallel for schedule(static)
    for (size_t pixel = 0; pixel < pixels_count(&levels->plan->pixels); pixel++) {
        double point_m[AXES];
        levels_pixel_point(levels, pixel, point_m);
        gains_db[pixel] = (float)gain_towards(levels->world, source, north, point_m);
    }
    return gains_db;
}

double coverage_gain_db(const struct coverage *coverage, size_t source, size_t pixel)
{
    assert(source < coverage->levels->source_count);
    const float *gains_db = coverage->gain_maps_db[source];
    return gains_db ? gains_db[pixel]
                    : antenna_gain_db(coverage->levels->sources[source].site->antenna, 0, 0, false);
}

double coverage_power_dbm(const struct coverage *coverage, size_t source, size_t pixel)
{
    const struct levels *levels = coverage->levels;
    return levels->sources[source].site->power_dbm + coverage_gain_db(coverage, source, pixel) -
           levels_map_db(levels, source)[pixel];
}

static double max_power_dbm(const struct coverage *coverage, size_t pixel)
{
    const struct levels *levels = coverage->levels;
    double most_dbm = NAN;
    for (size_t i = 0; i < levels->source_count; i++) {
        const double bound_db = errors_pixel_bound_db(coverage->errors, levels, i, pixel);
        if (!isnan(bound_db))
            most_dbm = fmax(most_dbm, levels->sources[i].site->power_dbm +
                                          coverage_gain_db(coverage, i, pixel) - bound_db);
    }
    return most_dbm;
}

/* Returns the index of the highest power, or SIZE_MAX if all are NaN. */
static size_t strongest(const double *powers_dbm, size_t count)
{
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < count; i++)
        if (!isnan(powers_dbm[i]) && (best == SIZE_MAX || powers_dbm[i] > powers_dbm[best]))
            best = i;
    return best;
}

/* The points of a track are one radio at different times, so they cause no interference. */
static double sinr_db(const struct levels *levels, const double *powers_dbm, size_t wanted)
{
    double milliwatts = exp(levels->world->scene->noise_dbm * M_LN10 / 10);
    for (size_t i = 0; i < levels->source_count; i++) {
        const struct site *other = levels->sources[i].site;
        if (i != wanted && isnan(other->track_m) &&
            other->channel == levels->sources[wanted].site->channel && !isnan(powers_dbm[i]))
            milliwatts += exp(powers_dbm[i] * M_LN10 / 10);
    }
    return powers_dbm[wanted] - 10 * log10(milliwatts);
}

/* Returns the pixel's strongest source if that covers it, and otherwise SIZE_MAX. */
static size_t compute_pixel(struct coverage *coverage, size_t pixel, double *powers_dbm)
{
    const struct levels *levels = coverage->levels;
    for (size_t i = 0; i < levels->source_count; i++)
        powers_dbm[i] = coverage_power_dbm(coverage, i, pixel);
    const size_t best = strongest(powers_dbm, levels->source_count);
    coverage->best_dbm[pixel] = coverage->best_server[pixel] = coverage->sinr_db[pixel] = NAN;
    coverage->max_dbm[pixel] = (float)max_power_dbm(coverage, pixel);
    if (best == SIZE_MAX)
        return best;
    coverage->best_dbm[pixel] = (float)powers_dbm[best];
    coverage->best_server[pixel] = (float)best + 1;
    coverage->sinr_db[pixel] = (float)sinr_db(levels, powers_dbm, best);
    return powers_dbm[best] >= levels->world->scene->sensitivity_dbm ? best : SIZE_MAX;
}

static bool is_mapped_outdoors(const struct coverage *coverage, size_t pixel)
{
    if (!isnan(coverage->best_server[pixel]))
        return true;
    const struct world *world = coverage->levels->world;
    double point_m[2];
    pixels_point(&coverage->levels->plan->pixels, pixel, point_m);
    return world_is_mapped(world, point_m) && !clutter_building_at(world->clutter, point_m);
}

/* The areas are first counted in pixels, since sums of whole numbers are exact in any order. */
static void compute_maps(struct coverage *coverage)
{
    const struct pixels *pixels = &coverage->levels->plan->pixels;
    const size_t sources = coverage->levels->source_count;
#pragma omp parallel
    {
        double *powers_dbm = allocate(sources, sizeof *powers_dbm);
        double *served = allocate(sources, sizeof *served), mapped = 0, undecided = 0;
#pragma omp for schedule(static) nowait
        for (size_t pixel = 0; pixel < pixels_count(pixels); pixel++) {
            const size_t server = compute_pixel(coverage, pixel, powers_dbm);
            if (server == SIZE_MAX &&
                coverage->max_dbm[pixel] >= coverage->levels->world->scene->sensitivity_dbm)
                undecided++;
            else
                mapped += is_mapped_outdoors(coverage, pixel);
            if (server != SIZE_MAX)
                served[server]++;
        }
#pragma omp critical(areas)
        {
            coverage->mapped_m2 += mapped;
            coverage->undecided_m2 += undecided;
            for (size_t i = 0; i < sources; i++) {
                coverage->served_m2[i] += served[i];
                coverage->covered_m2 += served[i];
            }
        }
        free(served);
        free(powers_dbm);
    }
    const double pixel_m2 = pixels->size_m * pixels->size_m;
    coverage->mapped_m2 *= pixel_m2;
    coverage->undecided_m2 *= pixel_m2;
    coverage->covered_m2 *= pixel_m2;
    for (size_t i = 0; i < sources; i++)
        coverage->served_m2[i] *= pixel_m2;
}

static void compute_link_budgets(struct coverage *coverage, double *powers_dbm)
{
    const struct levels *levels = coverage->levels;
    const struct world *world = levels->world;
    double *norths = allocate(levels->source_count, sizeof *norths);
    for (size_t i = 0; i < levels->source_count; i++)
        norths[i] = north_at(world, &levels->sources[i]);
    for (size_t j = 0; j < world->receiver_count; j++) {
        const struct station *receiver = &world->receivers[j];
        const double north = north_at(world, receiver);
        for (size_t i = 0; i < levels->source_count; i++) {
            const struct station *source = &levels->sources[i];
            struct link_budget *budget = &coverage->budgets[i * world->receiver_count + j];
            budget->transmit_gain_db = gain_towards(world, source, norths[i], receiver->at_m);
            budget->receive_gain_db = gain_towards(world, receiver, north, source->at_m);
            const double lossless_dbm =
                source->site->power_dbm + budget->transmit_gain_db + budget->receive_gain_db;
            powers_dbm[i] = budget->power_dbm =
                lossless_dbm - levels_link(levels, source, receiver).loss_db;
            budget->max_power_dbm =
                lossless_dbm - errors_link_bound_db(coverage->errors, levels, i, j);
        }
        for (size_t i = 0; i < levels->source_count; i++)
            coverage->budgets[i * world->receiver_count + j].sinr_db =
                sinr_db(levels, powers_dbm, i);
        coverage->best_sources[j] = strongest(powers_dbm, levels->source_count);
    }
    free(norths);
}

void coverage_compute(struct coverage *coverage, const struct levels *levels,
                      const struct errors *errors, struct notes *notes)
{
    assert(levels->gains);
    const struct world *world = levels->world;
    const size_t pixels = pixels_count(&levels->plan->pixels), sources = levels->source_count;
    *coverage = (struct coverage){
        .levels = levels,
        .errors = errors,
        .gain_maps_db = allocate(sources, sizeof(float *)),
        .best_dbm = allocate(pixels, sizeof(float)),
        .best_server = allocate(pixels, sizeof(float)),
        .sinr_db = allocate(pixels, sizeof(float)),
        .max_dbm = allocate(pixels, sizeof(float)),
        .served_m2 = allocate(sources, sizeof(double)),
        .budgets = allocate(sources * world->receiver_count, sizeof(struct link_budget)),
        .best_sources = allocate(world->receiver_count, sizeof(size_t)),
    };
    for (size_t i = 0; i < sources; i++)
        coverage->gain_maps_db[i] = gain_map(levels, &levels->sources[i]);
    double *powers_dbm = allocate(sources, sizeof *powers_dbm);
    compute_maps(coverage);
    compute_link_budgets(coverage, powers_dbm);
    free(powers_dbm);
    if (coverage->mapped_m2 > 0 && !world->is_planar)
        note_fact(notes, "Covered", "%.4g km2, or %.1f%% of the map outdoors, at %g dBm or more",
                  coverage->covered_m2 / 1e6, 100 * coverage->covered_m2 / coverage->mapped_m2,
                  world->scene->sensitivity_dbm);
    if (coverage->undecided_m2 > 0 && !world->is_planar)
        note_fact(notes, "Undecided",
                  "%.4g km2 under the floor may be covered or not, and count as neither",
                  coverage->undecided_m2 / 1e6);
}

void coverage_free(struct coverage *coverage)
{
    for (size_t i = 0; coverage->gain_maps_db && i < coverage->levels->source_count; i++)
        free(coverage->gain_maps_db[i]);
    free(coverage->gain_maps_db);
    free(coverage->best_dbm);
    free(coverage->best_server);
    free(coverage->sinr_db);
    free(coverage->max_dbm);
    free(coverage->served_m2);
    free(coverage->budgets);
    free(coverage->best_sources);
}
