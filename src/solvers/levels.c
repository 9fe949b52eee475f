/*
 * Path loss is the true free-space loss less the solver's gain over its own free space. Pixels are
 * converted as they arrive. Links are stored as levels, by run, and converted on demand, which is
 * where senders and receivers that were swapped by reciprocity are swapped back.
 */
#include "src/solvers/levels.h"

#include <assert.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

const char *const link_status_names[] = {"ok", "outside_area", "too_close", "in_obstacle",
                                         "below_floor"};

/* Nearer than this many wavelengths, path loss is not defined by the far field. */
static const double near_field_wavelengths = 0.5;

/* The floor for a place that only the correction among buildings reaches. */
static const float min_closed_gain = 1e-7F;

/*
 * A pixel under the floor is a NaN whose payload is the loss at the floor, in hundredths of a dB.
 * So it is no value to any reader of the map, and takes no more room in memory or in a checkpoint.
 */
enum { QUIET_NAN_BITS = 0x7fc00000, PAYLOAD_BITS = 0xffff, PAYLOAD_UNITS_A_DB = 100 };

static float *allocate_nans(size_t count)
{
    float *values = allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

/* Makes the one source that stands for all transmitters, with the sum of their radiated powers. */
static void init_summed_source(struct levels *levels)
{
    const struct world *world = levels->world;
    double milliwatts = 0;
    for (const struct station *s = world->transmitters; s < world->receivers; s++)
        milliwatts +=
            pow(10, (s->site->power_dbm + antenna_gain_db(s->site->antenna, 0, 0, false)) / 10);
    levels->sum_site =
        (struct site){.label.name = "all", .power_dbm = 10 * log10(milliwatts), .track_m = NAN};
    levels->sum = (struct station){&levels->sum_site, {NAN, NAN, NAN}, NAN, true, false};
    levels->sources = &levels->sum;
    levels->source_count = 1;
}

void levels_init(struct levels *levels, const struct plan *plan, bool is_root)
{
    const struct world *world = plan->world;
    *levels = (struct levels){plan, world, .sources = world->transmitters,
                              .source_count = world->transmitter_count};
    if (world->scene->together)
        init_summed_source(levels);
    if (!is_root)
        return;
    levels->town = town_make(world, plan->town);
    levels->map_db = allocate_nans(levels->source_count * pixels_count(&plan->pixels));
    levels->pixels_below_floor = allocate(levels->source_count, sizeof(uint64_t));
    levels->gains = allocate(plan->roles.runs * plan->roles.receiver_count, sizeof *levels->gains);
    levels->views.slices_db = allocate_nans(plan->views.slice_points);
    levels->views.frames = allocate_nans(FRAMES * frame_points(&plan->views));
    if (world->scene->views.impulse_response)
        levels->views.echoes =
            allocate(world->transmitter_count * world->receiver_count, sizeof(struct echo));
}

void levels_free(struct levels *levels)
{
    struct view_levels *views = &levels->views;
    for (size_t i = 0;
         views->echoes && i < levels->world->transmitter_count * levels->world->receiver_count; i++)
        free(views->echoes[i].gain_db);
    for (size_t i = 0; i < views->field.count; i++)
        free(views->field.items[i].loss_db);
    free(views->field.items);
    free(views->echoes);
    free(views->frames);
    free(views->slices_db);
    town_free(levels->town);
    free(levels->map_db);
    free(levels->gains);
    free(levels->pixels_below_floor);
}

static double distance_m(const double from_m[AXES], const double to_m[AXES])
{
    return hypot(hypot(to_m[X] - from_m[X], to_m[Y] - from_m[Y]), to_m[Z] - from_m[Z]);
}

double levels_free_space_db(const struct world *world, double range_m)
{
    const double wavelengths = fmax(range_m / world->wavelength_m, near_field_wavelengths);
    return isnan(range_m) ? NAN : 20 * log10(4 * M_PI * wavelengths);
}

static double loss_db(const struct levels *levels, double range_m, struct level level)
{
    if (level.gain <= level.floor)
        return NAN;
    /* A summed field has no range, so its levels refer to a fixed distance. */
    const struct world *world = levels->world;
    const double free_space_db =
        world->scene->together
            ? 20 * log10(4 * M_PI * levels->plan->estimate.resolution_m / world->wavelength_m)
            : levels_free_space_db(world, range_m);
    return free_space_db - 10 * log10((double)level.gain);
}

static double floor_loss_db(const struct levels *levels, double range_m, struct level level)
{
    return loss_db(levels, range_m, (struct level){level.floor, 0});
}

double levels_loss_db(const struct levels *levels, size_t source, const double point_m[AXES],
                      struct level level)
{
    assert(source < levels->source_count);
    return loss_db(levels, distance_m(levels->sources[source].at_m, point_m), level);
}

void levels_pixel_point(const struct levels *levels, size_t pixel, double point_m[AXES])
{
    const struct world *world = levels->world;
    pixels_point(&levels->plan->pixels, pixel, point_m);
    point_m[Z] = dem_height(&world->dem, point_m[X], point_m[Y]) + world->scene->map_height_m;
}

/* A place in a gap that the solver has closed has no floor, and gets one under its new level. */
static struct level corrected(const struct levels *levels, const struct station *sender,
                              const double point_m[AXES], struct level level)
{
    const struct town *town = levels->town;
    const double gain =
        levels->world->scene->together
            ? town_correct_sum(town, point_m, levels->plan->estimate.resolution_m, level.gain)
        : level.floor > 0 ? town_correct(town, sender->at_m, point_m, level.gain)
                          : town_fill(town, sender->at_m, point_m);
    /* What is lowered from above the floor is still resolved. */
    const double scale = gain < level.gain ? gain / level.gain : 1;
    if (level.floor > 0)
        return (struct level){(float)gain, fmaxf((float)(scale * level.floor), FLT_MIN)};
    return gain > 0 ? (struct level){(float)gain, min_closed_gain} : level;
}

static void store_pixel(struct levels *levels, size_t source, size_t pixel,
                        const double point_m[AXES], struct level level)
{
    if (level.floor > 0 && level.gain <= level.floor) {
#pragma omp atomic
        levels->pixels_below_floor[source]++;
        const double floor_db =
            floor_loss_db(levels, distance_m(levels->sources[source].at_m, point_m), level);
        const uint32_t bits =
            QUIET_NAN_BITS | (uint32_t)fmin(fmax(floor_db * PAYLOAD_UNITS_A_DB, 1), PAYLOAD_BITS);
        memcpy(&levels_map_db(levels, source)[pixel], &bits, sizeof bits);
        return;
    }
    levels_map_db(levels, source)[pixel] = (float)levels_loss_db(levels, source, point_m, level);
}

void levels_put_pixel(struct levels *levels, size_t source, size_t pixel, struct level level)
{
    assert(levels->map_db && pixel < pixels_count(&levels->plan->pixels));
    assert(source < levels->source_count);
    double point_m[AXES];
    levels_pixel_point(levels, pixel, point_m);
    if (levels->town && level.floor > 0)
        level = corrected(levels, &levels->sources[source], point_m, level);
    store_pixel(levels, source, pixel, point_m, level);
}

double levels_pixel_floor_db(const struct levels *levels, size_t source, size_t pixel)
{
    const float *value = &levels_map_db(levels, source)[pixel];
    uint32_t bits;
    memcpy(&bits, value, sizeof bits);
    return isnan(*value) && bits & PAYLOAD_BITS ? (double)(bits & PAYLOAD_BITS) / PAYLOAD_UNITS_A_DB
                                                : NAN;
}

void levels_put_link(struct levels *levels, size_t run, size_t receiver, struct level level)
{
    assert(levels->gains && run < levels->plan->roles.runs);
    assert(receiver < levels->plan->roles.receiver_count);
    const struct station *from = &levels->plan->roles.senders[run],
                         *to = &levels->plan->roles.receivers[receiver];
    if (levels->town && from->in_area && to->in_area && !from->is_enclosed && !to->is_enclosed)
        level = corrected(levels, from, to->at_m, level);
    levels->gains[run * levels->plan->roles.receiver_count + receiver] = level;
}

void levels_fill_run(struct levels *levels, size_t run)
{
    if (!levels->town)
        return;
    const struct site_roles *roles = &levels->plan->roles;
    const size_t pixels = run < roles->mapped ? pixels_count(&levels->plan->pixels) : 0;
#pragma omp parallel for schedule(dynamic, 1024)
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        double point_m[AXES];
        levels_pixel_point(levels, pixel, point_m);
        if (world_is_mapped(levels->world, point_m))
            store_pixel(levels, run, pixel, point_m,
                        corrected(levels, &levels->sources[run], point_m, (struct level){0}));
    }
    for (size_t receiver = 0; receiver < roles->receiver_count; receiver++)
        levels_put_link(levels, run, receiver, (struct level){0});
}

