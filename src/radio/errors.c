/*
 * Each value is surveyed, and its solver turns the survey into an error. A summed field has no
 * paths, so each of its places is judged by the path from the nearest transmitter.
 */
#include "src/radio/errors.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SAMPLES = 4000, FORECAST_ACROSS = 24, FORECAST_SOURCES = 4, FORECAST_LINKS = 2000 };

/* Gaps are looked for up to this many times the resolution. */
static const double widest_gap_cells = 5;

/* What judges the values of a run. `levels` is NULL before the run. */
struct judge {
    const struct solver *solver;
    const struct plan *plan;
    const struct levels *levels;
};

static double distance_m(const double from_m[AXES], const double to_m[AXES])
{
    return sqrt(pow(to_m[X] - from_m[X], 2) + pow(to_m[Y] - from_m[Y], 2) +
                pow(to_m[Z] - from_m[Z], 2));
}

static const struct station *sender_for(const struct world *world, size_t source,
                                        const double point_m[AXES])
{
    const struct station *sender = &world->transmitters[source];
    for (const struct station *other = sender; world->scene->together && other < world->receivers;
         other++)
        if (distance_m(other->at_m, point_m) < distance_m(sender->at_m, point_m))
            sender = other;
    return sender;
}

/* A real hill is round and seldom alone, so its shadow is deeper than a knife edge's. */
static double guessed_excess_db(const struct survey *survey)
{
    const double v = survey->path.fresnel_v, knife_edge_db = 6 + 20 * log10(hypot(v, 1) + v);
    return 4 + 20 * survey->terminals_in_wood +
           (v > 0 ? (survey->path.is_behind_building ? 0.8 : 1.8) * knife_edge_db : 0);
}

static double gap_at_m(const struct judge *judge, const double point_m[AXES])
{
    return survey_gap_m(judge->plan->world, point_m,
                        widest_gap_cells * judge->plan->estimate.resolution_m);
}

/* The senders of swapped runs are elsewhere, so their links get the mean. */
static double share_between_radials(const struct plan *plan, const double from_m[2],
                                    const double to_m[2])
{
    const double at =
        atan2(to_m[Y] - from_m[Y], to_m[X] - from_m[X]) / (2 * M_PI) * plan->estimate.radials;
    return plan->roles.is_swapped ? MEAN_BETWEEN : 4 * (at - floor(at)) * (ceil(at) - at);
}

/* A sample starts with what its sender alone decides, which the pixels of a map share. */
static struct error_sample sample_from(const struct judge *judge, const struct station *from)
{
    return (struct error_sample){
        from, .survey = {.gap_m = gap_at_m(judge, from->at_m),
                         .terminals_in_wood =
                             survey_is_in_wood(judge->plan->world, from->at_m, from->height_m),
                         .contrast_db = NAN}};
}

/* Completes a sample whose path is surveyed. With a loss of NaN, the loss is guessed. */
static void judge_sample(const struct judge *judge, struct error_sample *sample,
                         const double to_m[AXES], double loss_db)
{
    const struct world *world = judge->plan->world;
    struct survey *survey = &sample->survey;
    for (int axis = X; axis <= Z; axis++)
        sample->at_m[axis] = to_m[axis];
    survey->is_pixel = !sample->to;
    survey->between = share_between_radials(judge->plan, sample->from->at_m, to_m);
    survey->range_m = distance_m(sample->from->at_m, to_m);
    survey->floor_db = judge->solver->floor_db(judge->plan, survey->range_m);
    survey->gap_m = fmin(survey->gap_m, gap_at_m(judge, to_m));
    survey->terminals_in_wood += survey_is_in_wood(
        world, to_m, sample->to ? sample->to->height_m : world->scene->map_height_m);
    survey->excess_db = isnan(loss_db) ? fmin(guessed_excess_db(survey), survey->floor_db - 10)
                                       : loss_db - levels_free_space_db(world, survey->range_m);
    if (judge->levels)
        survey->town = town_survey(judge->levels->town, sample->from->at_m, to_m,
                                   exp(-survey->excess_db * M_LN10 / 10));
    sample->error = judge->solver->error(world, &judge->plan->estimate, survey);
}

