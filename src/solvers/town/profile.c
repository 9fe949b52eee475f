/*
 * These losses dim the paths that are added to a solver's level. They rather err on the high side,
 * since the solver's own level then stands.
 */
#include "src/solvers/town/profile.h"

#include "base/numbers.h"

#include <complex.h>

static const double foliage_spacing_m = 3;

/* Over flat ground, the bulge of the earth is left out while it is lower than this. */
static const double min_bulge_m = 0.1;

void profile_make(struct profile *profile, const struct ray *ray)
{
    const struct world *world = ray->world;
    const bool is_flat = world->statistics.highest_m == world->statistics.lowest_m,
               has_foliage = world->clutter->canopy_top_m > 0;
    profile->feet_m[0] = dem_height(&world->dem, ray->from_m[X], ray->from_m[Y]);
    profile->feet_m[1] = dem_height(&world->dem, ray->to_m[X], ray->to_m[Y]);
    const double bulge_m = ray->curvature * ray->range_m * ray->range_m / 4;
    const double wanted = has_foliage ? 8 + ray->range_m / foliage_spacing_m
                          : is_flat   ? 5 * (bulge_m > min_bulge_m)
                                      : 8 + ray->range_m / world->dem.spacing_m;
    profile->count = (int)lesser(wanted, MAX_PROFILE_POINTS);
    for (int i = 0; i < profile->count; i++) {
        const double range_m = (i + 0.5) * ray->range_m / profile->count;
        double point_m[2];
        ray_place(ray, range_m, point_m);
        profile->samples[i] = (struct profile_sample){
            range_m,
            is_flat ? profile->feet_m[0] : dem_bilinear_height(&world->dem, point_m[X], point_m[Y]),
            ray_fresnel_m(ray, range_m),
            has_foliage ? clutter_canopy_at(world->clutter, point_m) : (struct canopy){0}};
    }
}

/* Returns how far the ground rises above the straight line between the feet of the antennas. */
static double rise_m(const struct profile *profile, const struct ray *ray,
                     const struct profile_sample *sample)
{
    const double range_m = sample->range_m;
    return sample->ground_m + range_m * (ray->range_m - range_m) * ray->curvature -
           profile->feet_m[0] - (profile->feet_m[1] - profile->feet_m[0]) * range_m / ray->range_m;
}

/*
 * Bullington's equivalent edge, with the correction of ITU-R P.526. The loss that a plane between
 * the feet would have is taken off, since the bounce stands for that.
 */
double profile_terrain_gain(const struct profile *profile, const struct ray *ray)
{
    double v = -INFINITY, plane_v = -INFINITY, slopes[2] = {0};
    for (int i = 0; i < profile->count; i++) {
        const struct profile_sample *sample = &profile->samples[i];
        const double above_m = sample->ground_m - ray_altitude_m(ray, sample->range_m);
        v = greater(v, above_m / sample->fresnel_m);
        plane_v = greater(plane_v, (above_m - rise_m(profile, ray, sample)) / sample->fresnel_m);
        if (above_m > 0) {
            slopes[0] = greater(slopes[0], above_m / sample->range_m);
            slopes[1] = greater(slopes[1], above_m / (ray->range_m - sample->range_m));
        }
    }
    if (v > 0)
        v = sqrt(2 * ray->range_m * slopes[0] * slopes[1] / ray->world->wavelength_m);
    if (v < -CLEAR_PARAMETER || v <= plane_v)
        return 1;
    const double loss_db = -10 * log10(knife_edge_gain(v) / knife_edge_gain(plane_v));
    return pow(10, -(loss_db + (1 - exp(-loss_db / 6)) * (10 + 2e-5 * ray->range_m)) / 10);
}

double profile_foliage_gain(const struct profile *profile, const struct ray *ray)
{
    double sum_db_m = 0;
    for (int i = 0; i < profile->count; i++) {
        const struct profile_sample *sample = &profile->samples[i];
        const double height_m = ray_altitude_m(ray, sample->range_m) - sample->ground_m;
        if (height_m >= sample->canopy.base_m && height_m < sample->canopy.top_m)
            sum_db_m += sample->canopy.loss_db_m;
    }
    return sum_db_m > 0 ? pow(10, -sum_db_m * ray->range_m * ray->secant / profile->count / 10) : 1;
}

static bool meets_box(const struct ray *ray, const struct obstacle *box)
{
    double enter = 0, leave = 1;
    for (int axis = 0; axis < AXES; axis++) {
        const double run_m = ray->to_m[axis] - ray->from_m[axis],
                     low_m = box->from_m[axis] - ray->from_m[axis],
                     high_m = box->to_m[axis] - ray->from_m[axis];
        if (run_m == 0 && (low_m > 0 || high_m < 0))
            return false;
        if (run_m != 0) {
            enter = greater(enter, lesser(low_m / run_m, high_m / run_m));
            leave = lesser(leave, greater(low_m / run_m, high_m / run_m));
        }
    }
    return enter <= leave;
}

