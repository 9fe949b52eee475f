/*
 * The rules for the steps are empirical. Their constants are fitted to marches with the shortest
 * steps, on the scenes that perf/validation/forecast_scenes.py marks as fitted. Those for
 * steep rays are fitted to the integral equation and to Maliuzhinets' wedge.
 */
#include "src/solvers/march/error_estimate.h"

#include "src/solvers/march/radial.h"
#include "src/solvers/march/scatter.h"

/* The march is about this far from closed forms. */
static const double least_db = 0.1;

/* The RMS by which measured medians beyond the horizon lie from ITU-R P.1812. */
static const double troposcatter_db = 9.6;

/* A ray that bends by this angle over the terrain has half of the greatest error. */
static const double bend_radians = 0.9, bend_db = 20;

/* Behind a corner of the ground. Half of this error is reached at that change of the slope. */
static const double corner_db = 2.5, corner_bend = 0.8;

/* The edge of the band leaves a ripple near the source, and in a shadow on falling ground. */
static const double near_db = 1.7, near_wavelengths = 22, falling_db = 7, falling_wavelengths = 100;

static const double max_band_db = 30;

/*
 * A narrow band of angles loses the rays that leave or arrive steeply, and what it scatters from
 * the slopes counts for more in a deeper shadow.
 */
static double band_error_db(const struct world *world, double step_m, const struct survey *survey)
{
    const double max_sine = accuracy_of(step_m).max_sine;
    if (max_sine == accuracy_of(1).max_sine)
        return 0;
    const double steepness =
        pow(fmaxf(survey->path.end_slopes[0], survey->path.end_slopes[1]) / (3.2 * max_sine), 0.65);
    const double shadow = 1 + log10(1 + (double)survey->path.fresnel_v);
    const double rough = level_error_ramp(survey->path.slope / 0.02);
    return fmin(4 * shadow * rough * steepness / (1 + steepness) * pow(world->wavelength_m, -1.25),
                max_band_db);
}

/*
 * On sloping ground, neither the march nor ray optics is exact near the source or at steep angles.
 * The ripple counts for half with vertical polarization, whose wave is stronger at the ground.
 */
static double steep_error_db(const struct world *world, const struct survey *survey)
{
    const struct path_survey *path = &survey->path;
    const double wavelengths = fmax(survey->range_m / world->wavelength_m, 1),
                 weight = world->scene->polarization == POLARIZATION_VERTICAL ? 0.5 : 1;
    const double nearness = fmax(near_wavelengths / wavelengths, pow(path->end_slopes[0] / 0.6, 2)),
                 source_db = weight * near_db * level_error_ramp(path->slope / 0.07) *
                             level_error_ramp(nearness);
    if (path->angular_distance == 0 || path->is_behind_building)
        return source_db;
    const double shadow_db = weight * falling_db *
                             level_error_ramp(pow(path->end_slopes[1] / 0.23, 2)) *
                             level_error_ramp(fmax(survey->excess_db, 0) / 25) *
                             level_error_ramp(falling_wavelengths / wavelengths);
    return hypot(hypot(source_db, shadow_db),
                 corner_db * level_error_ramp(pow(path->sharpest_bend / corner_bend, 2)));
}

/* A map's steps end on its rings, but a pixel is read between those. */
static double steps_error_db(const struct world *world, const struct estimate *estimate,
                             const struct survey *survey)
{
    const bool is_even = survey->is_pixel || level_is_interpolated(world, estimate, survey);
    const double step_m = is_even ? estimate->map_step_m : estimate->link_step_m,
                 slope = level_error_slope(survey);
    const double chord_m =
        survey->is_pixel ? fmin(step_m, estimate->resolution_m / RINGS_A_PIXEL) : step_m;
    const double chords_db =
        is_even && !world->is_planar
            ? 0.83 * exp(1.45 * log(slope) + 0.66 * log(level_error_contrast_db(survey)) +
                         0.45 * log(chord_m))
            : 0.07 * slope * chord_m;
    const double band_db = band_error_db(world, step_m, survey);
    const double bend = survey->path.is_behind_building
                            ? 0
                            : survey->path.angular_distance / bend_radians,
                 bending_db = bend_db * level_error_ramp(bend * bend);
    return sqrt(least_db * least_db + chords_db * chords_db + band_db * band_db +
                bending_db * bending_db);
}

/* The formula's spread counts by its share of the power. */
static double troposcatter_error_db(const struct world *world, const struct survey *survey)
{
    const double gain = troposcatter_gain(
        world, &(struct target){.angular_distance = survey->path.angular_distance});
    return gain > 0 ? troposcatter_db * fmin(gain * exp(survey->excess_db * M_LN10 / 10), 1) : 0;
}

/* The march knows no echo from a building, so among those it counts as the coarsest lattice. */
struct level_error march_error(const struct world *world, const struct estimate *estimate,
                               const struct survey *survey)
{
    return (struct level_error){{
        [CAUSE_RESOLUTION] =
            hypot(steps_error_db(world, estimate, survey), steep_error_db(world, survey)),
        [CAUSE_RADIALS] = level_error_of_radials_db(world, estimate, survey),
        [CAUSE_BUILDINGS] = level_error_of_buildings_db(world, survey, MAX_FITTED_STRETCH),
        [CAUSE_FLOOR] = level_error_of_floor_db(survey),
        [CAUSE_EMPIRICAL] =
            hypot(troposcatter_error_db(world, survey), level_error_of_clutter_db(survey)),
    }};
}
