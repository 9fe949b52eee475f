/*
 * A line is walked outward once, with the upper convex hull of what lies behind. The tangents from
 * the two ends to that hull are their horizons. A map shares a fan of such lines among its pixels.
 */
#include "src/solvers/survey.h"

#include "base/numbers.h"
#include "src/solvers/canopy.h"

#include <math.h>
#include <stdlib.h>

enum { LINK_SAMPLES = 96, MAX_LINK_SAMPLES = 1024, MAX_RINGS = 500, GAP_STEPS = 5 };

/* A link through a town is sampled this finely, so that it misses no house. */
static const double town_step_m = 4;

/* Corners are at least this far apart, so that the slope between them is finite. */
static const double apart_m = 1e-3;

struct vertex {
    double range_m, altitude_m;
    bool is_building;
};

struct walk {
    const struct world *world;
    const double *from_m;
    double heading[2], step_m;
    double ground_m, squares; /* the last sample's ground, and the sum of the squared slopes */
    double slope, sharpest_bend, foot_m; /* the last slope, and the ground under the start */
    int samples, built_samples, corners;
    bool passes_raised;
    struct canopy_view view;  /* from the start */
    struct canopy last_trees; /* these end at `trees_end_m`, and `trees_m` of the line has any */
    double trees_end_m, trees_m;
    struct vertex hull[2 * MAX_LINK_SAMPLES + 2];
};

/* Returns the altitude of the highest solid that stands at a point, or minus infinity. */
static double solid_top_m(const struct world *world, const double point_m[2])
{
    const struct shape *building = clutter_building_at(world->clutter, point_m);
    double top_m = building ? building->properties.top_m : -INFINITY;
    FOR_EACH (const struct obstacle, box, &world->obstacles)
        if (box->is_solid && point_m[X] >= box->from_m[X] && point_m[X] <= box->to_m[X] &&
            point_m[Y] >= box->from_m[Y] && point_m[Y] <= box->to_m[Y])
            top_m = fmax(top_m, box->to_m[Z]);
    return top_m;
}

static double ground_at(const struct world *world, const double point_m[2])
{
    return world->has_ground ? dem_bilinear_height(&world->dem, point_m[X], point_m[Y]) : 0;
}

static double slope_between(struct vertex from, struct vertex to)
{
    return (to.altitude_m - from.altitude_m) / (to.range_m - from.range_m);
}

/* Places an altitude under the sender's horizontal plane by the curve of the earth. */
static struct vertex vertex_at(const struct walk *walk, double range_m, double altitude_m)
{
    const struct world *world = walk->world;
    const double drop_m =
        world->has_ground ? range_m * range_m / (2 * world_earth_radius_m(world)) : 0;
    return (struct vertex){range_m, altitude_m - drop_m, false};
}

static void walk_start(struct walk *walk, const struct world *world, const double from_m[AXES],
                       double angle, double step_m)
{
    walk->world = world;
    walk->from_m = from_m;
    walk->heading[X] = cos(angle);
    walk->heading[Y] = sin(angle);
    walk->step_m = step_m;
    walk->ground_m = walk->foot_m = ground_at(world, from_m);
    walk->slope = -INFINITY;
    walk->sharpest_bend = 0;
    walk->passes_raised = clutter_has_raised_at(world->clutter, from_m);
    walk->squares = walk->samples = walk->built_samples = 0;
    walk->view = (struct canopy_view){world, from_m[Z] - walk->ground_m, .trees = {0}};
    walk->last_trees = (struct canopy){0};
    walk->trees_m = walk->trees_end_m = 0;
    walk->hull[0] = (struct vertex){0, from_m[Z], false};
    walk->corners = 1;
}

static void add_corner(struct walk *walk, struct vertex vertex)
{
    while (walk->corners > 1 &&
           slope_between(walk->hull[walk->corners - 2], walk->hull[walk->corners - 1]) <=
               slope_between(walk->hull[walk->corners - 1], vertex))
        walk->corners--;
    walk->hull[walk->corners++] = vertex;
}

