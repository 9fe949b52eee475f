/*
 * The stretch is right at small angles, so its error grows with the stretched angles of a path. The
 * rules are empirical. Their constants are fitted to the march and to finer lattices, on the scenes
 * that perf/validation/forecast_scenes.py marks as fitted.
 */
#include "src/solvers/lattice/error_estimate.h"

#include "src/solvers/lattice/grid/grid.h"

/* The lattice is about this far from closed forms. */
static const double free_space_db = 0.1, ground_db = 0.3;

/* Sloping ground is a staircase. This is the error for a slope of 1, on a grid of cubes. */
static const double stairs_db = 12;

/* Vertical polarization is strong at the ground, so on cubes the steps scatter this much more. */
static const double vertical_stairs_db = 16;

/* The low end of the pulse's band fills a shadow. Half of this error is reached at that depth. */
static const double deep_db = 1.68, half_depth_db = 70;

/* These are reached at steep angles: behind a hill, in sight over level ground, and over slopes. */
static const double shadow_db = 18, level_db = 4.7, slopes_db = 8;

/* These are reached on steep ground: by its echo, and in a volume by what comes from the side. */
static const double echo_db = 3.2, side_db = 6;

/* The stretch moves the nulls that are in sight, and with `fading: exact` no band fills them. */
static const double exact_fading_factor = 2;

/* The same holds for the lobes of a bounce. Half of this error is reached at that shift of phase.
 */
static const double lobes_db = 7, half_shift_radians = 3;

/* The longer wave bends too well round a raised building. This is reached at steep angles. */
static const double raised_db = 11;

/* A street narrower than this many cells does not guide the wave as it should. */
static const double gap_cells = 5, gap_db = 3;

/* The depth of a shadow behind buildings counts among their own terms. */
static double resolution_error_db(const struct world *world, const struct survey *survey,
                                  double stretch)
{
    if (!world->has_ground)
        return free_space_db;
    const double depth_db = survey->path.is_behind_building ? 0 : fmax(survey->excess_db, 0);
    const bool is_vertical = world->scene->polarization == POLARIZATION_VERTICAL;
    const double steps_db =
        hypot(stairs_db, is_vertical ? vertical_stairs_db / (stretch * stretch) : 0);
    return hypot(hypot(ground_db, steps_db * survey->path.slope / stretch),
                 deep_db * sqrt(stretch) * level_error_ramp(depth_db / half_depth_db));
}

/* A high antenna has many lobes, so even a slight stretched angle puts a null in place of one. */
static double lobes_error_db(const struct world *world, const struct survey *survey, double added)
{
    if (world->scene->fading != FADING_EXACT || survey->path.is_behind_building)
        return 0;
    const double shift = M_PI * added * added * survey->path.bounce_m / world->wavelength_m;
    return lobes_db * shift / (shift + half_shift_radians);
}

static double raised_error_db(const struct path_survey *path, double stretch)
{
    const double steepness =
        fmaxf(path->end_slopes[0], path->end_slopes[1]) * sqrt(fmax(stretch * stretch - 1, 0));
    return path->passes_raised ? raised_db * level_error_ramp(steepness) : 0;
}

static double path_stretch_error_db(const struct world *world, const struct estimate *estimate,
                                    const struct survey *survey, double stretch)
{
    if (!world->has_ground)
        return 0;
    const struct path_survey *path = &survey->path;
    const double added = sqrt(fmax(stretch * stretch - 1, 0)), slope = added * path->slope,
                 steepness = added * hypotf(path->end_slopes[0], path->end_slopes[1]);
    const double sloping_db = slopes_db * level_error_ramp(slope / 0.26);
    const double steep_db = path->is_behind_building     ? sloping_db
                            : path->angular_distance > 0 ? shadow_db
                                                         : level_db + sloping_db;
    const double ends_db = steep_db * level_error_ramp(steepness / 2.24);
    const double bounce_db =
        echo_db * exp(-fmax(survey->excess_db, 0) / 8) * level_error_ramp(slope / 0.49);
    const double around_db =
        estimate->method == METHOD_VOLUME ? side_db * level_error_ramp(slope / 0.3) : 0;
    const bool has_nulls = world->scene->fading == FADING_EXACT && path->angular_distance == 0;
    return fmax((has_nulls ? exact_fading_factor : 1) *
                    sqrt(ends_db * ends_db + bounce_db * bounce_db + around_db * around_db),
                lobes_error_db(world, survey, added));
}

struct level_error lattice_error(const struct world *world, const struct estimate *estimate,
                                 const struct survey *survey)
{
    const double stretch = grid_stretch_for(world, estimate->resolution_m),
                 narrowness = 1 - survey->gap_m / (gap_cells * estimate->resolution_m);
    return (struct level_error){{
        [CAUSE_RESOLUTION] = resolution_error_db(world, survey, stretch),
        [CAUSE_STRETCH] = path_stretch_error_db(world, estimate, survey, stretch),
        [CAUSE_RADIALS] = level_error_of_radials_db(world, estimate, survey),
        [CAUSE_BUILDINGS] = hypot(level_error_of_buildings_db(world, survey, stretch),
                                  raised_error_db(&survey->path, stretch)),
        [CAUSE_GAPS] = gap_db * fmax(narrowness, 0),
        [CAUSE_FLOOR] = level_error_of_floor_db(survey),
        [CAUSE_EMPIRICAL] = level_error_of_clutter_db(survey),
    }};
}
