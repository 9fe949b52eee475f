/*
 * Walls are Lambertian scatterers. An antenna whose view they fill by some share exchanges that
 * share of their albedo with the field at the level of the roofs around it. So there are three more
 * paths over the roofs: scattered at the one end, at the other, and at both.
 */
#include "src/solvers/town/diffuse.h"

#include "src/solvers/town/footprints.h"

#include <string.h>

/* Empirical: the share of the power that a facade with windows and ledges scatters diffusely. */
static const double albedo = 0.1;

/*
 * Empirical: cars, poles and trees, which stand wherever there are buildings, fill this share of
 * the view. It fades out where walls fill less than the second figure.
 */
static const double unlisted_share = 0.1, town_share = 0.02;

/* The walls that scatter stand about a street's width from the antenna. */
static const double setback_m = 30;

/* The loss within a building, from 3GPP TR 38.901. */
static const double indoor_db_m = 0.5;

struct roof_losses {
    double edge; /* the gain behind Bullington's equivalent knife edge */
    double rows; /* the gain of passing low over many roofs */
};

/*
 * Over n rows that reach the ray, the amplitude falls as 1 / (1 + n), as Walfisch and Bertoni
 * found. Real roofs differ in height and leave gaps, so a building counts as half a row.
 */
static struct roof_losses roof_losses_of(const struct ray *ray, const struct chords *chords,
                                         double before_m, double after_m)
{
    const double range_m = before_m + ray->range_m + after_m,
                 wavelength_m = ray->world->wavelength_m;
    double rows = 0, row = 0, slopes[2] = {-INFINITY, -INFINITY};
    for (int i = 0; i < chords->count; i++) {
        const struct chord *chord = &chords->items[i];
        if (!chord->continues) {
            rows += row / 2;
            row = 0;
        }
        for (int end = 0; end < 2; end++) {
            const double at_m = end ? chord->to_m : chord->from_m;
            if (at_m <= 0 || at_m >= ray->range_m ||
                chord->block->base_m > ray_altitude_m(ray, at_m))
                continue;
            const double above_m = chord->block->top_m - ray_altitude_m(ray, at_m),
                         near_m = before_m + at_m, far_m = range_m - near_m;
            slopes[0] = greater(slopes[0], above_m / near_m);
            slopes[1] = greater(slopes[1], above_m / far_m);
            row = greater(row, ramp(above_m / sqrt(wavelength_m * near_m * far_m / (2 * range_m)),
                                    -CLEAR_PARAMETER, 0));
        }
    }
    rows += row / 2;
    const double v = copysign(sqrt(2 * range_m * slopes[0] * slopes[1] / wavelength_m), slopes[0]);
    const double others = 1 + greater(rows - 0.5, 0);
    return (struct roof_losses){knife_edge_gain(v), 1 / (others * others)};
}

/*
 * Walls that stand close shade one another. The wave reaches down between them by the slope at
 * which it comes, and by the angle of its diffraction across the gap.
 */
static double coupling_of(struct enclosure end, double altitude_m, double slope,
                          double wavelength_m)
{
    if (end.share == 0)
        return 0;
    const double gap_m = (end.roofs_m - altitude_m) / end.share,
                 lit = lesser((greater(slope, 0) + sqrt(wavelength_m / gap_m)) / end.share, 1);
    return albedo * lit * (end.share + unlisted_share * ramp(end.share, 0, town_share));
}

/*
 * Empirical: scatterers are spread out, and the best placed of them carry the power. So the roofs
 * on the straight line count with half their loss in decibels, and between two scattering places no
 * single edge counts at all.
 */
double diffuse_scatter_gain(const struct ray *ray, const struct chords *chords,
                            const struct profile *profile, const struct enclosure ends[2])
{
    const double wavelength_m = ray->world->wavelength_m;
    double gain = 0;
    for (int path = 1; path <= 3; path++) {
        const bool first = path & 1, second = path & 2;
        const struct ray raised = ray_at_altitudes(ray, first ? ends[0].roofs_m : ray->from_m[Z],
                                                   second ? ends[1].roofs_m : ray->to_m[Z]);
        const double coupling =
            (first ? coupling_of(ends[0], ray->from_m[Z], raised.slope, wavelength_m) : 1) *
            (second ? coupling_of(ends[1], ray->to_m[Z], -raised.slope, wavelength_m) : 1);
        if (coupling == 0)
            continue;
        const struct roof_losses roofs =
            roof_losses_of(&raised, chords, first * setback_m, second * setback_m);
        gain += coupling * sqrt((first && second ? 1 : roofs.edge) * roofs.rows) *
                profile_terrain_gain(profile, &raised) * profile_foliage_gain(profile, &raised);
    }
    return gain;
}

/* The outer wall of a low-loss building in 3GPP TR 38.901, of which 30% is glass. */
static double outer_wall_db(double ghz)
{
    return 5 - 10 * log10(0.3 * pow(10, -0.2 - 0.02 * ghz) + 0.7 * pow(10, -0.5 - 0.4 * ghz));
}

/*
 * Cuts the ranges down to where the ray is below an altitude, or above it for a `sign` of -1. Tells
 * whether it ever is.
 */
static bool cut_at(const struct ray *ray, double altitude_m, double sign, double ranges_m[2])
{
    const double first_m = sign * (altitude_m - ray_altitude_m(ray, ranges_m[0])),
                 last_m = sign * (altitude_m - ray_altitude_m(ray, ranges_m[1]));
    if ((first_m > 0) != (last_m > 0))
        ranges_m[first_m > 0] =
            ranges_m[0] + (ranges_m[1] - ranges_m[0]) * first_m / (first_m - last_m);
    return first_m > 0 || last_m > 0;
}

/* Where blocks adjoin there is no outer wall. */
double diffuse_transmission_gain(const struct ray *ray, const struct chords *chords)
{
    double spans_m[MAX_CHORDS][2];
    int count = 0;
    for (int i = 0; i < chords->count; i++) {
        const struct chord *chord = &chords->items[i];
        double span_m[2] = {chord->from_m, chord->to_m};
        if (!cut_at(ray, chord->block->top_m, 1, span_m) ||
            !cut_at(ray, chord->block->base_m, -1, span_m))
            continue;
        if (!chord->block->is_building || chord->block->is_metal)
            return 0;
        int place = count++;
        for (; place > 0 && spans_m[place - 1][0] > span_m[0]; place--)
            memcpy(spans_m[place], spans_m[place - 1], sizeof span_m);
        memcpy(spans_m[place], span_m, sizeof span_m);
    }
    double inside_m = 0, reach_m = -INFINITY;
    int walls = 0;
    for (int i = 0; i < count; i++) {
        walls += spans_m[i][0] > reach_m + ADJOINING_M ? 2 : 0;
        inside_m += greater(spans_m[i][1] - greater(spans_m[i][0], reach_m), 0) * ray->secant;
        reach_m = greater(reach_m, spans_m[i][1]);
    }
    if (walls == 0 || walls > 8)
        return 0;
    const double wall_db = outer_wall_db(ray->world->scene->frequency_hz / 1e9);
    return pow(10, -(walls * wall_db + inside_m * indoor_db_m) / 10);
}