static void add_trees(struct walk *walk, struct canopy canopy, double range_m)
{
    if (canopy.top_m <= 0)
        return;
    if (canopy_view_reaches(&walk->view, range_m - walk->step_m))
        canopy_view_add(&walk->view, canopy, range_m - walk->step_m, walk->step_m);
    walk->last_trees = canopy;
    walk->trees_end_m = range_m + walk->step_m / 2;
    walk->trees_m += walk->step_m;
}

/* The far end takes all the trees on the line as one wood, which ends where the last of them do. */
static double sheltered_ends(const struct walk *walk, double range_m, double altitude_m)
{
    if (walk->trees_m == 0)
        return 0;
    struct canopy_view back = {walk->world, altitude_m - walk->ground_m, .trees = {0}};
    if (canopy_view_reaches(&back, range_m - walk->trees_end_m))
        canopy_view_add(&back, walk->last_trees, range_m - walk->trees_end_m, walk->trees_m);
    return walk->view.trees.nearness + back.trees.nearness;
}

/* Returns the first row of a profile that lies beyond a distance, or the end of the rows. */
static const struct profile_point *row_beyond(const struct terrain_spec *terrain, double x_m)
{
    size_t first = 0;
    for (size_t end = terrain->profile.count; first < end;) {
        const size_t middle = (first + end) / 2;
        if (terrain->profile.items[middle].distance_m > x_m)
            end = middle;
        else
            first = middle + 1;
    }
    return terrain->profile.items + first;
}

/* Adds the highest row of a profile between two ranges, if it rises above the ground at both. */
static void add_crest(struct walk *walk, double from_m, double to_m)
{
    const struct terrain_spec *terrain = &walk->world->scene->terrain;
    if (terrain->kind != TERRAIN_PROFILE)
        return;
    const double ends_m[2] = {walk->from_m[X] + from_m * walk->heading[X],
                              walk->from_m[X] + to_m * walk->heading[X]};
    const double ground_m = fmax(ground_at(walk->world, (double[]){ends_m[0], 0}),
                                 ground_at(walk->world, (double[]){ends_m[1], 0}));
    struct profile_point crest = {.elevation_m = ground_m};
    for (const struct profile_point *
             row = row_beyond(terrain, fmin(ends_m[0], ends_m[1]) + apart_m),
            *end = row_beyond(terrain, fmax(ends_m[0], ends_m[1]) - apart_m);
         row < end; row++)
        crest = row->elevation_m > crest.elevation_m ? *row : crest;
    if (crest.elevation_m > ground_m)
        add_corner(walk,
                   vertex_at(walk, fabs(crest.distance_m - walk->from_m[X]), crest.elevation_m));
}

/* The slope is taken over no more than the DEM's spacing, so that long steps do not smooth it. */
static void walk_step(struct walk *walk)
{
    const struct world *world = walk->world;
    const double range_m = ++walk->samples * walk->step_m,
                 back_m = fmin(walk->step_m, world->dem.spacing_m);
    double point_m[2], behind_m[2];
    for (int axis = X; axis <= Y; axis++) {
        point_m[axis] = walk->from_m[axis] + range_m * walk->heading[axis];
        behind_m[axis] = point_m[axis] - back_m * walk->heading[axis];
    }
    const double before_m = back_m < walk->step_m ? ground_at(world, behind_m) : walk->ground_m;
    walk->ground_m = ground_at(world, point_m);
    const double slope = (walk->ground_m - before_m) / back_m;
    walk->squares += slope * slope;
    walk->sharpest_bend = fmax(walk->sharpest_bend, walk->slope - slope);
    walk->slope = slope;

    add_crest(walk, range_m - walk->step_m, range_m);
    const double solid_m = solid_top_m(world, point_m);
    struct vertex vertex = vertex_at(walk, range_m, fmax(solid_m, walk->ground_m));
    vertex.is_building = solid_m > -INFINITY;
    walk->built_samples += vertex.is_building;
    walk->passes_raised = walk->passes_raised || clutter_has_raised_at(world->clutter, point_m);
    if (world->clutter->canopy_top_m > 0)
        add_trees(walk, clutter_canopy_at(world->clutter, point_m), range_m);
    if (world->has_ground || vertex.is_building)
        add_corner(walk, vertex);
}

