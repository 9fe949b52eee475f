#include "src/radio/results/service.h"

#include <stdlib.h>

enum { HORIZON_SAMPLES = 40 };

/*
 * In true metres, over the curved earth. Behind a ridge, the wave leaves towards the ridge's top
 * and not towards the target.
 */
static double elevation_of(const struct world *world, const double from_m[AXES],
                           const double to_m[AXES])
{
    const double east_m = to_m[X] - from_m[X], north_m = to_m[Y] - from_m[Y];
    const double range_m = fmax(hypot(east_m, north_m), 1e-6);
    const double bend = world->has_ground ? 1 / (2 * world_earth_radius_m(world)) : 0;
    double slope = (to_m[Z] - from_m[Z]) / range_m - bend * range_m;
    for (int i = 1; terrain_has_relief(&world->scene->terrain) && i < HORIZON_SAMPLES; i++) {
        const double share = (double)i / HORIZON_SAMPLES;
        const double ground_m =
            relief_height(&world->relief, from_m[X] + share * east_m, from_m[Y] + share * north_m);
        slope = fmax(slope, (ground_m - from_m[Z]) / (share * range_m) - bend * share * range_m);
    }
    return atan(slope);
}

static double north_at(const struct world *world, const struct station *station)
{
    return antenna_has_directions(station->site->antenna)
               ? frame_north(&world->frame, station->at_m)
               : 0;
}

static double gain_towards(const struct world *world, const struct station *station, double north,
                           const double to_m[AXES])
{
    const struct antenna *antenna = station->site->antenna;
    const double *from_m = station->at_m;
    if (!antenna_has_directions(antenna))
        return antenna_gain_db(antenna, 0, 0, false);
    return antenna_gain_db(antenna, atan2(to_m[X] - from_m[X], to_m[Y] - from_m[Y]) - north,
                           elevation_of(world, from_m, to_m),
                           world->scene->polarization == POLARIZATION_HORIZONTAL);
}

static float *gain_map(const struct radio_results *results, const struct station *source)
{
    if (!antenna_has_directions(source->site->antenna))
        return NULL;
    const double north = north_at(results->world, source);
    float *gains_db = allocate(pixels_count(&results->pixels), sizeof *gains_db);
    for (size_t pixel = 0; pixel < pixels_count(&results->pixels); pixel++) {
        double point_m[AXES];
        results_pixel_point(results, pixel, point_m);
        gains_db[pixel] = (float)gain_towards(results->world, source, north, point_m);
    }
    return gains_db;
}

double service_gain_db(const struct service *service, size_t source, size_t pixel)
{
    const float *gains_db = service->gain_maps_db[source];
    return gains_db ? gains_db[pixel]
                    : antenna_gain_db(service->results->sources[source].site->antenna, 0, 0, false);
}

double service_power_dbm(const struct service *service, size_t source, size_t pixel)
{
    const struct radio_results *results = service->results;
    return results->sources[source].site->power_dbm + service_gain_db(service, source, pixel) -
           results->map_db[source * pixels_count(&results->pixels) + pixel];
}

/* SIZE_MAX if none has a value. */
static size_t strongest(const double *powers_dbm, size_t count)
{
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < count; i++)
        if (!isnan(powers_dbm[i]) && (best == SIZE_MAX || powers_dbm[i] > powers_dbm[best]))
            best = i;
    return best;
}

/* The points of a track are one radio at different times, so they disturb nobody. */
static double sinr_db(const struct radio_results *results, const double *powers_dbm, size_t wanted)
{
    double milliwatts = exp(results->world->scene->noise_dbm * M_LN10 / 10);
    for (size_t i = 0; i < results->source_count; i++) {
        const struct site *other = results->sources[i].site;
        if (i != wanted && isnan(other->track_m) &&
            other->channel == results->sources[wanted].site->channel && !isnan(powers_dbm[i]))
            milliwatts += exp(powers_dbm[i] * M_LN10 / 10);
    }
    return powers_dbm[wanted] - 10 * log10(milliwatts);
}

