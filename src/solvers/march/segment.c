/*
 * The step is the longest whose chords stay close to the ground. The band holds the rays that the
 * targets need, their reflections from the slopes, and the diffraction at the ends of the chords.
 * The column reaches from below the image to above the absorber.
 */
#include "src/solvers/march/segment.h"

#include "base/numbers.h"
#include "src/solvers/march/boundary.h"
#include "src/solvers/march/refractivity.h"

/* A wave that has left the ground is still within reach of the image for CREST_STEPS steps. */
enum { SEGMENT_STEPS = 16, CREST_STEPS = 3, MIN_POINTS = 128, CHEAP_POINTS = 1024 };

/* At rung 0 the spacing is this many wavelengths, which holds all angles. */
static const double finest_wavelengths = 0.52;

/* The band stops short of the vertical, and near the source holds so many Fresnel angles. */
static const double max_stop_sine = 0.96, source_fresnel_angles = 8;

/* A step carries the steepest ray across at most this share of the column. */
static const double max_crossed_share = 0.25;

/* Beyond this share of its width, a band damps a wave within a few steps. */
static const double live_share = 0.9;

static const double absorber_fresnel_radii = 2.5;

/* Behind a crest, a rising wave gets this many points to its period in height. */
static const double crest_points = 3.5;

/* At a corner the slope falls by more than this from one point to the next. */
static const double corner_slope = 0.4;

/* Ground is lit where a ray meets it with more than this slope. */
static const double lit_slope = 1e-3;

/* Within this range of the source, rays meet the ground steeply. */
static const double near_m = 400;

double rung_spacing_m(const struct world *world, int rung)
{
    return finest_wavelengths * world->wavelength_m *
           ldexp(rung & 1 ? 1.5 : 1, (rung - (rung & 1)) / 2);
}

/*
 * At a corner of the ground, the field and its image meet with a jump. The samples misplace that,
 * which lights the far face by more the longer the next step is, and the wider the spacing.
 */
static bool is_corner(const struct segment_plan *plan, int index)
{
    const struct path_point *p = &plan->path->points[index];
    return plan->accuracy->crests == CRESTS_ALL && index > 0 &&
           2 * p->ground_m - p[-1].ground_m - p[1].ground_m > corner_slope * plan->path->spacing_m;
}

/* Tells whether steps of `stride` points follow the ground and the clutter well enough. */
static bool stride_fits(const struct segment_plan *plan, int first, int last, int stride)
{
    const struct radial_path *path = plan->path;
    const double step_m = stride * path->spacing_m, wavelength_m = path->world->wavelength_m;

    const double sag_m = plan->accuracy->sag * sqrt(wavelength_m * step_m);
    if (step_m > refractivity_max_step_m(path->world, sag_m))
        return false;

    if (step_m * fmaxf(-plan->needs[first].sines[0], plan->needs[first].sines[1]) >
        max_crossed_share * (plan->needs[first].top_m - path->points[first].ground_m))
        return false;
    for (int from = first; from < min_int(first + SEGMENT_STEPS * stride, last); from += stride) {
        const struct path_point *p = &path->points[from];
        if (is_corner(plan, from))
            return false;
        const int length = min_int(stride, last - from);
        const double rise_m = (p[length].ground_m - p->ground_m) / length;
        for (int i = 1; i <= length; i++) {
            if (fabs(p[i].ground_m - p->ground_m - i * rise_m) > sag_m || isinf(p[i].loss_db_m) ||
                path_point_has_raised(&p[i]) ||
                (p[i].loss_db_m > 0 && step_m > 8 * plan->accuracy->min_step_m))
                return false;
        }
    }
    return true;
}

/* Steps stay short beside the range so far, on which the field near the source changes. */
static void choose_steps(struct segment *segment, const struct segment_plan *plan, int last)
{
    const int first = segment->first;
    int stride = 1;
    while (2 * stride <= min_int(plan->max_stride, last - first) && first % (2 * stride) == 0 &&
           8 * stride <= first && stride_fits(plan, first, last, 2 * stride))
        stride *= 2;
    segment->stride = stride;
    /* It ends on a multiple of its length, so that the next one is free to take a longer step. */
    segment->steps =
        min_int(SEGMENT_STEPS - first / stride % SEGMENT_STEPS, (last - first) / stride);
}

struct chord chord_of(const struct radial_path *path, const struct need *needs, int first,
                      int stride)
{
    const double slope = (path->points[first + stride].ground_m - path->points[first].ground_m) /
                         (stride * path->spacing_m);
    const double arrival = fmin(needs[first + stride].arrival_slope, slope);
    const double cosine = 1 / sqrt(1 + slope * slope), ray_cosine = 1 / sqrt(1 + arrival * arrival);
    const double tilt = slope * cosine * fmax((1 + slope * arrival) * cosine * ray_cosine, 0.5);
    return (struct chord){slope, slope * cosine, 2 * tilt - arrival * ray_cosine, tilt,
                          arrival < slope - lit_slope};
}