/* Returns the detour of a bounce between two heights over a plane, times its slope squared. */
static double bounce_m(double first_m, double second_m, double range_m)
{
    return 2 * fmax(first_m, 0) * fmax(second_m, 0) / range_m *
           pow((first_m + second_m) / range_m, 2);
}

/* Behind a horizon, each end has its own bounce, off the level of its foot. */
static double bounces_m(const struct walk *walk, int tangent, struct vertex end)
{
    const double far_foot_m = vertex_at(walk, end.range_m, walk->ground_m).altitude_m,
                 heights_m[2] = {walk->from_m[Z] - walk->foot_m, end.altitude_m - far_foot_m};
    if (tangent == 0)
        return bounce_m(heights_m[0], heights_m[1], end.range_m);
    const struct vertex first = walk->hull[1], last = walk->hull[tangent];
    return bounce_m(heights_m[0], first.altitude_m - walk->foot_m, first.range_m) +
           bounce_m(heights_m[1], last.altitude_m - far_foot_m, end.range_m - last.range_m);
}

/* Surveys the path to an altitude half a step beyond the last sample. */
static struct path_survey walk_look(const struct walk *walk, double altitude_m)
{
    const struct vertex end = vertex_at(walk, (walk->samples + 0.5) * walk->step_m, altitude_m);
    int tangent = 0;
    for (int last = walk->corners - 1; tangent < last;) {
        const int middle = (tangent + last) / 2;
        if (slope_between(walk->hull[middle], walk->hull[middle + 1]) >
            slope_between(walk->hull[middle], end))
            tangent = middle + 1;
        else
            last = middle;
    }
    struct path_survey path = {
        (float)sqrt(walk->squares / max_int(walk->samples, 1)),
        .built_share = (float)walk->built_samples / (float)max_int(walk->samples, 1),
        .sheltered_ends = (float)sheltered_ends(walk, end.range_m, altitude_m),
        .sharpest_bend = (float)walk->sharpest_bend,
        .bounce_m = (float)bounces_m(walk, tangent, end),
        .passes_canopy = walk->trees_m > 0,
        .passes_raised = walk->passes_raised};
    const double rising = slope_between(walk->hull[0], tangent > 0 ? walk->hull[1] : end),
                 falling = slope_between(walk->hull[tangent], end);
    path.end_slopes[0] = (float)fabs(rising);
    path.end_slopes[1] = (float)fabs(falling);
    if (tangent == 0)
        return path;
    const double share = (slope_between(walk->hull[0], end) - falling) / (rising - falling);
    path.angular_distance = (float)(atan(rising) - atan(falling));
    path.fresnel_v =
        path.angular_distance *
        (float)sqrt(fmax(2 * share * (1 - share) * end.range_m / walk->world->wavelength_m, 0));
    path.is_behind_building = walk->hull[1].is_building || walk->hull[tangent].is_building;
    return path;
}

struct path_survey survey_path(const struct world *world, const double from_m[AXES],
                               const double to_m[AXES])
{
    const double east_m = to_m[X] - from_m[X], north_m = to_m[Y] - from_m[Y],
                 range_m = fmax(hypot(east_m, north_m), 1e-3);
    const int samples = world_is_built_up(world)
                            ? (int)fmin(fmax(range_m / town_step_m, LINK_SAMPLES), MAX_LINK_SAMPLES)
                            : LINK_SAMPLES;
    struct walk walk;
    walk_start(&walk, world, from_m, atan2(north_m, east_m), range_m / (samples + 0.5));
    while (walk.samples < samples)
        walk_step(&walk);
    add_crest(&walk, samples * walk.step_m, range_m);
    return walk_look(&walk, to_m[Z]);
}

