/*
 * The direct wave is worked out twice, as it is and as the solver sees it. The part of the solver's
 * level that the second explains is scaled down to the first, and the rest is kept as echoes. Where
 * the solver has lost the direct wave, as in a narrow street, the true one takes its place.
 */
#include "src/solvers/town/town.h"

#include "src/solvers/town/diffuse.h"

#include <stdlib.h>

/* A summed field is corrected for this many of its transmitters, the strongest at each place. */
enum { MAX_SUMMED = 4 };

/* Behind more buildings than this, nothing of the direct wave is left to correct. */
enum { MAX_BLOCKING = 8 };

/* A solver's level up to this multiple of its direct wave is taken to be that wave alone. */
static const double direct_margin = 3;

/*
 * What passes beside a building is left out where its bound is under this share of the level. Each
 * further building in the way weakens it, so the share grows with the cube of their number. A bound
 * above the second figure always counts.
 */
static const double negligible_share = 0.5, max_negligible = 0.2;

/* The ground on both sides of a building adds 12 dB at most. */
static const double max_ground_gain = 16;

/* ITU-R P.1411 has no level in line of sight that is more than 6 dB above free space. */
static const double max_street_gain = 4;

/* The relative standard deviations of the bands over which `fading: mean` averages. */
static const double lattice_bandwidth = 0.16, march_bandwidth = 0.04;

/* Empirical: traffic and the many paths in a street blur the nulls as a band of this width would.
 */
static const double street_bandwidth = 0.16;

/* The share of the power that masonry reflects. */
static const double reflectance = 0.15;

struct town {
    const struct world *world;
    struct town_solver solver;
    double bandwidth;
    double weight;     /* of the direct wave's correction, which fades out with the stretch */
    double windows[2]; /* for silhouette_find() */
    struct blocks blocks;
    struct surroundings surroundings;
    double *power_shares; /* by transmitter, for a summed field */
};

/* The profile, and the shares of the power that pass it, are found only when they are needed. */
struct town_path {
    struct ray ray;
    struct chords chords;
    struct enclosure ends[2];
    double echoes;
    bool has_profile;
    struct profile profile;
    double walls, terrain, passing; /* the last counts foliage too */
};

/* What is known of one path. All are powers, so those of several transmitters add. */
struct path_powers {
    double seen, direct; /* the direct wave as the solver sees it, and as it is */
    double least, most;  /* bounds on the level without diffuse power */
    double echoes;       /* what the walls around the antennas may well reflect */
    double diffuse;
};

static double *power_shares_of(const struct world *world)
{
    double *shares = allocate(world->transmitter_count, sizeof *shares), sum = 0;
    for (size_t i = 0; i < world->transmitter_count; i++) {
        const struct site *site = world->transmitters[i].site;
        shares[i] = pow(10, (site->power_dbm + antenna_gain_db(site->antenna, 0, 0, false)) / 10);
        sum += shares[i];
    }
    for (size_t i = 0; i < world->transmitter_count; i++)
        shares[i] /= sum;
    return shares;
}

static bool has_diffuse(const struct town *town)
{
    return town->world->scene->has_diffuse && town->surroundings.nodes;
}

struct town *town_make(const struct world *world, struct town_solver solver)
{
    if (!world->has_ground || world->is_planar || !world_is_built_up(world))
        return NULL;
    const bool is_lattice = solver.stretch > 0;
    struct town *town = allocate(1, sizeof *town);
    *town = (struct town){
        world, solver, is_lattice ? lattice_bandwidth : march_bandwidth,
        is_lattice ? ramp(solver.stretch, 1, CORRECTED_STRETCH) : 1,
        .windows = {greater(6, 3 * solver.stretch), greater(40, 12 * solver.stretch)}};
    if (world->scene->fading == FADING_EXACT)
        town->bandwidth = 0;
    blocks_make(&town->blocks, world);
    if (world->clutter->buildings.all.count > 0)
        surroundings_make(&town->surroundings, &town->blocks, world);
    if (world->scene->together)
        town->power_shares = power_shares_of(world);
    if (town->blocks.all.count > 0 && (town->weight > 0 || has_diffuse(town)))
        return town;
    town_free(town);
    return NULL;
}