static struct error_sample judge_path(const struct judge *judge, size_t source,
                                      const struct station *to, const double to_m[AXES],
                                      double loss_db)
{
    const struct world *world = judge->plan->world;
    struct error_sample sample = sample_from(judge, sender_for(world, source, to_m));
    sample.to = to;
    sample.survey.path = survey_path(world, sample.from->at_m, to_m);
    judge_sample(judge, &sample, to_m, loss_db);
    return sample;
}

/* Returns the loss of a pixel, or that of the floor if it is under it. */
static double pixel_loss_db(const struct levels *levels, size_t source, size_t pixel)
{
    const double loss_db = levels_map_db(levels, source)[pixel];
    return isnan(loss_db) ? levels_pixel_floor_db(levels, source, pixel) : loss_db;
}

/*
 * Compares a pixel with those one radial away on either side, and with the ones before and behind
 * those. Where the map changes quickly across the radials, it also does so between them.
 */
static void measure_contrast(const struct levels *levels, size_t source, const double point_m[2],
                             double loss_db, struct error_sample *sample)
{
    const struct pixels *pixels = &levels->plan->pixels;
    const double east_m = point_m[X] - sample->from->at_m[X],
                 north_m = point_m[Y] - sample->from->at_m[Y],
                 range_m = fmax(sqrt(east_m * east_m + north_m * north_m), 1e-3);
    const double away =
                     fmax(2 * M_PI * range_m / levels->plan->estimate.radials / pixels->size_m, 1),
                 outward[2] = {east_m / range_m, -north_m / range_m};
    double at[2], squares = 0, count = 0;
    pixels_locate(pixels, point_m, at);
    for (int side = -1; side <= 1; side += 2) {
        for (int along = -1; along <= 1; along++) {
            const double column = at[X] + 0.5 + side * away * outward[Y] + along * outward[X],
                         row = at[Y] + 0.5 - side * away * outward[X] + along * outward[Y];
            if (column < 0 || row < 0 || column >= pixels->width || row >= pixels->height)
                continue;
            const double difference_db =
                pixel_loss_db(levels, source, (size_t)row * pixels->width + (size_t)column) -
                loss_db;
            squares += isnan(difference_db) ? 0 : difference_db * difference_db;
            count += !isnan(difference_db);
        }
    }
    sample->survey.contrast_db = count > 0 ? sqrt(squares / count) : NAN;
}

/* The paths of one source's map. A summed field has no fan. */
struct map_survey {
    size_t source;
    struct error_sample start;
    struct survey_fan fan;
};

static struct error_sample judge_pixel(const struct judge *judge, const struct map_survey *map,
                                       size_t pixel, double loss_db)
{
    const struct plan *plan = judge->plan;
    double point_m[AXES];
    levels_pixel_point(judge->levels, pixel, point_m);
    if (!map->fan.paths)
        return judge_path(judge, map->source, NULL, point_m, loss_db);
    struct error_sample sample = map->start;
    sample.survey.path = survey_fan_at(&map->fan, point_m);
    if (plan->estimate.radials > 1 && !plan->world->is_planar)
        measure_contrast(judge->levels, map->source, point_m, loss_db, &sample);
    judge_sample(judge, &sample, point_m, loss_db);
    return sample;
}

/* Sums are taken by one thread in a fixed order, so that they are the same in every layout. */
struct square_sum {
    double squares, count;
};

static void add_square(struct square_sum *sum, double value)
{
    sum->squares += value * value;
    sum->count++;
}

/* Tells whether an index is among about MAX_SAMPLES of `count`. The golden ratio spreads them. */
static bool is_sampled(size_t index, size_t count)
{
    return (double)((uint64_t)index * 0x9e3779b97f4a7c15U) * 0x1p-64 * (double)count < MAX_SAMPLES;
}

/* An error needs no more than two or three digits, and with few bits its map compresses well. */
static float rounded_db(const struct level_error *error)
{
    return (float)(ceil(level_error_db(error) * 16 - 0.5) / 16);
}

