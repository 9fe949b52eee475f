/*
 * The shortest way from the source to a point is the upper convex hull of the terrain before it.
 * One pass builds that hull point by point, and each point's last leg is a ray that the march must
 * carry from where the leg starts. Heights here are above the plane that is level at the source, so
 * rays are straight and the earth is curved.
 */
#include "src/solvers/march/horizon.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Rays are sorted into classes of their sines, which fall from 1 by 2^(1/4) a class. */
enum { SINE_CLASSES = 64, CLASSES_AN_OCTAVE = 4 };

static const double kept_fresnel_radii = 1.5;

/* A slope of this share of the steepest sine is well within the band. */
static const double gentle_share = 0.75;

struct vertex {
    double x, y;
};

/* A ray that is needed from one point of the path up to another. */
struct leg {
    int from, to;
    int classes[2]; /* of how steeply it may fall, and rise */
};

struct hull {
    struct vertex *vertices;
    int last;
};

static double slope_between(struct vertex a, struct vertex b)
{
    return (b.y - a.y) / fmax(b.x - a.x, 1e-9);
}

static bool is_below_chord(struct vertex first, struct vertex middle, struct vertex last)
{
    return (middle.y - first.y) * (last.x - first.x) <= (last.y - first.y) * (middle.x - first.x);
}

/* Returns the index of the vertex from which the last leg leads to a point beyond the hull. */
static int tangent_of(const struct hull *hull, struct vertex point)
{
    const struct vertex *v = hull->vertices;
    int high = hull->last, low = high;
    for (int stride = 1; low > 0 && is_below_chord(v[low - 1], v[low], point); stride *= 2) {
        high = low - 1;
        low = max_int(low - stride, 0);
    }
    while (low < high) {
        const int middle = (low + high + 1) / 2;
        if (is_below_chord(v[middle - 1], v[middle], point))
            high = middle - 1;
        else
            low = middle;
    }
    return low;
}

static void hull_add(struct hull *hull, struct vertex point)
{
    hull->last = tangent_of(hull, point) + 1;
    hull->vertices[hull->last] = point;
}

static int class_of(double slope)
{
    if (slope <= 1e-6)
        return SINE_CLASSES - 1;
    return min_int((int)(CLASSES_AN_OCTAVE / 2.0F * log2f((float)(1 + 1 / (slope * slope)))),
                   SINE_CLASSES - 1);
}

/* The march sees a flat earth, on which a ray's slope grows along its way. */
static struct leg leg_of(const struct radial_path *path, double from_m, double to_m,
                         double min_slope, double max_slope)
{
    const double radius_m = world_earth_radius_m(path->world);
    return (struct leg){
        (int)(from_m / path->spacing_m),
        min_int((int)(to_m / path->spacing_m) + 1, path->count - 1),
        {class_of(-min_slope - from_m / radius_m), class_of(max_slope + to_m / radius_m)}};
}

/* The legs end in rising order, so a backward pass knows how far back each class is needed. */
static void spread_legs(struct need *needs, int points, const struct leg *legs, size_t count,
                        int side)
{
    int starts[SINE_CLASSES], steepest = SINE_CLASSES - 1;
    float sines[SINE_CLASSES];
    for (int class = 0; class < SINE_CLASSES; class ++) {
        starts[class] = points;
        sines[class] = (side ? 1.0F : -1.0F) * exp2f(-(float)class / CLASSES_AN_OCTAVE);
    }
    for (int i = points - 1; i >= 0; i--) {
        for (; count > 0 && legs[count - 1].to >= i; count--) {
            const struct leg *leg = &legs[count - 1];
            starts[leg->classes[side]] = min_int(starts[leg->classes[side]], leg->from);
            steepest = min_int(steepest, leg->classes[side]);
        }
        while (steepest < SINE_CLASSES - 1 && starts[steepest] > i)
            steepest++;
        needs[i].sines[side] = sines[steepest];
    }
}

double fresnel_radius_m(const struct radial_path *path, double range_m)
{
    return sqrt(path->world->wavelength_m * range_m *
                fmax(1 - range_m / (path->count * path->spacing_m), 0.25));
}

static void set_tops(struct need *needs, const struct radial_path *path, const struct hull *hull)
{

    const struct vertex *vertex = hull->vertices;
    for (int i = 0; i < path->count; i++) {
        const double x = i * path->spacing_m;
        while (vertex + 1 < hull->vertices + hull->last && vertex[1].x < x)
            vertex++;
        const double fresnel_m = fresnel_radius_m(path, x);
        needs[i].top_m = (float)(vertex->y + slope_between(vertex[0], vertex[1]) * (x - vertex->x) +
                                 path_drop_m(path, x) + kept_fresnel_radii * fresnel_m);
    }
}