bool town_fills_gaps(const struct world *world, double stretch)
{
    bool has_blocks = world->clutter->buildings.all.count > 0;
    FOR_EACH (const struct obstacle, obstacle, &world->obstacles)
        has_blocks |= blocks_include(world, obstacle);
    return has_blocks && world->has_ground && !world->is_planar && stretch > 1;
}

void town_free(struct town *town)
{
    if (!town)
        return;
    blocks_free(&town->blocks);
    surroundings_free(&town->surroundings);
    free(town->power_shares);
    free(town);
}

/*
 * The walls of a street reflect what a screen would stop, and guide it as a lossy waveguide does.
 * Real facades are broken, so the sum over the modes may lift the level to free space but no
 * higher.
 */
static double street_gain(const struct silhouette *silhouette, const struct ray *ray, double open)
{
    double sections = 0, squares = 0, cubes = 0;
    for (int i = 0; i < STREET_SECTIONS; i++) {
        const double narrowness =
            1 / (silhouette->walls_m[i][RIGHT] + silhouette->walls_m[i][LEFT] + 1e-3);
        sections += narrowness > 0;
        squares += narrowness * narrowness;
        cubes += narrowness * narrowness * narrowness;
    }
    const double share = ramp(sections / STREET_SECTIONS, 0.25, 0.5);
    if (share == 0)
        return 0;
    /* These are 1 / sqrt(e - 1) and e / sqrt(e - 1), for the permittivity e of masonry. */
    const double leak = ray->world->scene->polarization == POLARIZATION_VERTICAL ? 0.5 : 2.5;
    const double wavelength_m = ray->world->wavelength_m, zone_m2 = wavelength_m * ray->range_m,
                 nepers = leak * wavelength_m * zone_m2 * cubes / STREET_SECTIONS;
    const double modes =
        zone_m2 * squares / sections * exp(-nepers) * sqrt(1 + M_PI / (4 * nepers));
    return share * lesser(modes * open, greater(open, 1));
}

/*
 * The solver is right about an endless wall, so the direct wave becomes the least level only as far
 * as it exceeds what passes over one, or where buildings flank a clear ray.
 */
static struct path_powers direct_powers(const struct town *town, const struct ray *ray,
                                        const struct silhouette *silhouette, struct bounce bounce)
{
    const struct town_solver *solver = &town->solver;
    const bool is_lattice = solver->stretch > 0, is_clear = silhouette->v <= 0;
    const double direct =
        kirchhoff_gain(silhouette, bounce, (struct wave){1, INFINITY, town->bandwidth});
    struct path_powers powers = {direct, direct, .most = INFINITY};
    if (is_lattice) {
        struct silhouette seen = *silhouette;
        silhouette_continue(&seen);
        powers.seen = kirchhoff_gain(
            &seen, bounce, (struct wave){solver->stretch, solver->ceiling_m, town->bandwidth});
    }

    const double edge = knife_edge_gain(silhouette->v), depth = 1 + silhouette->top_depth;
    if (is_lattice && silhouette->top_m > solver->ceiling_m)
        powers.least = direct;
    else if (!isinf(silhouette->v))
        powers.least = direct * ramp(direct * depth * depth / edge, 1, 2);
    if (!is_clear) {
        /* The radials beside a pixel may miss a building. */
        if (!is_lattice)
            powers.most = direct + max_ground_gain * edge;
        return powers;
    }
    const double flanked = ramp(silhouette->nearest / town->windows[0], 1, 0.7);
    powers.least = greater(greater(powers.least, flanked * lesser(direct, max_street_gain)),
                           street_gain(silhouette, ray, two_ray_gain(bounce, street_bandwidth)));
    if (is_lattice && flanked > 0)
        powers.most = max_street_gain / flanked;
    return powers;
}

/*
 * Most places in a town are so deep in shadow that the direct wave can neither lift nor lower their
 * level. One building usually shows that, which is far cheaper than the whole silhouette.
 */
