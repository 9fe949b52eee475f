/*
 * The formulas of ITU-R P.833 and P.2108 for a terminal in or behind trees. Each tree counts by
 * what it takes from a level ray, and from as far away as that ray has run in the open. So the
 * share is continuous across the edge of a wood, and a thin belt gives little.
 */
#include "src/solvers/canopy.h"

#include "src/solvers/knife_edge.h"

#include <math.h>

enum { DIRECTIONS = 32 };

/* The distance from a terminal to the clutter around it that P.2108 assumes. */
static const double clutter_distance_m = 27;

/* Trees count only if they are this near in all. */
static const double least_nearness = 0.03;

/* Nothing is seen behind the first opacity, and from the second on taller trees take over. */
static const double full_opacity = 0.995, taller_opacity = 0.5;

/* A look takes steps of this share of the distance, and none shorter than this. */
static const double step_share = 0.025, least_step_m = 3;

/*
 * Returns how much scatter there is to add at an angle below the top. At small angles the canopy is
 * smooth by Rayleigh's criterion, so the coherent wave has all the power, and the ground's
 * reflection cancels the rest.
 */
static double roughness(const struct canopy_view *view, double top_m, double angle)
{
    const double rate = 2 * M_PI / view->world->wavelength_m * angle,
                 rough = rate * (canopy_height_above_m(top_m) - top_m),
                 bounce = 2 * rate * fmax(view->height_m, 0.1);
    return -expm1(-rough * rough) * fmin(bounce * bounce, 1);
}

/*
 * The loss is the one at which that of P.833 levels off, 1.37 f^0.42 with f in MHz. It is no more
 * than P.2108's loss for diffraction down from the canopy, which vanishes at the top. What is not
 * lost has not been scattered either, and so is part of the coherent wave already.
 */
static double share_at(const struct world *world, double depth_m, double angle)
{
    const double mhz = world->scene->frequency_hz / 1e6;
    const double diffraction_db =
        knife_edge_db(0.342 * sqrt(mhz / 1000 * depth_m * angle * 180 / M_PI)) - knife_edge_db(0);
    const double passing = exp(-fmin(1.37 * pow(mhz, 0.42), diffraction_db) * M_LN10 / 10);
    return passing * (1 - passing);
}

static double slope_to(const struct canopy_view *view, double top_m, double distance_m)
{
    return (top_m - view->height_m) / fmax(distance_m, clutter_distance_m);
}

static void layer_add(struct canopy_layer *layer, const struct canopy_view *view,
                      struct canopy canopy, double distance_m, double length_m)
{
    if (layer->opacity > full_opacity)
        return;
    const double open_m = distance_m - layer->length_m,
                 angle = atan(slope_to(view, canopy.top_m, open_m)),
                 part = (layer->opacity - 1) * expm1(-canopy.loss_db_m * length_m * M_LN10 / 10);
    double nearness = part;
    if (open_m > clutter_distance_m)
        nearness *= (1 - pow(open_m / CANOPY_REACH_M, 2)) * roughness(view, canopy.top_m, angle) /
                    roughness(view, canopy.top_m, atan(slope_to(view, canopy.top_m, 0)));
    const double share = nearness * share_at(view->world, canopy.top_m - view->height_m, angle);
    layer->opacity += part;
    layer->length_m += length_m;
    layer->slope = fmax(layer->slope, slope_to(view, canopy.top_m, distance_m));
    layer->nearness += nearness;
    layer->share += share;
    layer->share_top_m += share * canopy.top_m;
}

/* Tells whether a top at a distance is seen above a view's trees, and above the field on those. */
static bool stands_out(const struct canopy_view *view, double top_m, double distance_m)
{
    const struct canopy_layer *trees = &view->trees;
    return top_m * trees->share > canopy_height_above_m(trees->share_top_m) &&
           slope_to(view, top_m, distance_m) > trees->slope;
}

bool canopy_view_reaches(const struct canopy_view *view, double distance_m)
{
    const double top_m = view->world->clutter->canopy_top_m;
    return top_m > view->height_m && distance_m < CANOPY_REACH_M &&
           (view->trees.opacity <= full_opacity ||
            stands_out(view, top_m, distance_m - view->taller.length_m));
}

void canopy_view_add(struct canopy_view *view, struct canopy canopy, double distance_m,
                     double length_m)
{
    if (canopy.top_m <= view->height_m || canopy.loss_db_m == 0)
        return;
    if (!stands_out(view, canopy.top_m, distance_m - view->taller.length_m)) {
        layer_add(&view->trees, view, canopy, distance_m, length_m);
        return;
    }
    layer_add(&view->taller, view, canopy, distance_m, length_m);
    if (view->taller.opacity > taller_opacity) {
        view->trees = view->taller;
        view->taller = (struct canopy_layer){0};
    }
}

struct canopy_scatter canopy_view_scatter(const struct canopy_view *view)
{
    const struct canopy_layer *trees = &view->trees;
    if (trees->nearness <= least_nearness || trees->share <= 0)
        return (struct canopy_scatter){0};
    return (struct canopy_scatter){canopy_height_above_m(trees->share_top_m / trees->share),
                                   trees->share * (1 - least_nearness / trees->nearness) /
                                       (1 - least_nearness)};
}

struct canopy_view canopy_look(const struct world *world, const struct station *station,
                               double angle, double range_m)
{
    struct canopy_view view = {world, station->height_m, .trees = {0}};
    const double heading[2] = {cos(angle), sin(angle)};
    for (double from_m = 0; from_m < range_m && canopy_view_reaches(&view, from_m);) {
        const double to_m = fmin(from_m + fmax(step_share * from_m, least_step_m), range_m),
                     middle_m = (from_m + to_m) / 2;
        double point_m[2];
        world_frame_point(world, station->at_m[X] + middle_m * heading[X],
                          station->at_m[Y] + middle_m * heading[Y], point_m);
        const struct canopy canopy = clutter_canopy_at(world->clutter, point_m);
        if (canopy.top_m > view.height_m && !clutter_building_at(world->clutter, point_m))
            canopy_view_add(&view, canopy, from_m, to_m - from_m);
        from_m = to_m;
    }
    return view;
}

struct canopy_scatter canopy_scatter_around(const struct world *world,
                                            const struct station *station)
{
    const int directions = world->is_radial ? 1 : world->is_planar ? 2 : DIRECTIONS;
    struct canopy_scatter around = {0};
    double steepest = 0;
    for (int i = 0; i < directions; i++) {
        const struct canopy_view view =
            canopy_look(world, station, 2 * M_PI * i / directions, INFINITY);
        const struct canopy_scatter scatter = canopy_view_scatter(&view);
        around.share = fmax(around.share, scatter.share);
        if (scatter.share > 0 && view.trees.slope * view.trees.opacity > steepest) {
            steepest = view.trees.slope * view.trees.opacity;
            around.height_m = scatter.height_m;
        }
    }
    return around;
}

/* Over level ground, the power grows at most with the square of the height. */
double canopy_share_from(struct canopy_scatter scatter, double height_m)
{
    return scatter.share * fmin(pow(scatter.height_m / height_m, 2), 1);
}
