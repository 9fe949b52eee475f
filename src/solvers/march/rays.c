/*
 * The direct ray, its reflection from the plane that touches the ground at the specular point, and
 * Norton's surface wave. All three are dimmed by the foliage on the direct ray, and by the worst
 * obstacle as a knife edge.
 */
#include "src/solvers/march/rays.h"

#include "base/numbers.h"

#include <complex.h>

/* Obstacles are looked for at this many points at most. */
enum { MAX_OBSTACLE_POINTS = 512 };

/* Ray optics takes over between these shares of the steepest sine, and these wavelengths. */
static const double steep_shares[2] = {0.6, 0.8}, near_wavelengths[2] = {36, 28};

/* It knows no round hill, so behind a horizon the march keeps all the angles that it can. */
static const double hidden_steep_shares[2] = {0.9, 1};

/* Near the source it gives way between these heights of the ground over a plane, in wavelengths. */
static const double uneven_wavelengths[2] = {0.15, 0.05};

/* The far face of an edge is taken to point at the ground this share of the way to the target. */
static const double face_share = 0.25;

/* The two ends of a link, above the plane that is level at the source. */
struct ends {
    double range_m, source_m, target_m;
};

static double ramp(double value, const double ends[2])
{
    return fmin(fmax((value - ends[0]) / (ends[1] - ends[0]), 0), 1);
}

/* Returns how far the ground departs from the line between the two feet. */
static double unevenness_m(const struct radial_path *path, double range_m)
{
    const double foot_m = path->points->ground_m, rise_m = path_ground_m(path, range_m) - foot_m;
    double most_m = 0;
    for (int i = 1; i < path->count && i * path->spacing_m < range_m; i++)
        most_m = fmax(most_m, fabs(path->points[i].ground_m - foot_m -
                                   rise_m * i * path->spacing_m / range_m));
    return most_m;
}

static double near_share(const struct radial_path *path, double range_m)
{
    const double wavelength_m = path->world->wavelength_m,
                 share = ramp(range_m / wavelength_m, near_wavelengths);
    return share > 0 ? share * ramp(unevenness_m(path, range_m) / wavelength_m, uneven_wavelengths)
                     : 0;
}

static double lone_edge_share(const struct target *target)
{
    return target->edge.is_lone ? ramp(target->edge.sine, STEEP_EDGE_SINES) : 0;
}

double rays_share(const struct radial_path *path, double source_m, const struct target *target,
                  const struct accuracy *accuracy)
{
    const double direct_m = path_ground_m(path, target->range_m) + target->height_m - source_m;
    const double rise_m =
        fmax(fabs(direct_m), source_m - path->points->ground_m + target->height_m);
    const double sine = rise_m / sqrt(rise_m * rise_m + target->range_m * target->range_m);
    const double steep_share = ramp(sine / accuracy->max_sine,
                                    target->edge.range_m > 0 ? hidden_steep_shares : steep_shares);
    return fmax(fmax(steep_share, lone_edge_share(target)), near_share(path, target->range_m));
}

/* Returns how far a ray is within the raised buildings at a point, which is negative outside. */
static double depth_in_raised_m(const struct radial_path *path, int index, double ray_m,
                                double rise_m)
{
    if (!path_point_has_raised(&path->points[index]))
        return -INFINITY;
    const struct building_stack stack = path_stack_at(path, index);
    double depth_m = -INFINITY;
    for (int i = 0; i < stack.raised_count; i++)
        depth_m =
            fmax(depth_m, fmin(stack.raised[i].top_m - ray_m, ray_m - stack.raised[i].base_m));
    return depth_m + fabs(rise_m) / 2;
}