static bool is_deep_in_shadow(const struct town *town, const struct town_path *path, double gain,
                              double diffuse)
{
    const struct ray *ray = &path->ray;
    const struct chord *blocking[MAX_CHORDS];
    int count = 0, buildings = 0;
    bool is_counted = false;
    for (const struct chord *chord = path->chords.items;
         chord < path->chords.items + path->chords.count; chord++) {
        is_counted &= chord->continues;
        if (!block_spans(chord->block, ray_altitude_m(ray, (chord->from_m + chord->to_m) / 2)))
            continue;
        buildings += !is_counted;
        is_counted = true;
        blocking[count++] = chord;
    }
    if (buildings > MAX_BLOCKING)
        return true;
    const double share = negligible_share * buildings * buildings * buildings;
    for (int i = 0; i < count; i++) {
        const bool may_be_wrong =
            town->solver.stretch > 0
                ? gain > path->echoes || blocking[i]->block->top_m > town->solver.ceiling_m
                : gain > max_ground_gain * knife_edge_gain(chord_parameter(ray, blocking[i]));
        if (may_be_wrong)
            return false;
    }
    for (int i = count; i-- > 0;)
        if (silhouette_gain_beside(&town->blocks, blocking[i]->block, ray) <
            lesser(max_negligible, share * (gain + diffuse)))
            return true;
    return false;
}

static void start_path(struct town_path *path, const struct town *town, const double from_m[AXES],
                       const double to_m[AXES])
{
    path->ray = ray_between(town->world, from_m, to_m);
    blocks_chords(&town->blocks, &path->ray, CLEAR_PARAMETER, &path->chords);
    path->ends[0] = surroundings_at(&town->surroundings, from_m);
    path->ends[1] = surroundings_at(&town->surroundings, to_m);
    path->echoes = reflectance * (path->ends[0].share + path->ends[1].share);
    path->has_profile = false;
}

static void add_profile(struct town_path *path)
{
    if (path->has_profile)
        return;
    profile_make(&path->profile, &path->ray);
    path->has_profile = true;
    path->walls = profile_walls_gain(&path->ray);
    path->terrain = profile_terrain_gain(&path->profile, &path->ray);
    path->passing = path->walls * path->terrain * profile_foliage_gain(&path->profile, &path->ray);
}

static double diffuse_gain(const struct town *town, struct town_path *path)
{
    if (!has_diffuse(town))
        return 0;
    const double through = diffuse_transmission_gain(&path->ray, &path->chords);
    if (through == 0 && path->echoes == 0)
        return 0;
    add_profile(path);
    return path->passing * through + path->walls * diffuse_scatter_gain(&path->ray, &path->chords,
                                                                        &path->profile, path->ends);
}

/* `gain` is the solver's on this path, or NaN where that is unknown. */
static struct path_powers path_powers_of(const struct town *town, const double from_m[AXES],
                                         const double to_m[AXES], double gain)
{
    struct town_path path;
    start_path(&path, town, from_m, to_m);
    const double diffuse = diffuse_gain(town, &path);
    struct silhouette silhouette;
    silhouette.count = 0;
    if (town->weight > 0 && !is_deep_in_shadow(town, &path, gain, diffuse))
        silhouette_find(&silhouette, &town->blocks, &path.ray, &path.chords, town->windows);
    struct path_powers powers = {.most = INFINITY};
    if (silhouette.count > 0) {
        add_profile(&path);
        powers = direct_powers(town, &path.ray, &silhouette,
                               profile_bounce(&path.profile, &town->blocks, &path.ray));
        powers.seen *= path.terrain;
        powers.direct *= path.terrain;
        powers.least *= path.passing;
    }
    powers.echoes = path.echoes;
    powers.diffuse = diffuse;
    return powers;
}

/* What exceeds the solver's direct wave within the margin is doubtful, and is scaled twice. */
static double combine(const struct town *town, struct path_powers powers, double gain)
{
    double kept = gain;
    if (powers.direct < powers.seen) {
        const double scale = powers.direct / powers.seen, direct = lesser(gain, powers.seen),
                     doubtful = lesser(gain, direct_margin * powers.seen) - direct;
        kept = (direct + doubtful * scale) * scale + greater(gain - direct_margin * powers.seen, 0);
    }
    kept = lesser(greater(kept, lesser(gain, powers.echoes)), powers.most);
    kept = (1 - town->weight) * gain + town->weight * kept;
    return greater(kept, town->weight * powers.least) + powers.diffuse;
}

