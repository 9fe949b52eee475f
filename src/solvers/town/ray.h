/*
 * The straight line between two antennas, and coordinates along it. A range is a horizontal
 * distance from the first antenna, and an offset is a distance to the left of the line or above it.
 */
#ifndef SRC_SOLVERS_TOWN_RAY_H
#define SRC_SOLVERS_TOWN_RAY_H

#include "src/geo/world/world.h"

struct ray {
    const struct world *world;
    double from_m[AXES], to_m[AXES];
    double heading[2];
    double range_m, secant; /* the length of the line is their product */
    double slope, curvature;
};

struct ray_point {
    double range_m, offset_m;
};

/* These compile to one instruction, which fmin() and fmax() do not. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

/* Returns a share that rises evenly from 0 where the value is `from` to 1 where it is `to`. */
static inline double ramp(double value, double from, double to)
{
    return lesser(greater((value - from) / (to - from), 0), 1);
}

static inline double edge_length_m(const struct edge *edge)
{
    return hypot(edge->to[X] - edge->from[X], edge->to[Y] - edge->from[Y]);
}

/* A vertical line is taken to lean by a millimetre, so that it has a heading. */
static inline struct ray ray_between(const struct world *world, const double from_m[AXES],
                                     const double to_m[AXES])
{
    const double east_m = to_m[X] - from_m[X], north_m = to_m[Y] - from_m[Y];
    const double range_m = greater(sqrt(east_m * east_m + north_m * north_m), 1e-3),
                 slope = (to_m[Z] - from_m[Z]) / range_m;
    return (struct ray){world,
                        {from_m[X], from_m[Y], from_m[Z]},
                        {to_m[X], to_m[Y], to_m[Z]},
                        {range_m > 1e-3 ? east_m / range_m : 1, north_m / range_m},
                        range_m,
                        sqrt(1 + slope * slope),
                        slope,
                        0.5 / world_earth_radius_m(world)};
}

/* Returns the same ray with its ends at other altitudes. */
static inline struct ray ray_at_altitudes(const struct ray *ray, double from_m, double to_m)
{
    struct ray moved = *ray;
    moved.from_m[Z] = from_m;
    moved.to_m[Z] = to_m;
    moved.slope = (to_m - from_m) / ray->range_m;
    moved.secant = sqrt(1 + moved.slope * moved.slope);
    return moved;
}

static inline struct ray_point ray_locate(const struct ray *ray, const double point_m[2])
{
    const double east_m = point_m[X] - ray->from_m[X], north_m = point_m[Y] - ray->from_m[Y];
    return (struct ray_point){east_m * ray->heading[X] + north_m * ray->heading[Y],
                              north_m * ray->heading[X] - east_m * ray->heading[Y]};
}

/* Returns the altitude of the ray at a range, allowing for the bulge of the earth. */
static inline double ray_altitude_m(const struct ray *ray, double range_m)
{
    return ray->from_m[Z] + range_m * (ray->slope - (ray->range_m - range_m) * ray->curvature);
}

static inline void ray_place(const struct ray *ray, double range_m, double point_m[2])
{
    point_m[X] = ray->from_m[X] + range_m * ray->heading[X];
    point_m[Y] = ray->from_m[Y] + range_m * ray->heading[Y];
}

/* Returns the offset at which the Fresnel-Kirchhoff parameter is 1, at small angles. */
static inline double ray_fresnel_m(const struct ray *ray, double range_m)
{
    return sqrt(ray->world->wavelength_m * ray->secant / 2 * range_m *
                greater(1 - range_m / ray->range_m, 0));
}

/* Returns the Fresnel-Kirchhoff parameter of an edge from its detour, so at any angle. */
static inline double ray_parameter(const struct ray *ray, struct ray_point edge)
{
    const double before_m = edge.range_m * ray->secant,
                 after_m = (ray->range_m - edge.range_m) * ray->secant,
                 square = edge.offset_m * edge.offset_m;
    const double detour_m =
        sqrt(before_m * before_m + square) - before_m + sqrt(after_m * after_m + square) - after_m;
    return copysign(2 * sqrt(greater(detour_m, 0) / ray->world->wavelength_m), edge.offset_m);
}

/* Returns a level edge at an altitude as a point whose offset is square to the ray. */
static inline struct ray_point ray_top(const struct ray *ray, double range_m, double altitude_m)
{
    return (struct ray_point){range_m, (altitude_m - ray_altitude_m(ray, range_m)) / ray->secant};
}

#endif