/* Ground counts only above the line between the two feet, since the reflection has the rest. */
static double obstruction_db(const struct radial_path *path, const struct ends *ends)
{
    const double length_m = hypot(ends->range_m, ends->target_m - ends->source_m),
                 secant = length_m / fmax(ends->range_m, 1e-3);
    const double foot_m = path->points->ground_m, far_foot_m = path_ground_m(path, ends->range_m);
    const int last = min_int((int)ceil(ends->range_m / path->spacing_m), path->count) - 1,
              stride = last / MAX_OBSTACLE_POINTS + 1;
    double worst = -INFINITY, foliage_db = 0;
    for (int i = last; i > 0; i -= stride) {
        const struct path_point *point = &path->points[i];
        const double x_m = i * path->spacing_m, share = x_m / ends->range_m;
        const double ray_m =
            ends->source_m + share * (ends->target_m - ends->source_m) + path_drop_m(path, x_m);
        const double solid_m = isinf(point->loss_db_m) ? point->top_m : point->ground_m;
        double depth_m =
            depth_in_raised_m(path, i, ray_m, (ends->target_m - ends->source_m) * share / i);
        if (solid_m > foot_m + share * (far_foot_m - foot_m) + path->world->wavelength_m / 10)
            depth_m = fmax(depth_m, solid_m - ray_m);
        if (depth_m > -INFINITY)
            worst = fmax(worst, depth_m / secant *
                                    sqrt(2 / (path->world->wavelength_m * length_m *
                                              fmax(share * (1 - share), 1e-9))));
    }
    /* A steep ray may cross a whole canopy between two points, so it is followed in even steps. */
    for (int i = 0; path->world->clutter->canopy_top_m > 0 && i < MAX_OBSTACLE_POINTS; i++) {
        const double share = (i + 0.5) / MAX_OBSTACLE_POINTS,
                     piece_m = (ends->target_m - ends->source_m) / MAX_OBSTACLE_POINTS;
        const struct path_point *point = &path->points[path_index(path, share * ends->range_m)];
        const double ray_m = ends->source_m + (i + 0.5) * piece_m +
                             path_drop_m(path, share * ends->range_m),
                     half_m = fabs(piece_m) / 2 + 1e-6;
        const double inside_m =
            fmin(ray_m + half_m, point->top_m) - fmax(ray_m - half_m, point->base_m);
        if (inside_m > 0 && !isinf(point->loss_db_m))
            foliage_db +=
                point->loss_db_m * length_m / MAX_OBSTACLE_POINTS * inside_m / (2 * half_m);
    }
    return knife_edge_db(worst) + foliage_db;
}

/* Returns 1 + j sqrt(pi) w exp(-w^2) erfc(-j w), for the numerical distance w^2. */
static double complex norton_attenuation(double complex w)
{
    const double complex w2 = w * w;
    if (cabs(w2) > 12)
        return -(1 + (1.5 + 3.75 / w2) / w2) / (2 * w2);
    double complex sum = 1, term = 1;
    for (int n = 1; n < 60; n++)
        sum += term *= -2 * w2 / (2 * n - 1);
    return sum + I * sqrt(M_PI) * w * cexp(-w2);
}

/* Returns the power of the rays together, over that of the direct one. */
static double interference(const struct radial_path *path, const struct target *target,
                           const struct ends *ends)
{
    const struct world *world = path->world;
    double heights_m[2] = {ends->source_m - path->points->ground_m, target->height_m},
           specular_m = 0;
    for (int pass = 0; pass < 3; pass++) {
        specular_m = ends->range_m * heights_m[0] / (heights_m[0] + heights_m[1]);
        const double from_m = fmax(specular_m - path->spacing_m, 0),
                     to_m = specular_m + path->spacing_m;
        const double slope =
            (path_ground_m(path, to_m) - path_ground_m(path, from_m)) / (to_m - from_m) -
            specular_m / world_earth_radius_m(world);
        const double plane_m = path_ground_m(path, specular_m) - path_drop_m(path, specular_m);
        heights_m[0] = (ends->source_m - plane_m + slope * specular_m) / hypot(1, slope);
        heights_m[1] =
            (ends->target_m - plane_m - slope * (ends->range_m - specular_m)) / hypot(1, slope);
        if (heights_m[0] <= 0 || heights_m[1] <= 0)
            return 1;
    }
    const struct path_point *point = &path->points[path_index(path, specular_m)];
    if (point->loss_db_m > 0)
        return 1;
    const double k = 2 * M_PI / world->wavelength_m,
                 direct_m = hypot(ends->range_m, ends->target_m - ends->source_m);
    const double bounced_m = sqrt(direct_m * direct_m + 4 * heights_m[0] * heights_m[1]),
                 sine = (heights_m[0] + heights_m[1]) / bounced_m;
    const double complex permittivity =
        conj(material_permittivity(point->surface, world->scene->frequency_hz));
    const double complex g =
        csqrt(permittivity - 1 + sine * sine) /
        (world->scene->polarization == POLARIZATION_HORIZONTAL ? 1 : permittivity);
    const double complex fresnel = (sine - g) / (sine + g);
    const double complex bounce =
        (fresnel + (1 - fresnel) * norton_attenuation(csqrt(I * k * bounced_m / 2) * (sine + g))) *
        direct_m / bounced_m;
    const double phase = k * (bounced_m - direct_m);
    const double coherence =
        world->scene->fading == FADING_MEAN ? exp(-pow(MEAN_BANDWIDTH * phase, 2) / 2) : 1;
    return 1 + pow(cabs(bounce), 2) + 2 * coherence * creal(bounce * cexp(I * phase));
}

