/*
 * The rules are empirical. That for radials is fitted to maps of the march, against receivers with
 * radials of their own, and that for shadows among buildings to finer lattices.
 */
#include "src/solvers/level_error.h"

const char *const error_cause_names[] = {
    [CAUSE_RESOLUTION] = "the resolution",
    [CAUSE_STRETCH] = "the stretch at steep angles",
    [CAUSE_RADIALS] = "the spacing of the radials",
    [CAUSE_BUILDINGS] = "buildings",
    [CAUSE_GAPS] = "narrow gaps",
    [CAUSE_FLOOR] = "nearness to the floor",
    [CAUSE_EMPIRICAL] = "empirical terms",
};

/* The error from radials levels off with their spacing, as they come to have little in common. */
static const double radials_db = 9, unrelated_m = 1300;

/* Woods and buildings cast shadows even on level ground, as if it had this slope. */
static const double clutter_slope = 0.1;

/* A path with this share of buildings is in a town, where a shadow has up to this error. */
static const double town_share = 0.15, max_shadow_db = 40;

/* Walls give echoes that a solver misplaces or lacks. The first figure holds without any near. */
static const double built_up_db = 1, among_walls_db = 4;

/* Where the walls at the ends are not surveyed, a path over solids counts with this share. */
static const double usual_walls_share = 0.3;

/* The RMS by which measurements lay from levels that diffuse power carries, less the solver's part.
 */
static const double diffuse_db = 5.5;

/* At the floor, rounding moves a level by this much. It falls with the level's amplitude. */
static const double at_floor_db = 0.7;

/*
 * The standard deviation of the measurements in a forest near Mulhouse, in ITU-R P.833, and the
 * most that is assumed as a share of the excess loss.
 */
static const double wood_db = 8.7, wood_share = 0.35;

static double sum_db(const struct level_error *error, enum error_cause end)
{
    double squares = 0;
    for (enum error_cause cause = 0; cause < end; cause++)
        squares += error->db[cause] * error->db[cause];
    return sqrt(squares);
}

double level_error_db(const struct level_error *error)
{
    return sum_db(error, ERROR_CAUSES);
}

double level_error_numerical_db(const struct level_error *error)
{
    return sum_db(error, CAUSE_EMPIRICAL);
}

bool level_is_interpolated(const struct world *world, const struct estimate *estimate,
                           const struct survey *survey)
{
    return estimate->radials > 1 && !world->is_planar &&
           (survey->is_pixel || roles_of(world).receiver_count > (size_t)estimate->radials);
}

double level_error_slope(const struct survey *survey)
{
    const bool is_cluttered = survey->path.built_share > 0 || survey->path.passes_canopy;
    return fmax(survey->path.slope, is_cluttered ? clutter_slope : 0);
}

double level_error_contrast_db(const struct survey *survey)
{
    const double usual_db = fmin(25 * level_error_slope(survey), 4);
    return 0.1 + (isnan(survey->contrast_db) ? usual_db : survey->contrast_db);
}

double level_error_of_radials_db(const struct world *world, const struct estimate *estimate,
                                 const struct survey *survey)
{
    if (!level_is_interpolated(world, estimate, survey))
        return 0;
    const double spacing_m = 2 * M_PI * survey->range_m / estimate->radials;
    const double fitted_db =
        radials_db *
        exp(0.3 * log(level_error_contrast_db(survey)) +
            0.55 * log(1 - exp(-spacing_m / unrelated_m)) + 0.8 * log(survey->between) -
            0.375 * log(world->wavelength_m) + 0.1 * log(level_error_slope(survey)));
    /* Where the map hardly changes from one radial to the next, there is nothing to miss. */
    return fmin(fitted_db, 3 * level_error_contrast_db(survey));
}

static double walls_share_of(const struct survey *survey)
{
    return survey->town.is_known          ? survey->town.walls_share
           : survey->path.built_share > 0 ? usual_walls_share
                                          : 0;
}

/*
 * The shadow of a lone building is corrected at the true wavelength, so the error grows with the
 * buildings along the path. What diffuse power carries owes less to the solver.
 */
static double shadow_error_db(const struct survey *survey, double stretch)
{
    if (!survey->path.is_behind_building)
        return 0;
    const double depth_db = 0.32 * fmax(survey->excess_db, 0) * (1 + 1.4 * walls_share_of(survey));
    return fmin(depth_db, max_shadow_db) *
           (0.62 + 0.38 * log10(fmin(stretch, MAX_FITTED_STRETCH))) *
           (1 - 0.72 * survey->town.diffuse_share) *
           sqrt(fmin(survey->path.built_share / town_share, 1));
}

double level_error_of_buildings_db(const struct world *world, const struct survey *survey,
                                   double stretch)
{
    if (!world_is_built_up(world))
        return 0;
    const double weight = fmin(fmax((stretch - 1) / (CORRECTED_STRETCH - 1), 0), 1);
    return hypot(built_up_db, weight * hypot(among_walls_db * fmin(walls_share_of(survey), 1),
                                             shadow_error_db(survey, stretch)));
}

double level_error_of_floor_db(const struct survey *survey)
{
    return at_floor_db * exp(fmin(survey->excess_db - survey->floor_db, 0) * M_LN10 / 20);
}

double level_error_of_clutter_db(const struct survey *survey)
{
    const double terminals = fmax(survey->terminals_in_wood, survey->path.sheltered_ends);
    return hypot(diffuse_db * survey->town.diffuse_share,
                 fmin(wood_db * sqrt(terminals), wood_share * fmax(survey->excess_db, 0)));
}