static void serve_map(struct service *service, double *powers_dbm)
{
    const struct radio_results *results = service->results;
    const struct world *world = results->world;
    const double pixel_m2 = results->pixels.size_m * results->pixels.size_m;
    for (size_t pixel = 0; pixel < pixels_count(&results->pixels); pixel++) {
        for (size_t i = 0; i < results->source_count; i++)
            powers_dbm[i] = service_power_dbm(service, i, pixel);
        const size_t best = strongest(powers_dbm, results->source_count);
        service->best_dbm[pixel] = service->best_server[pixel] = service->sinr_db[pixel] = NAN;
        if (best == SIZE_MAX) {
            double point_m[2];
            pixels_point(&results->pixels, pixel, point_m);
            if (!(relief_flags(&world->relief, point_m[X], point_m[Y]) & RELIEF_UNKNOWN) &&
                !clutter_building_at(world->clutter, point_m))
                service->mapped_m2 += pixel_m2;
            continue;
        }
        service->best_dbm[pixel] = (float)powers_dbm[best];
        service->best_server[pixel] = (float)best + 1;
        service->sinr_db[pixel] = (float)sinr_db(results, powers_dbm, best);
        service->mapped_m2 += pixel_m2;
        if (powers_dbm[best] >= world->scene->sensitivity_dbm) {
            service->covered_m2 += pixel_m2;
            service->served_m2[best] += pixel_m2;
        }
    }
}

static void serve_receivers(struct service *service, double *powers_dbm)
{
    const struct radio_results *results = service->results;
    const struct world *world = results->world;
    double *norths = allocate(results->source_count, sizeof *norths);
    for (size_t i = 0; i < results->source_count; i++)
        norths[i] = north_at(world, &results->sources[i]);
    for (size_t j = 0; j < world->receiver_count; j++) {
        const struct station *receiver = &world->receivers[j];
        const double north = north_at(world, receiver);
        for (size_t i = 0; i < results->source_count; i++) {
            const struct station *source = &results->sources[i];
            struct link_budget *budget = &service->budgets[i * world->receiver_count + j];
            budget->transmit_gain_db = gain_towards(world, source, norths[i], receiver->at_m);
            budget->receive_gain_db = gain_towards(world, receiver, north, source->at_m);
            powers_dbm[i] = budget->power_dbm = source->site->power_dbm + budget->transmit_gain_db +
                                                budget->receive_gain_db -
                                                results_link(results, source, receiver).loss_db;
        }
        for (size_t i = 0; i < results->source_count; i++)
            service->budgets[i * world->receiver_count + j].sinr_db =
                sinr_db(results, powers_dbm, i);
        service->best_sources[j] = strongest(powers_dbm, results->source_count);
    }
    free(norths);
}

void service_compute(struct service *service, const struct radio_results *results,
                     struct notes *notes)
{
    const struct world *world = results->world;
    const size_t pixels = pixels_count(&results->pixels), sources = results->source_count;
    *service = (struct service){
        .results = results,
        .gain_maps_db = allocate(sources, sizeof(float *)),
        .best_dbm = allocate(pixels, sizeof(float)),
        .best_server = allocate(pixels, sizeof(float)),
        .sinr_db = allocate(pixels, sizeof(float)),
        .served_m2 = allocate(sources, sizeof(double)),
        .budgets = allocate(sources * world->receiver_count, sizeof(struct link_budget)),
        .best_sources = allocate(world->receiver_count, sizeof(size_t)),
    };
    for (size_t i = 0; i < sources; i++)
        service->gain_maps_db[i] = gain_map(results, &results->sources[i]);
    double *powers_dbm = allocate(sources, sizeof *powers_dbm);
    serve_map(service, powers_dbm);
    serve_receivers(service, powers_dbm);
    free(powers_dbm);
    if (service->mapped_m2 > 0 && !world->is_planar)
        note_fact(notes, "Covered", "%.4g km2, or %.1f%% of the map outdoors, at %g dBm or more",
                  service->covered_m2 / 1e6, 100 * service->covered_m2 / service->mapped_m2,
                  world->scene->sensitivity_dbm);
}

void service_free(struct service *service)
{
    for (size_t i = 0; service->gain_maps_db && i < service->results->source_count; i++)
        free(service->gain_maps_db[i]);
    free(service->gain_maps_db);
    free(service->best_dbm);
    free(service->best_server);
    free(service->sinr_db);
    free(service->served_m2);
    free(service->budgets);
    free(service->best_sources);
}
