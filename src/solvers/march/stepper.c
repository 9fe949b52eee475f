/*
 * A step fills in the image, propagates, and then applies the screens: refraction, the absorber and
 * the clutter that the step has crossed. A target within a step gets a shorter step of its own from
 * the same spectrum, so no level is interpolated in range.
 */
#include "src/solvers/march/stepper.h"

#include "base/numbers.h"
#include "src/solvers/march/rays.h"
#include "src/solvers/march/scatter.h"

#include <complex.h>

/* The mean over heights reaches this many standard deviations, each at most this share of a Fresnel
 * radius. */
static const double mean_reach = 2.5, mean_fresnel_share = 0.15;

static double power_of(float complex value)
{
    return (double)crealf(value) * crealf(value) + (double)cimagf(value) * cimagf(value);
}

/*
 * The phase of the ground bounce goes as frequency times height, so a mean over heights stands in
 * for the mean over the band. Its width is limited, or it would blur the edges of shadows, and the
 * rise of the power with height is taken out of it.
 */
static double mean_power(const struct march_column *column, const float complex *field,
                         double altitude_m, const struct target *target)
{
    const double deviation_m =
        fmin(MEAN_BANDWIDTH * target->height_m,
             mean_fresnel_share * sqrt(column->world->wavelength_m * target->range_m));
    const double wanted =
        fmin(0.6 * column->segment.window.spacing_m / deviation_m, mean_reach / 3);
    const int count = (int)ceil(mean_reach / wanted - 1e-9);
    const double interval = mean_reach / count, decay = exp(-interval * interval / 2);
    double weight = 1, ratio = decay, weights = 1,
           sum = power_of(column_value(column, field, altitude_m)), moment = 0;
    for (int i = 1; i <= count; i++) {
        weight *= ratio;
        ratio *= decay * decay;
        const double above =
            power_of(column_value(column, field, altitude_m + i * interval * deviation_m));
        const double below =
            power_of(column_value(column, field, altitude_m - i * interval * deviation_m));
        weights += 2 * weight;
        sum += weight * (above + below);
        moment += weight * i * interval * (above - below);
    }
    return sum > 0 ? sum / weights * exp(-pow(moment / sum, 2) / 2) : 0;
}

/* Converts the power in the column to a multiple of that in free space. */
static double gain_of(const struct stepper *stepper, double power, double range_m,
                      double altitude_m)
{
    const double rise_m = altitude_m - stepper->source_m;
    return power * (range_m * range_m + rise_m * rise_m) / fmax(range_m, 1e-3);
}

/* A row of a picture may span many points, whose mean keeps fine fringes from aliasing. */
static void read_picture_column(const struct stepper *stepper, const float complex *field,
                                double ground_m)
{
    const struct march_column *column = &stepper->workspace->column;
    const struct slice *slice = stepper->slice;
    const struct target *target = stepper->target;
    const int samples = min_int((int)(slice->row_m / column->segment.window.spacing_m), 16) + 1;
    for (int row = 0; row < slice->row_count; row++) {
        const double altitude_m = slice->columns->bottom_m + row * slice->row_m;
        if (altitude_m <= ground_m || altitude_m > column->segment.absorber_m)
            continue;
        double power = 0;
        for (int i = 0; i < samples; i++)
            power += power_of(column_value(
                column, field,
                fmax(altitude_m + ((i + 0.5) / samples - 0.5) * slice->row_m, ground_m)));
        const struct target point = {target->range_m, altitude_m - ground_m, .weight = 1};
        const double share =
            rays_share(stepper->path, stepper->source_m, &point, stepper->accuracy);
        const double gain = share > 0.5
                                ? rays_gain(stepper->path, stepper->source_m, &point)
                                : gain_of(stepper, power / samples, target->range_m, altitude_m);
        target->result[row] += (float)fmax(target->weight * gain, 1e-30);
    }
}

/* The screens lag behind by the part of the step from the point `first` to the target. */
static double unscreened_foliage_db(const struct stepper *stepper, int first, double altitude_m)
{
    const struct radial_path *path = stepper->path;
    double loss_db = 0;
    for (int i = first + 1; i <= path_index(path, stepper->target->range_m); i++) {
        const struct path_point *point = &path->points[i];
        if (!isinf(point->loss_db_m) && altitude_m > point->base_m && altitude_m < point->top_m)
            loss_db += point->loss_db_m * path->spacing_m;
    }
    return loss_db;
}

/* The band has no ray that falls to the foot of a cliff, so the wave is read higher up. */
static double gain_under_edge(const struct stepper *stepper, const float complex *field,
                              double gain)
{
    const struct target *target = stepper->target;
    const double altitude_m = edge_gentle_altitude_m(target, stepper->accuracy->max_sine),
                 power = power_of(column_value(&stepper->workspace->column, field, altitude_m));
    return rays_gain_under_edge(stepper->path, target, gain,
                                gain_of(stepper, power, target->range_m, altitude_m), altitude_m);
}