static struct last_edge edge_before(const struct radial_path *path, const struct hull *terrain,
                                    int tangent, struct vertex at)
{
    const struct vertex *edge = &terrain->vertices[tangent];
    const float loss_db_m = path->points[path_index(path, edge->x)].loss_db_m;
    if (tangent == 0 || isinf(loss_db_m))
        return (struct last_edge){0};
    const double slope = slope_between(*edge, at);
    return (struct last_edge){edge->x, edge->y + path_drop_m(path, edge->x),
                              -slope / sqrt(1 + slope * slope),
                              atan(slope_between(edge[-1], *edge)), tangent == 1 && loss_db_m == 0};
}

double edge_gentle_altitude_m(const struct target *target, double max_sine)
{
    return target->edge.altitude_m -
           gentle_share * max_sine * (target->range_m - target->edge.range_m);
}

static double highest_read_m(const struct radial_path *path, const struct target *target,
                             double max_sine)
{
    const double own_m = path_ground_m(path, target->range_m) - path_drop_m(path, target->range_m) +
                         1.5 * target->height_m;
    return edge_needs_higher_read(&target->edge)
               ? fmax(own_m,
                      edge_gentle_altitude_m(target, max_sine) - path_drop_m(path, target->range_m))
               : own_m;
}

/* Returns the rays between a point and any height up to the top of a raised building. */
static struct leg raised_leg(const struct radial_path *path, int index, struct vertex other,
                             double limit)
{
    const struct path_point *point = &path->points[index];
    const double x = index * path->spacing_m;
    double slopes[2];
    for (int i = 0; i < 2; i++) {
        const struct vertex edge = {x, (i ? point->raised_top_m : point->ground_m) -
                                           path_drop_m(path, x)};
        slopes[i] = other.x < x ? slope_between(other, edge) : slope_between(edge, other);
    }
    return leg_of(path, fmin(x, other.x), fmax(x, other.x), fmin(slopes[0], slopes[1]),
                  fmin(fmax(slopes[0], slopes[1]), limit));
}

void horizon_find(struct need *needs, const struct radial_path *path, double source_m,
                  double max_sine, struct target *targets, size_t count)
{
    const size_t capacity = (size_t)path->count + count;
    struct hull terrain = {allocate(capacity, sizeof(struct vertex)), 0},
                all = {allocate(capacity, sizeof(struct vertex)), 0};
    struct leg *legs = allocate((path->world->clutter->has_raised ? 2 : 1) * (capacity + count),
                                sizeof *legs),
               *leg = legs;
    struct target *target = targets;
    const double limit = max_sine / sqrt(1 - max_sine * max_sine);
    terrain.vertices[0] = all.vertices[0] = (struct vertex){0, source_m};
    for (int i = 1, last_raised = 0; i < path->count; i++) {
        const double x = i * path->spacing_m;
        for (; target < targets + count && (target->range_m <= x || i == path->count - 1);
             target++) {
            const double foot_m =
                path_ground_m(path, target->range_m) - path_drop_m(path, target->range_m);
            const struct vertex at = {fmax(target->range_m, 1e-3), foot_m + target->height_m};
            const int tangent = tangent_of(&terrain, at);
            const struct vertex from = terrain.vertices[tangent];
            target->angular_distance =
                tangent == 0 ? 0
                             : atan(slope_between(terrain.vertices[0], terrain.vertices[1])) -
                                   atan(slope_between(from, at));
            target->edge = edge_before(path, &terrain, tangent, at);
            /* The ray that bounces off the ground heads for the target's image, and then rises as
             * steeply. */
            const double direct = slope_between(from, at),
                         falling =
                             slope_between(from, (struct vertex){at.x, foot_m - target->height_m});
            const double bounce_m =
                fmin(3 * target->height_m / fmax(-falling, 1e-9), at.x - from.x);
            *leg++ = leg_of(path, from.x, at.x, falling, fmin(direct, limit));
            *leg++ = leg_of(path, at.x - bounce_m, at.x, falling, fmin(-falling, limit));
            if (last_raised)
                *leg++ = raised_leg(path, last_raised, at, limit);
            hull_add(&all, (struct vertex){at.x, highest_read_m(path, target, max_sine)});
        }
        const struct vertex top = {x, path->points[i].top_m - path_drop_m(path, x)};
        hull_add(&terrain, top);
        hull_add(&all,
                 (struct vertex){x, fmaxf(path->points[i].top_m, path->points[i].raised_top_m) -
                                        path_drop_m(path, x)});
        const struct vertex from = terrain.vertices[terrain.last - 1];
        const double slope = slope_between(from, top);
        *leg++ = leg_of(path, from.x, x, slope, slope);
        if (path_point_has_raised(&path->points[i]))
            *leg++ = raised_leg(path, last_raised = i, from, limit);
        needs[i].arrival_slope = (float)(slope + x / world_earth_radius_m(path->world));
    }
    for (int side = 0; side < 2; side++)
        spread_legs(needs, path->count, legs, (size_t)(leg - legs), side);
    set_tops(needs, path, &all);
    free(terrain.vertices);
    free(all.vertices);
    free(legs);
}
