/* The formula of ITU-R P.1812 for troposcatter, and the trees at the two ends of a path. */
#include "src/solvers/march/scatter.h"

#include "base/numbers.h"

#include <math.h>

/* Up to so many points with the same trees are added to a view at once. */
enum { MAX_ALIKE = 64 };

/*
 * P.1812's formula is for paths beyond the horizon. Within it, the formula would fill the nulls of
 * low antennas with power that is not there, so it fades in over this angular distance.
 */
static const double onset_radians = 1e-3;

/* Equations 44 and 45 of P.1812-6 at 50% of the time, less its free-space loss. */
double troposcatter_gain(const struct world *world, const struct target *target)
{
    const struct atmosphere *atmosphere = &world->scene->atmosphere;
    if (!atmosphere->has_troposcatter || target->angular_distance <= 0)
        return 0;
    const double ghz = world->scene->frequency_hz / 1e9,
                 onset = fmin(target->angular_distance / onset_radians, 1);
    const double excess_db = 190.1 - 92.45 + 5 * log10(ghz) - 2.5 * pow(log10(ghz / 2), 2) +
                             573 * target->angular_distance -
                             0.15 * atmosphere->surface_refractivity;
    return onset * onset * pow(10, -excess_db / 10);
}

/*
 * Adds the trees of so many points like one, the nearest at a distance. Each stands for the half
 * spacing on either side.
 */
static void add_points(struct canopy_view *view, const struct path_point *point, int count,
                       double distance_m, double spacing_m)
{
    if (point->loss_db_m == 0 || isinf(point->loss_db_m))
        return;
    const double from_m = fmax(distance_m - spacing_m / 2, 0);
    canopy_view_add(view, (struct canopy){0, point->top_m - point->ground_m, point->loss_db_m},
                    from_m, distance_m + (count - 0.5) * spacing_m - from_m);
}

/* Counts the points that have the same trees as one, from that one back to the sender. */
static int count_alike(const struct path_point *point, int most)
{
    int count = 1;
    while (count < most && point[-count].loss_db_m == point->loss_db_m &&
           fabs(point[-count].top_m - point[-count].ground_m - (point->top_m - point->ground_m)) <
               0.01)
        count++;
    return count;
}

struct canopy_scatter scatter_at_target(const struct radial_path *path,
                                        const struct path_point *place, const struct target *target)
{
    struct canopy_view view = {path->world, target->height_m, .trees = {0}};
    if (!canopy_view_reaches(&view, 0))
        return (struct canopy_scatter){0};
    const int last = path_index(path, target->range_m),
              count = min_int(last, (int)(CANOPY_REACH_M / path->spacing_m));
    add_points(&view, place, 1, 0, path->spacing_m);
    for (int back = 1, alike; back <= count; back += alike) {
        const struct path_point *point = &path->points[last - back];
        alike = 1;
        if (point->loss_db_m == 0)
            continue;
        if (!canopy_view_reaches(&view, back * path->spacing_m))
            break;
        alike = count_alike(point, min_int(count - back + 1, MAX_ALIKE));
        add_points(&view, point, alike, back * path->spacing_m, path->spacing_m);
    }
    return canopy_view_scatter(&view);
}

struct canopy_scatter scatter_at_sender(struct sender_view *sender, const struct radial_path *path,
                                        double range_m)
{
    for (const int last = path_index(path, range_m);
         sender->next <= last && canopy_view_reaches(&sender->view, sender->next * path->spacing_m);
         sender->next++)
        add_points(&sender->view, &path->points[sender->next], 1, sender->next * path->spacing_m,
                   path->spacing_m);
    return canopy_view_scatter(&sender->view);
}