/* What the steps of a segment need, taken together. */
struct extent {
    double lowest_m, top_m, canopy_m;
    double sines[2];
    double lowest_tilt; /* of the chords */
};

static struct extent extent_of(const struct segment *segment, const struct segment_plan *plan)
{
    const struct path_point *points = plan->path->points;
    struct extent extent = {INFINITY, -INFINITY, INFINITY, {0, 0}, INFINITY};
    for (int step = 0; step <= segment->steps; step++) {
        const int i = segment->first + step * segment->stride;
        extent.lowest_m = fmin(extent.lowest_m, points[i].ground_m);
        extent.top_m = fmax(extent.top_m, plan->needs[i].top_m);
        if (points[i].loss_db_m > 0)
            extent.canopy_m = fmin(extent.canopy_m, points[i].top_m - points[i].ground_m);
        if (path_point_has_raised(&points[i]))
            extent.canopy_m = fmin(extent.canopy_m, points[i].raised_top_m - points[i].ground_m);
        const struct chord chord = step < segment->steps
                                       ? chord_of(plan->path, plan->needs, i, segment->stride)
                                       : (struct chord){0};
        if (step < segment->steps)
            extent.lowest_tilt = fmin(extent.lowest_tilt, chord.tilt);
        extent.sines[0] = fmin(
            extent.sines[0], fmin(plan->needs[i].sines[0], fmin(chord.sine, chord.reflected_sine)));
        const double ground_sine =
            fmin(fmax(chord.sine, chord.reflected_sine), plan->accuracy->max_sine);
        extent.sines[1] = fmax(extent.sines[1], fmax(plan->needs[i].sines[1], ground_sine));
    }
    return extent;
}

/*
 * Near the source the band must be wide whatever the budget, or its edges would swamp the rays.
 * Returns the least half band that would do.
 */
static double choose_band(struct segment *segment, const struct segment_plan *plan,
                          const struct extent *extent)
{
    const struct world *world = plan->path->world;
    const double wavelength_m = world->wavelength_m, unit_m = finest_wavelengths * wavelength_m,
                 max_sine = plan->accuracy->max_sine;
    const double spread = sqrt(wavelength_m / (segment->stride * plan->path->spacing_m));
    const double source_sine =
        source_fresnel_angles *
        sqrt(wavelength_m / fmax(segment->first * plan->path->spacing_m, wavelength_m));
    const double low = fmin(fmax(extent->sines[0] - spread, -max_sine), -source_sine) -
                       refractivity_duct_sine(world);
    const double high =
        fmax(fmin(extent->sines[1] + spread, PASS_SHARE * max_stop_sine), source_sine) +
        refractivity_duct_sine(world);

    double spacing_m = fmax(
        fmin(PASS_SHARE * wavelength_m / (high - low), fmax(extent->canopy_m / 8, wavelength_m)),
        unit_m);
    /* The source is a sinc, which has to lie above the ground. */
    if (segment->first == 0)
        spacing_m = fmin(spacing_m, fmax(plan->source_height_m / 6, wavelength_m / 400));
    /* The steep waves of a low source lie on the ground, where only a fine spacing is exact. */
    else if (plan->source_height_m < 2 * wavelength_m &&
             segment->first * plan->path->spacing_m < 10 * wavelength_m)
        spacing_m = fmin(spacing_m, wavelength_m / 8);
    struct window *window = &segment->window;
    window->rung = 2 * (int)floor(log2(spacing_m / unit_m)) + 1;
    window->rung -= rung_spacing_m(world, window->rung) > spacing_m;
    window->spacing_m = rung_spacing_m(world, window->rung);
    segment->half_band = fmin(wavelength_m / (2 * window->spacing_m), max_stop_sine);
    const double room = max_stop_sine - segment->half_band;
    window->center_sine = fmin(fmax((low + high) / 2, -room), room);
    return fmin((high - low) / 2 / PASS_SHARE, segment->half_band);
}

/*
 * On falling ground, the image of a rising wave falls more steeply than the band reaches. With no
 * more points than the band needs, it would alias into another rising wave, and the two would cling
 * to the slope and light the shadow. So the spacing leaves room for the ground's tilt as well.
 */