static bool meets_floor(const struct ray *ray, const struct shape *floor)
{
    const double share =
        (floor->properties.top_m - ray->from_m[Z]) / (ray->to_m[Z] - ray->from_m[Z]);
    if (!(share > 0 && share < 1))
        return false;
    double point_m[2];
    ray_place(ray, share * ray->range_m, point_m);
    return shape_contains(&ray->world->clutter->floors, floor, point_m);
}

double profile_walls_gain(const struct ray *ray)
{
    const struct world *world = ray->world;
    FOR_EACH (const struct obstacle, box, &world->obstacles)
        if (box->is_solid && meets_box(ray, box) && !blocks_include(world, box))
            return 0;
    FOR_EACH (const struct shape, floor, &world->clutter->floors.all)
        if (meets_floor(ray, floor))
            return 0;
    struct wall_crossing crossings[MAX_CROSSINGS];
    const struct edge line = {{ray->from_m[X], ray->from_m[Y]}, {ray->to_m[X], ray->to_m[Y]}};
    const int count = clutter_crossings(world->clutter, line, NAN, crossings);
    double amplitude = count < MAX_CROSSINGS;
    for (int i = 0; i < count; i++) {
        const struct shape_properties *wall = &crossings[i].wall->properties;
        const double altitude_m = ray_altitude_m(ray, crossings[i].share * ray->range_m);
        if (altitude_m >= wall->base_m && altitude_m <= wall->top_m)
            amplitude *=
                slab_coefficients(&world->clutter->slabs.items[wall->kind],
                                  world->scene->frequency_hz, acos(lesser(crossings[i].cosine, 1)),
                                  world->scene->polarization == POLARIZATION_VERTICAL)
                    .transmission;
    }
    return amplitude * amplitude;
}

/* Blocks that rise above the direct ray are in its silhouette, which the bounce passes too. */
static bool is_leg_blocked(const struct blocks *blocks, const struct ray *ray, int end,
                           const double specular_m[AXES])
{
    const struct ray leg = ray_between(ray->world, end ? ray->to_m : ray->from_m, specular_m);
    struct chords chords;
    blocks_chords(blocks, &leg, 0, &chords);
    for (int i = 0; i < chords.count; i++) {
        const struct chord *chord = &chords.items[i];
        const double top_m = chord->block->top_m,
                     range_m = end ? ray->range_m - chord->to_m : chord->to_m;
        if (top_m > ray_altitude_m(&leg, chord->to_m) && top_m < ray_altitude_m(ray, range_m) &&
            chord->block->base_m < ray_altitude_m(&leg, chord->from_m))
            return true;
    }
    return false;
}

/* The ground is the plane between the feet, and Rayleigh's factor allows for its unevenness. */
struct bounce profile_bounce(const struct profile *profile, const struct blocks *blocks,
                             const struct ray *ray)
{
    const struct world *world = ray->world;
    const double first_m = ray->from_m[Z] - profile->feet_m[0],
                 second_m = ray->to_m[Z] - profile->feet_m[1];
    if (first_m <= 0 || second_m <= 0)
        return (struct bounce){0};
    const double share = first_m / (first_m + second_m);
    double specular_m[AXES] = {[Z] = profile->feet_m[0] +
                                     share * (profile->feet_m[1] - profile->feet_m[0])};
    ray_place(ray, share * ray->range_m, specular_m);
    if (is_leg_blocked(blocks, ray, 0, specular_m) || is_leg_blocked(blocks, ray, 1, specular_m))
        return (struct bounce){0};

    double variance = 0;
    for (int i = 0; i < profile->count; i++) {
        const double rise = rise_m(profile, ray, &profile->samples[i]);
        variance += rise * rise / profile->count;
    }
    const double k = 2 * M_PI / world->wavelength_m, direct_m = ray->range_m * ray->secant,
                 bounced_m = sqrt(direct_m * direct_m + 4 * first_m * second_m),
                 sine = lesser((first_m + second_m) / bounced_m, 1);
    const double complex permittivity =
        material_permittivity(&world->scene->ground, world->scene->frequency_hz);
    double complex g = csqrt(permittivity - 1 + sine * sine);
    if (world->scene->polarization == POLARIZATION_VERTICAL)
        g /= permittivity;
    return (struct bounce){(sine - g) / (sine + g) * direct_m / bounced_m *
                               exp(-2 * k * k * sine * sine * variance),
                           k * (bounced_m - direct_m)};
}