/* The solver gives no level within a solid, and neither does the correction. */
static bool is_inside(const struct world *world, const double point_m[AXES])
{
    bool inside = clutter_building_around(world->clutter, point_m) != NULL;
    FOR_EACH (const struct obstacle, box, &world->obstacles) {
        bool holds = box->is_solid;
        for (int axis = 0; axis < AXES; axis++)
            holds &= point_m[axis] >= box->from_m[axis] && point_m[axis] <= box->to_m[axis];
        inside |= holds;
    }
    return inside;
}

double town_correct(const struct town *town, const double from_m[AXES], const double to_m[AXES],
                    double gain)
{
    if (gain == 0 && (is_inside(town->world, from_m) || is_inside(town->world, to_m)))
        return 0;
    return combine(town, path_powers_of(town, from_m, to_m, gain), gain);
}

/* With no level from the solver, what passes over the roofs must come from the silhouette too. */
double town_fill(const struct town *town, const double from_m[AXES], const double to_m[AXES])
{
    if (is_inside(town->world, from_m) || is_inside(town->world, to_m))
        return 0;
    struct town_path path;
    start_path(&path, town, from_m, to_m);
    add_profile(&path);
    struct silhouette silhouette;
    silhouette_find(&silhouette, &town->blocks, &path.ray, &path.chords, town->windows);
    const struct path_powers powers = direct_powers(
        town, &path.ray, &silhouette, profile_bounce(&path.profile, &town->blocks, &path.ray));
    return path.passing * lesser(greater(powers.least, powers.direct), powers.most) +
           diffuse_gain(town, &path);
}

struct town_survey town_survey(const struct town *town, const double from_m[AXES],
                               const double to_m[AXES], double gain)
{
    if (!town || !town->surroundings.nodes)
        return (struct town_survey){0};
    struct town_path path;
    start_path(&path, town, from_m, to_m);
    const double diffuse = diffuse_gain(town, &path);
    return (struct town_survey){diffuse > 0 ? lesser(diffuse / gain, 1) : 0,
                                path.ends[0].share + path.ends[1].share, true};
}

struct summed_source {
    const double *at_m;
    double free_space;
};

static void find_strongest(const struct town *town, const double to_m[AXES], double reference_m,
                           struct summed_source strongest[MAX_SUMMED + 1])
{
    const struct world *world = town->world;
    for (size_t i = 0; i < world->transmitter_count; i++) {
        const double *at_m = world->transmitters[i].at_m;
        double square_m2 = 0;
        for (int axis = 0; axis < AXES; axis++)
            square_m2 += (at_m[axis] - to_m[axis]) * (at_m[axis] - to_m[axis]);
        const double free_space =
            town->power_shares[i] / greater(square_m2 / (reference_m * reference_m), 1);
        int place = MAX_SUMMED;
        for (; place > 0 && strongest[place - 1].free_space < free_space; place--)
            strongest[place] = strongest[place - 1];
        strongest[place] = (struct summed_source){at_m, free_space};
    }
}

double town_correct_sum(const struct town *town, const double to_m[AXES], double reference_m,
                        double gain)
{
    if (gain == 0 && is_inside(town->world, to_m))
        return 0;
    struct summed_source strongest[MAX_SUMMED + 1] = {0};
    find_strongest(town, to_m, reference_m, strongest);
    struct path_powers sum = {.most = town->world->transmitter_count > MAX_SUMMED ? INFINITY : 0};
    for (int i = 0; i < MAX_SUMMED && strongest[i].at_m; i++) {
        const double unit = strongest[i].free_space;
        const struct path_powers powers = path_powers_of(town, strongest[i].at_m, to_m, NAN);
        /* A path with no silhouette is about free space, and that part of the sum must stay. */
        const bool is_open = powers.seen == 0 && powers.direct == 0;
        sum.seen += unit * (is_open ? 1 : powers.seen);
        sum.direct += unit * (is_open ? 1 : powers.direct);
        sum.least += unit * powers.least;
        sum.most += unit * powers.most;
        sum.echoes += unit * powers.echoes;
        sum.diffuse += unit * powers.diffuse;
    }
    return combine(town, sum, gain);
}