static void avoid_aliases(struct segment *segment, const struct world *world, double tilt,
                          double least_half_band)
{
    struct window *window = &segment->window;
    const double offset = fmin(window->center_sine - tilt, PASS_SHARE * segment->half_band);
    for (;; window->rung--) {
        window->spacing_m = rung_spacing_m(world, window->rung);
        const double room = (world->wavelength_m / (2 * window->spacing_m) - offset) / live_share;
        if (room >= least_half_band) {
            segment->half_band = fmin(segment->half_band, room);
            return;
        }
    }
}

/* Returns the sine by which the waves from one chord rise over a later one, as far as that counts.
 */
static double rise_over(struct chord before, struct chord chord, enum crests crests)
{
    if (crests == CRESTS_ALL)
        return before.reflected_sine - chord.tilt;
    return crests == CRESTS_SHARP && before.is_lit && !chord.is_lit ? before.sine - chord.sine : 0;
}

/*
 * Behind a crest, waves rise from the ground at angles at which they never meet it. Returns the
 * spacing that gives those the right image.
 */
static double crest_spacing_m(const struct segment *segment, const struct segment_plan *plan)
{
    const struct radial_path *path = plan->path;
    const int stride = segment->stride, earlier = min_int(CREST_STEPS, segment->first / stride);
    struct chord chords[CREST_STEPS + SEGMENT_STEPS];
    double spacing_m = INFINITY;
    for (int i = 0; i < earlier + segment->steps; i++) {
        const int first = segment->first + (i - earlier) * stride;
        chords[i] = chord_of(path, plan->needs, first, stride);
        double sine = 0;
        for (int before = max_int(i - CREST_STEPS, 0); i >= earlier && before < i; before++)
            sine = fmax(sine, rise_over(chords[before], chords[i], plan->accuracy->crests));
        const double points = crest_points * (is_corner(plan, first) ? 2 : 1);
        if (sine > 0)
            spacing_m = fmin(fmin(spacing_m, path->world->wavelength_m / (points * sine)),
                             boundary_spacing_m(path->world, path->points[first].surface, sine));
    }
    return spacing_m;
}

static double tangent_of(double sine)
{
    return sine / sqrt(1 - sine * sine);
}

/* Every margin has a part for the steepest ray, one for diffraction and one for the band's blur. */
static void choose_heights(struct segment *segment, const struct segment_plan *plan,
                           const struct extent *extent)
{
    const struct radial_path *path = plan->path;
    struct window *window = &segment->window;
    const double step_m = segment->stride * path->spacing_m, edge = 0.9 * segment->half_band;
    const double reach_m =
        step_m * (tangent_of(window->center_sine + edge) - tangent_of(window->center_sine - edge)) /
        2;
    const double fresnel_m = sqrt(path->world->wavelength_m * step_m),
                 blur_m = path->world->wavelength_m / (2 * segment->half_band);

    segment->image_m[0] = 0.7 * reach_m + fresnel_m + 8 * blur_m;
    segment->image_m[1] = segment->image_m[0] + 2 * fresnel_m + 12 * blur_m;
    window->bottom_m = extent->lowest_m - segment->image_m[1] - reach_m - 24 * blur_m;
    segment->absorber_m =
        fmax(extent->top_m, refractivity_duct_top_m(path->world)) + 3 * fresnel_m + 16 * blur_m;

    const double range_m = segment->first * path->spacing_m + segment->steps * step_m / 2;
    const double top_m = segment->absorber_m +
                         absorber_fresnel_radii * fresnel_radius_m(path, range_m) + 2 * reach_m +
                         32 * blur_m;
    for (window->size = MIN_POINTS; window->size * window->spacing_m < top_m - window->bottom_m;)
        window->size *= 2;
}

static void double_points(struct window *window)
{
    window->size *= 2;
    window->rung -= 2;
    window->spacing_m /= 2;
}

struct segment segment_choose(const struct segment_plan *plan, int first)
{
    struct segment segment = {.first = first};
    choose_steps(&segment, plan, first == 0 ? 1 : plan->path->count - 1);
    const struct extent extent = extent_of(&segment, plan);
    const double least_half_band = choose_band(&segment, plan, &extent);
    choose_heights(&segment, plan, &extent);
    if (first == 0)
        return segment;

    /* Twice the points make the impedance condition exact for steep rays, and leave no aliases. */
    const double range_m = (first + segment.steps * segment.stride / 2.0) * plan->path->spacing_m;
    const double crest_m = crest_spacing_m(&segment, plan);
    if (segment.window.size < CHEAP_POINTS || range_m < near_m ||
        segment.window.spacing_m > crest_m) {
        double_points(&segment.window);
    } else {
        avoid_aliases(&segment, plan->path->world, extent.lowest_tilt, least_half_band);
        choose_heights(&segment, plan, &extent);
    }
    while (segment.window.spacing_m > crest_m)
        double_points(&segment.window);
    return segment;
}