static void survey_radial(const struct survey_fan *fan, const struct world *world, int radial)
{
    struct walk walk;
    walk_start(&walk, world, fan->from_m, 2 * M_PI * radial / fan->radials, fan->ring_m);
    for (int ring = 0; ring < fan->rings; ring++) {
        const double range_m = (ring + 0.5) * fan->ring_m;
        const double ground_m =
            ground_at(world, (double[]){fan->from_m[X] + range_m * walk.heading[X],
                                        fan->from_m[Y] + range_m * walk.heading[Y]});
        fan->paths[radial * fan->rings + ring] =
            walk_look(&walk, ground_m + world->scene->map_height_m);
        walk_step(&walk);
    }
}

struct survey_fan survey_fan_make(const struct world *world, const double from_m[AXES],
                                  double pixel_m)
{
    const double reach_m =
        hypot(fabs(from_m[X] - world_center_m(world, X)) + world_size_m(world, X) / 2,
              fabs(from_m[Y] - world_center_m(world, Y)) + world_size_m(world, Y) / 2);
    const int rings = (int)fmin(reach_m / pixel_m + 1, MAX_RINGS);
    struct survey_fan fan = {{from_m[X], from_m[Y], from_m[Z]},
                             reach_m / rings,
                             world->is_planar ? 2 : round_up(2 * rings, 4),
                             .rings = rings};
    fan.paths = allocate((size_t)fan.radials * (size_t)rings, sizeof *fan.paths);
#pragma omp parallel for schedule(static)
    for (int radial = 0; radial < fan.radials; radial++)
        survey_radial(&fan, world, radial);
    return fan;
}

struct path_survey survey_fan_at(const struct survey_fan *fan, const double point_m[2])
{
    const double east_m = point_m[X] - fan->from_m[X], north_m = point_m[Y] - fan->from_m[Y];
    const int radial = (int)((atan2(north_m, east_m) / (2 * M_PI) + 1) * fan->radials + 0.5),
              ring = (int)(sqrt(east_m * east_m + north_m * north_m) / fan->ring_m);
    return fan->paths[radial % fan->radials * fan->rings + min_int(ring, fan->rings - 1)];
}

/* Returns how far it is to a solid along a heading, or infinity if that is over `most_m`. */
static double clearance_m(const struct world *world, const double point_m[AXES],
                          const double heading[2], double most_m)
{
    for (int step = 1; step <= GAP_STEPS; step++) {
        const double away_m = most_m * step / GAP_STEPS;
        if (solid_top_m(world, (double[]){point_m[X] + away_m * heading[X],
                                          point_m[Y] + away_m * heading[Y]}) > point_m[Z])
            return away_m - most_m / GAP_STEPS / 2;
    }
    return INFINITY;
}

double survey_gap_m(const struct world *world, const double point_m[AXES], double most_m)
{
    static const double headings[][2] = {
        {1, 0}, {0, 1}, {M_SQRT1_2, M_SQRT1_2}, {M_SQRT1_2, -M_SQRT1_2}};
    double gap_m = INFINITY;
    for (size_t i = 0; i < COUNT_OF(headings) && world_is_built_up(world); i++) {
        const double ahead_m = clearance_m(world, point_m, headings[i], most_m);
        if (ahead_m < gap_m)
            gap_m = fmin(gap_m, ahead_m + clearance_m(world, point_m,
                                                      (double[]){-headings[i][X], -headings[i][Y]},
                                                      most_m));
    }
    return gap_m <= most_m ? gap_m : INFINITY;
}

bool survey_is_in_wood(const struct world *world, const double point_m[2], double height_m)
{
    return world->clutter->canopy_top_m > height_m &&
           clutter_canopy_at(world->clutter, point_m).top_m > height_m;
}