static void read_target(const struct stepper *stepper, const float complex *field, double ground_m,
                        int first)
{
    const struct target *target = stepper->target;
    const struct march_column *column = &stepper->workspace->column;
    if (stepper->slice) {
        read_picture_column(stepper, field, ground_m);
        return;
    }
    const double altitude_m = ground_m + target->height_m,
                 share = rays_share(stepper->path, stepper->source_m, target, stepper->accuracy);
    double gain = 1;
    if (share < 1) {
        const double power = column->world->scene->fading == FADING_MEAN
                                 ? mean_power(column, field, altitude_m, target)
                                 : power_of(column_value(column, field, altitude_m));
        const double foliage_db = column->world->clutter->canopy_top_m > 0
                                      ? unscreened_foliage_db(stepper, first, altitude_m)
                                      : 0;
        gain =
            gain_of(stepper, power, target->range_m, altitude_m) * exp(-M_LN10 / 10 * foliage_db);
        if (edge_needs_higher_read(&target->edge))
            gain = gain_under_edge(stepper, field, gain);
    }
    if (share > 0)
        gain =
            pow(gain, 1 - share) * pow(rays_gain(stepper->path, stepper->source_m, target), share);
    *target->result += (float)(target->weight * (gain + troposcatter_gain(column->world, target)));
}

static void screen_raised(const struct stepper *stepper, const struct path_point *point)
{
    const struct building_stack stack =
        path_stack_at(stepper->path, (int)(point - stepper->path->points));
    for (int i = 0; i < stack.raised_count; i++)
        column_dim(&stepper->workspace->column, stack.raised[i].base_m, stack.raised[i].top_m, 0);
}

/* Foliage between two points is one layer with their mean heights. A building is an opaque screen.
 */
static void screen_clutter(const struct stepper *stepper, const struct path_point *from,
                           const struct path_point *to)
{
    double loss_db = 0, base_m = 0, top_m = 0;
    for (const struct path_point *point = from + 1; point <= to; point++) {
        if (path_point_has_raised(point))
            screen_raised(stepper, point);
        if (isinf(point->loss_db_m)) {
            column_dim(&stepper->workspace->column, -INFINITY, point->top_m, 0);
            continue;
        }
        loss_db += point->loss_db_m;
        base_m += point->loss_db_m * (point->base_m - point->ground_m);
        top_m += point->loss_db_m * (point->top_m - point->ground_m);
    }
    if (loss_db > 0)
        column_dim(&stepper->workspace->column,
                   base_m > 1e-3 * loss_db ? to->ground_m + base_m / loss_db : -INFINITY,
                   to->ground_m + top_m / loss_db,
                   exp(-M_LN10 / 20 * loss_db * stepper->path->spacing_m));
}

static void take_step(struct stepper *stepper, int first)
{
    struct march_column *column = &stepper->workspace->column;
    const struct radial_path *path = stepper->path;
    const struct path_point *from = &path->points[first], *to = from + column->segment.stride;
    const double from_m = first * path->spacing_m,
                 step_m = column->segment.stride * path->spacing_m;

    /*
     * Ground that falls too steeply for the band is a cliff: an opaque screen with level ground at
     * its foot. Ground that reflects out of the band gets no image, which would alias, and just
     * takes the wave.
     */
    const struct segment *segment = &column->segment;
    const struct chord chord = chord_of(path, stepper->needs, first, segment->stride);
    const bool is_cliff =
        chord.sine < segment->window.center_sine - PASS_SHARE * segment->half_band;
    const bool reflects =
        is_cliff || chord.reflected_sine < segment->window.center_sine + 1.1 * segment->half_band;
    const double ground_m = is_cliff ? to->ground_m : from->ground_m,
                 slope = is_cliff ? 0 : chord.slope;
    if (is_cliff || !reflects)
        column_dim(column, -INFINITY, from->ground_m, 0);
    struct surface_wave wave = {0};

    if (reflects)
        wave = image_fill(column,
                          boundary_find(&stepper->workspace->boundaries, column->world, to->surface,
                                        segment->window.spacing_m),
                          ground_m, is_cliff ? 0 : chord.tilt);
    column_transform(column);

    const double end_m = from_m + step_m, slack_m = 1e-6 * step_m;
    for (double partial_m = -1;
         stepper->target < stepper->targets_end && stepper->target->range_m < end_m - slack_m;
         stepper->target++) {
        const double length_m = fmax(stepper->target->range_m - from_m, 0),
                     below_m = ground_m + slope * length_m;
        if (length_m != partial_m) {
            column_step_partly(column, partial_m = length_m);
            surface_wave_add(&wave, column, column->partial, length_m, below_m);
        }
        read_target(stepper, column->partial,
                    is_cliff ? path_ground_m(path, from_m + length_m) : below_m, first);
    }
    column_step(column);
    surface_wave_add(&wave, column, column->field, step_m, to->ground_m);
    for (; stepper->target < stepper->targets_end && stepper->target->range_m <= end_m + slack_m;
         stepper->target++)
        read_target(stepper, column->field, to->ground_m, first);
    column_refract(column);
    screen_clutter(stepper, from, to);
}

void stepper_run(struct stepper *stepper, const struct segment *segment)
{
    const double step_m = segment->stride * stepper->path->spacing_m;
    if (segment->first == 0)
        column_start(&stepper->workspace->column, segment, step_m, stepper->source_m);
    else
        column_enter(&stepper->workspace->column, segment, step_m);
    for (int step = 0; step < segment->steps; step++)
        take_step(stepper, segment->first + step * segment->stride);
}