static void compute_map(struct errors *errors, const struct judge *judge, size_t source,
                        struct square_sum *sum)
{
    const struct levels *levels = judge->levels;
    const struct world *world = levels->world;
    const size_t pixels = pixels_count(&judge->plan->pixels);
    const struct station *from = &world->transmitters[source];
    struct map_survey map = {source, .start = sample_from(judge, from)};
    if (!world->scene->together)
        map.fan = survey_fan_make(world, from->at_m, judge->plan->pixels.size_m);
    float *errors_db = errors->map_db + source * pixels;
#pragma omp parallel for schedule(dynamic, 4096)
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        const double loss_db = pixel_loss_db(levels, source, pixel);
        errors_db[pixel] = NAN;
        if (!isnan(loss_db)) {
            const struct error_sample sample = judge_pixel(judge, &map, pixel, loss_db);
            errors_db[pixel] = rounded_db(&sample.error);
        }
    }
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        const double loss_db = levels_map_db(levels, source)[pixel];
        if (isnan(loss_db))
            continue;
        add_square(sum, errors_db[pixel]);
        if (is_sampled(source * pixels + pixel, levels->source_count * pixels))
            LIST_ADD(&errors->pixels, judge_pixel(judge, &map, pixel, loss_db));
    }
    free(map.fan.paths);
}

static struct link link_of(const struct levels *levels, size_t pair)
{
    const size_t receivers = levels->world->receiver_count;
    return levels_link(levels, &levels->sources[pair / receivers],
                       &levels->world->receivers[pair % receivers]);
}

static struct error_sample judge_link(const struct judge *judge, size_t pair, double loss_db)
{
    const struct world *world = judge->plan->world;
    const struct station *to = &world->receivers[pair % world->receiver_count];
    return judge_path(judge, pair / world->receiver_count, to, to->at_m, loss_db);
}

static void compute_links(struct errors *errors, const struct judge *judge, struct square_sum *sum)
{
    const size_t pairs = judge->levels->source_count * judge->levels->world->receiver_count;
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t pair = 0; pair < pairs; pair++) {
        const struct link link = link_of(judge->levels, pair);
        const double loss_db = link.status == LINK_OK ? link.loss_db : link.floor_db;
        errors->links_db[pair] = NAN;
        if (!isnan(loss_db)) {
            const struct error_sample sample = judge_link(judge, pair, loss_db);
            errors->links_db[pair] = (float)level_error_db(&sample.error);
        }
    }
    for (size_t pair = 0; pair < pairs; pair++) {
        const struct link link = link_of(judge->levels, pair);
        if (link.status != LINK_OK)
            continue;
        add_square(sum, errors->links_db[pair]);
        errors->link_count++;
        if (is_sampled(pair, pairs))
            LIST_ADD(&errors->links, judge_link(judge, pair, link.loss_db));
    }
}

struct level_error errors_rms_of(const error_samples *samples)
{
    struct level_error rms = {0};
    for (enum error_cause cause = 0; cause < ERROR_CAUSES; cause++) {
        struct square_sum sum = {0};
        FOR_EACH (const struct error_sample, sample, samples)
            add_square(&sum, sample->error.db[cause]);
        rms.db[cause] = sqrt(sum.squares / fmax(sum.count, 1));
    }
    return rms;
}

/* The samples that stand for the whole run are the map's, if it has any. */
static const error_samples *typical_samples(const struct errors *errors)
{
    return errors->pixels.count > 0 ? &errors->pixels : &errors->links;
}

static void note_errors(const struct errors *errors, const char *basis, struct notes *notes)
{
    if (typical_samples(errors)->count == 0)
        return;
    const struct level_error rms = errors_rms_of(typical_samples(errors));
    char parts[320] = "";
    for (enum error_cause cause = 0; cause < ERROR_CAUSES; cause++) {
        const size_t used = strlen(parts);
        if (rms.db[cause] >= 0.2 * level_error_db(&rms))
            snprintf(parts + used, sizeof parts - used, "%s%.1f from %s", used ? ", " : "",
                     rms.db[cause], error_cause_names[cause]);
    }
    note_fact(notes, "Estimated error", "%.1f dB RMS %s: %s", errors->rms_db, basis, parts);
}

