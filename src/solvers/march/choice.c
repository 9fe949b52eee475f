/*
 * A budget names the radials and the steps that it wants, and the work that it may take. The work
 * is counted by planning a sample of the radials. Where it is too much, a map first gives up
 * radials, and then takes longer steps and a narrower band.
 */
#include "src/solvers/march/choice.h"

#include "base/numbers.h"
#include "src/solvers/march/radial.h"

enum { SAMPLED_SENDERS = 4, SAMPLED_RADIALS = 12, MIN_RADIALS = 360 };

static const struct budget_limits {
    double points;      /* of all steps, for one transmitter */
    double link_points; /* for one radial to a receiver */
    double map_step_m, link_step_m;
    double radial_spacing; /* at the far end of a map, in pixels */
    int pixels_across, max_radials;
} limits[BUDGETS] = {
    [BUDGET_DRAFT] = {1.5e9, 1e8, 20, 5, 4, 600, 720},
    [BUDGET_NORMAL] = {8e9, 4e8, 20, 2.5, 3, 1200, 2400},
    [BUDGET_FINE] = {1e11, 4e9, 5, 1.25, 2, 2400, 7200},
};

/* Beyond this the band is too narrow to be of use, and the budget gives way. */
static const double max_step_m = 160;

/* The march's points a second, as a multiple of the lattice's cell updates. */
static const double relative_speed = 0.35;

double march_longest_m(const struct world *world)
{
    const struct site_roles roles = roles_of(world);
    double longest_m = 0;
    for (size_t run = 0; run < roles.runs; run++) {
        const double *from_m = roles.senders[run].at_m;
        if (world->has_map && run < roles.mapped)
            longest_m = fmax(longest_m, fan_reach_m(world, from_m));
        for (size_t i = 0; i < roles.receiver_count; i++)
            if (roles.senders[run].in_area && roles.receivers[i].in_area)
                longest_m = fmax(longest_m, hypot(roles.receivers[i].at_m[X] - from_m[X],
                                                  roles.receivers[i].at_m[Y] - from_m[Y]));
    }
    return longest_m;
}

/* The work of the dearest sender among a few. */
struct work {
    double even_points, link_points, dearest_link;
    int tallest;
};

/* Returns the points of the radials from `first` to before `end`, from a sample of them. */
static double sample_radials(const struct march_fan *fan, size_t first, size_t end, double *dearest,
                             int *tallest)
{
    const size_t stride = (end - first + SAMPLED_RADIALS - 1) / SAMPLED_RADIALS;
    double points = 0;
    for (size_t i = first; i < end; i += stride) {
        const struct march_work work = fan->radials.items[i].range_m > 0
                                           ? radial_march(fan, &fan->radials.items[i], NULL, NULL)
                                           : (struct march_work){0};
        points += (double)work.points * fmin((double)stride, (double)(end - i));
        *dearest = fmax(*dearest, (double)work.points);
        *tallest = max_int(*tallest, work.tallest);
    }
    return points;
}

static struct work count_work(const struct plan *plan)
{
    struct work work = {0};
    const size_t runs = plan->roles.runs;
    for (size_t run = 0; run < runs; run += (runs + SAMPLED_SENDERS - 1) / SAMPLED_SENDERS) {
        struct march_fan fan = march_fan_make(plan, run);
        const size_t even = (size_t)fan.even_count;
        work.even_points =
            fmax(work.even_points, sample_radials(&fan, 0, even, &(double){0}, &work.tallest));
        work.link_points =
            fmax(work.link_points,
                 sample_radials(&fan, even, fan.radials.count, &work.dearest_link, &work.tallest));
        march_fan_free(&fan);
    }
    return work;
}

static int usual_radials(const struct world *world, const struct budget_limits *limit,
                         double pixel_m)
{
    const double radials = 2 * M_PI * march_longest_m(world) / (limit->radial_spacing * pixel_m);
    return round_up((int)fmin(fmax(radials, MIN_RADIALS), limit->max_radials), 4);
}

static struct estimate wanted_estimate(const struct world *world, const struct budget_limits *limit)
{
    const double across_m = fmax(world_size_m(world, X), world_size_m(world, Y));
    struct estimate estimate = {world->is_planar ? METHOD_PROFILE : METHOD_RADIALS,
                                .map_step_m = limit->map_step_m, .link_step_m = limit->link_step_m};
    estimate.resolution_m =
        next_round_size(0.998 * across_m / (limit->pixels_across * (world->is_planar ? 2 : 1)));
    if (world->is_planar) {
        estimate.map_step_m = estimate.link_step_m;
        return estimate;
    }
    estimate.radials = world->scene->radials ? world->scene->radials
                       : world_is_uniform(world)
                           ? 1
                           : usual_radials(world, limit, estimate.resolution_m);
    return estimate;
}

struct estimate march_choose(const struct world *world)
{
    const struct radio_scene *scene = world->scene;
    const struct budget_limits *limit = &limits[scene->budget];
    const double points = scene->budget_updates > 0 ? scene->budget_updates : limit->points;
    struct plan plan = {world, roles_of(world), .estimate = wanted_estimate(world, limit)};
    struct estimate *estimate = &plan.estimate;
    const int fewest_radials =
        scene->radials ? scene->radials
                       : min_int(estimate->radials, max_int(estimate->radials / 2, MIN_RADIALS));
    struct work work;
    for (bool fits = false; !fits;) {
        work = count_work(&plan);
        /* Radials that the scene asks for beyond the usual ones are not paid for with longer steps.
         */
        const double share =
            points *
            fmax((double)scene->radials / usual_radials(world, limit, estimate->resolution_m), 1) /
            fmax(work.even_points, 1);
        const bool map_fits =
            share * estimate->radials >= fewest_radials && (share >= 1 || !world->is_planar);
        const bool links_fit = work.link_points <= points &&
                               work.dearest_link <= limit->link_points * points / limit->points;
        fits = (map_fits || estimate->map_step_m >= max_step_m) &&
               (links_fit || estimate->link_step_m >= max_step_m);
        if (fits && share < 1 && estimate->radials > fewest_radials) {
            const int radials =
                round_up(max_int((int)(share * estimate->radials), fewest_radials), 4);
            work.even_points *= (double)radials / estimate->radials;
            estimate->radials = radials;
        }
        estimate->map_step_m *= map_fits || estimate->map_step_m >= max_step_m ? 1 : 2;
        estimate->link_step_m *= links_fit || estimate->link_step_m >= max_step_m ? 1 : 2;
    }
    estimate->demand =
        (struct engine_demand){work.even_points + work.link_points,
                               2.0 * COLUMN_BYTES_A_POINT * work.tallest, relative_speed};
    return *estimate;
}