struct link levels_link(const struct levels *levels, const struct station *from,
                        const struct station *to)
{
    assert(levels->gains);
    const struct world *world = levels->world;
    const struct site_roles *roles = &levels->plan->roles;
    const struct station *sender = roles->is_swapped ? to : from,
                         *receiver = roles->is_swapped ? from : to;
    const size_t run = world->scene->together ? 0 : (size_t)(sender - roles->senders);
    const struct level level =
        levels->gains[run * roles->receiver_count + (size_t)(receiver - roles->receivers)];
    struct link link = {LINK_OK, distance_m(from->at_m, to->at_m), NAN, NAN};
    if (!from->in_area || !to->in_area)
        link.status = LINK_OUTSIDE_AREA;
    else if (link.distance_m < near_field_wavelengths * world->wavelength_m)
        link.status = LINK_TOO_CLOSE;
    else if (level.floor == 0)
        link.status = LINK_IN_OBSTACLE;
    else if (level.gain <= level.floor)
        link.status = LINK_BELOW_FLOOR;
    else
        link.loss_db = loss_db(levels, link.distance_m, level);
    if (link.status == LINK_BELOW_FLOOR)
        link.floor_db = floor_loss_db(levels, link.distance_m, level);
    if (link.status == LINK_OUTSIDE_AREA && world->scene->terrain.kind == TERRAIN_FILES)
        link.distance_m = NAN;
    return link;
}