/* Returns the angle by which the ray from a target's edge to a point falls. */
static double fall_to(const struct last_edge *edge, double range_m, double altitude_m)
{
    return atan2(edge->altitude_m - altitude_m, range_m - edge->range_m);
}

/*
 * The far face of an edge reflects the diffracted wave, which all but cancels it along that face.
 * The reflected ray is bent further, and is weaker by as much. Returns the power over a knife
 * edge's.
 */
static double face_gain(const struct radial_path *path, const struct target *target)
{
    const struct last_edge *edge = &target->edge;
    const double behind_m = target->range_m - edge->range_m,
                 face_m = edge->range_m +
                          fmax(face_share * behind_m, fmin(2 * path->spacing_m, behind_m));
    const double fall = asin(edge->sine), bend = fmax(edge->incoming + fall, 1e-3),
                 grazing = fmax(fall_to(edge, face_m, path_ground_m(path, face_m)) - fall, 0);
    const double complex g =
        surface_admittance(path->world, path->points[path_index(path, face_m)].surface);
    return pow(cabs(1 + (sin(grazing) - g) / (sin(grazing) + g) * bend / (bend + 2 * grazing)), 2);
}

/* Returns the loss that a target's edge alone would cause at an altitude over the target. */
static double edge_loss_db(const struct radial_path *path, const struct target *target,
                           double altitude_m)
{
    const struct last_edge *edge = &target->edge;
    const double behind_m = hypot(target->range_m - edge->range_m, edge->altitude_m - altitude_m),
                 bend = edge->incoming + fall_to(edge, target->range_m, altitude_m);
    return knife_edge_db(2 * sin(bend / 2) *
                         sqrt(2 / path->world->wavelength_m / (1 / behind_m + 1 / edge->range_m)));
}

double rays_gain_under_edge(const struct radial_path *path, const struct target *target,
                            double gain, double higher_gain, double altitude_m)
{
    const double further_db =
        edge_loss_db(path, target, path_ground_m(path, target->range_m) + target->height_m) -
        edge_loss_db(path, target, altitude_m);
    const double diffracted = higher_gain * pow(10, -further_db / 10) * face_gain(path, target),
                 share = ramp(target->edge.sine, STEEP_EDGE_SINES);
    return pow(gain, 1 - share) * pow(fmax(gain, diffracted), share);
}

double rays_gain(const struct radial_path *path, double source_m, const struct target *target)
{
    const struct ends ends = {target->range_m, source_m,
                              path_ground_m(path, target->range_m) + target->height_m -
                                  path_drop_m(path, target->range_m)};
    /* The ground between the ends reflects nothing to the foot of an edge. */
    const double share = lone_edge_share(target);
    return pow(interference(path, target, &ends), 1 - share) *
           (share > 0 ? pow(face_gain(path, target), share) : 1) *
           pow(10, -obstruction_db(path, &ends) / 10);
}
