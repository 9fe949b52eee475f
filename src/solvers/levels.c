#include "src/solvers/levels.h"

#include "src/solvers/lattice/choice.h"

#include <stdlib.h>

const char *const link_status_names[] = {"ok", "outside_area", "too_close", "in_obstacle",
                                         "below_floor"};

/* Nearer than this many wavelengths, path loss is not defined by the far field. */
static const double near_field = 0.5;

/* The map of radials has round pixels, no finer than the cell and at most this many across. */
enum { RADIAL_PIXELS_ACROSS = 1200 };

static struct pixels pixels_for(const struct world *world, const struct radio_plan *plan)
{
    if (!world->has_map)
        return (struct pixels){0};
    const double across_m = fmax(world_size_m(world, X), world_size_m(world, Y));
    struct pixels pixels = {.size_m = plan->grid.cell_m[X]};
    while (plan->method == METHOD_RADIALS && across_m / pixels.size_m > RADIAL_PIXELS_ACROSS)
        pixels.size_m = choice_next_size(pixels.size_m);
    pixels.width = grid_columns_for(world_size_m(world, X), pixels.size_m);
    pixels.height = grid_columns_for(world_size_m(world, Y), pixels.size_m);
    pixels.west_m = world_center_m(world, X) - pixels.width * pixels.size_m / 2;
    pixels.north_m = world_center_m(world, Y) + pixels.height * pixels.size_m / 2;
    return pixels;
}

static float *unknowns(size_t count)
{
    float *values = allocate(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
    return values;
}

static void make_sum(struct levels *results)
{
    const struct world *world = results->world;
    double milliwatts = 0;
    for (const struct station *s = world->transmitters; s < world->receivers; s++)
        milliwatts +=
            pow(10, (s->site->power_dbm + antenna_gain_db(s->site->antenna, 0, 0, false)) / 10);
    results->sum_site =
        (struct site){.label.name = "all", .power_dbm = 10 * log10(milliwatts), .track_m = NAN};
    results->sum = (struct station){&results->sum_site, {NAN, NAN, NAN}, NAN, true, false};
    results->sources = &results->sum;
    results->source_count = 1;
}

void results_init(struct levels *results, const struct world *world, const struct radio_plan *plan,
                  bool is_root)
{
    *results = (struct levels){.world = world,
                               .roles = roles_of(world),
                               .cell_m = plan->grid.cell_m[X],
                               .sources = world->transmitters,
                               .source_count = world->transmitter_count,
                               .pixels = pixels_for(world, plan)};
    if (world->scene->together)
        make_sum(results);
    if (!is_root)
        return;
    results->map_db = unknowns(results->source_count * pixels_count(&results->pixels));
    results->pixels_below_floor = allocate(results->source_count, sizeof(uint64_t));
    results->gains =
        allocate(results->roles.shots * results->roles.receiver_count, sizeof *results->gains);
    results->views.slices_db = unknowns(plan->sampling.slice_points);
    results->views.frames = unknowns(FRAMES * (size_t)box_volume(&plan->sampling.frame.points));
    if (world->scene->views.impulse_response)
        results->views.echoes =
            allocate(world->transmitter_count * world->receiver_count, sizeof(struct echo));
}

void results_free(struct levels *results)
{
    struct view_results *views = &results->views;
    for (size_t i = 0;
         views->echoes && i < results->world->transmitter_count * results->world->receiver_count;
         i++)
        free(views->echoes[i].gain_db);
    for (size_t i = 0; i < views->field.count; i++)
        free(views->field.items[i].loss_db);
    free(views->field.items);
    free(views->echoes);
    free(views->frames);
    free(views->slices_db);
    free(results->map_db);
    free(results->gains);
    free(results->pixels_below_floor);
}

static double distance_m(const double from_m[AXES], const double to_m[AXES])
{
    return hypot(hypot(to_m[X] - from_m[X], to_m[Y] - from_m[Y]), to_m[Z] - from_m[Z]);
}

double results_free_space_db(const struct world *world, double range_m)
{
    return isnan(range_m) ? NAN
                          : 20 * log10(4 * M_PI * fmax(range_m / world->wavelength_m, near_field));
}

/* The true free-space loss, plus what the grid lost against its own free space. */
static double loss_db(const struct levels *results, double range_m, struct level gain)
{
    if (gain.gain <= gain.floor)
        return NAN;
    if (results->world->scene->together)
        return 20 * log10(4 * M_PI * results->cell_m / results->world->wavelength_m) -
               10 * log10((double)gain.gain);
    return results_free_space_db(results->world, range_m) - 10 * log10((double)gain.gain);
}

double results_loss_db(const struct levels *results, size_t source, const double point_m[AXES],
                       struct level gain)
{
    return loss_db(results, distance_m(results->sources[source].at_m, point_m), gain);
}

void results_pixel_point(const struct levels *results, size_t pixel, double point_m[AXES])
{
    const struct world *world = results->world;
    pixels_point(&results->pixels, pixel, point_m);
    point_m[Z] = dem_height(&world->dem, point_m[X], point_m[Y]) + world->scene->map_height_m;
}

void results_put_pixel(struct levels *results, size_t source, size_t pixel, struct level gain)
{
    double point_m[AXES];
    results_pixel_point(results, pixel, point_m);
    results->pixels_below_floor[source] += gain.floor > 0 && gain.gain <= gain.floor;
    results->map_db[source * pixels_count(&results->pixels) + pixel] =
        (float)results_loss_db(results, source, point_m, gain);
}

void results_put_link(struct levels *results, size_t shot, size_t receiver, struct level gain)
{
    results->gains[shot * results->roles.receiver_count + receiver] = gain;
}

struct link results_link(const struct levels *results, const struct station *from,
                         const struct station *to)
{
    const struct world *world = results->world;
    const struct site_roles *roles = &results->roles;
    const struct station *sender = roles->is_swapped ? to : from,
                         *receiver = roles->is_swapped ? from : to;
    const size_t shot = world->scene->together ? 0 : (size_t)(sender - roles->senders);
    const struct level gain =
        results->gains[shot * roles->receiver_count + (size_t)(receiver - roles->receivers)];
    struct link link = {LINK_OK, distance_m(from->at_m, to->at_m), NAN};
    if (!from->in_area || !to->in_area)
        link.status = LINK_OUTSIDE_AREA;
    else if (link.distance_m < near_field * world->wavelength_m)
        link.status = LINK_TOO_CLOSE;
    else if (gain.floor == 0)
        link.status = LINK_IN_OBSTACLE;
    else if (gain.gain <= gain.floor)
        link.status = LINK_BELOW_FLOOR;
    else
        link.loss_db = loss_db(results, link.distance_m, gain);
    if (link.status == LINK_OUTSIDE_AREA && world->scene->terrain.kind == TERRAIN_FILES)
        link.distance_m = NAN;
    return link;
}