static void forecast_map(struct errors *errors, const struct judge *judge, size_t source)
{
    const struct world *world = judge->plan->world;
    for (int i = 0; i < FORECAST_ACROSS * FORECAST_ACROSS; i++) {
        const double shares[2] = {(i + 0.5) / (FORECAST_ACROSS * FORECAST_ACROSS),
                                  (i % FORECAST_ACROSS + 0.5) / FORECAST_ACROSS};
        double point_m[AXES];
        for (int axis = X; axis <= Y; axis++)
            point_m[axis] = world->area.from[axis] + shares[axis] * world_size_m(world, axis);
        point_m[Z] = dem_height(&world->dem, point_m[X], point_m[Y]) + world->scene->map_height_m;
        if (world_is_mapped(world, point_m) && !clutter_building_around(world->clutter, point_m))
            LIST_ADD(&errors->pixels, judge_path(judge, source, NULL, point_m, NAN));
    }
}

void errors_forecast(struct errors *errors, const struct solver *solver, const struct plan *plan,
                     struct notes *notes)
{
    const struct world *world = plan->world;
    const struct judge judge = {solver, plan, NULL};
    const size_t sources = world->scene->together ? 1 : world->transmitter_count,
                 pairs = sources * world->receiver_count;
    for (size_t i = 0; world->has_map && i < sources; i += (sources - 1) / FORECAST_SOURCES + 1)
        forecast_map(errors, &judge, i);
    for (size_t pair = 0; pair < pairs; pair += (pairs - 1) / FORECAST_LINKS + 1) {
        const struct station *to = &world->receivers[pair % world->receiver_count];
        if (to->in_area && !to->is_enclosed)
            LIST_ADD(&errors->links, judge_link(&judge, pair, NAN));
    }
    errors->link_count = pairs > FORECAST_LINKS ? pairs : errors->links.count;
    const struct level_error rms = errors_rms_of(typical_samples(errors));
    errors->rms_db = typical_samples(errors)->count > 0 ? level_error_db(&rms) : NAN;
    note_errors(errors, "by the geometry, before the run", notes);
}

void errors_compute(struct errors *errors, const struct solver *solver, const struct levels *levels,
                    struct notes *notes)
{
    const struct judge judge = {solver, levels->plan, levels};
    const size_t sources = levels->source_count, pixels = pixels_count(&levels->plan->pixels);
    errors->map_db = allocate(sources * pixels, sizeof *errors->map_db);
    errors->links_db = allocate(sources * levels->world->receiver_count, sizeof *errors->links_db);
    errors->pixels.count = errors->links.count = errors->link_count = 0;
    struct square_sum sum = {0};
    for (size_t source = 0; source < sources && pixels > 0; source++)
        compute_map(errors, &judge, source, &sum);
    compute_links(errors, &judge, &sum);
    /* A run without any value keeps its forecast. */
    if (sum.count > 0)
        errors->rms_db = sqrt(sum.squares / sum.count);
    note_errors(errors, "over all values", notes);
}

void errors_free(struct errors *errors)
{
    free(errors->map_db);
    free(errors->links_db);
    free(errors->pixels.items);
    free(errors->links.items);
}

/* The solver's level is under the floor, but the exact one may be higher by the solver's error. */
double errors_pixel_bound_db(const struct errors *errors, const struct levels *levels,
                             size_t source, size_t pixel)
{
    return levels_pixel_floor_db(levels, source, pixel) -
           errors->map_db[source * pixels_count(&levels->plan->pixels) + pixel];
}

double errors_link_bound_db(const struct errors *errors, const struct levels *levels, size_t source,
                            size_t receiver)
{
    const size_t pair = source * levels->world->receiver_count + receiver;
    return link_of(levels, pair).floor_db - errors->links_db[pair];
}
