/*
 * A fan is the radials of one sender, and the places in one array for all the values that they
 * give.
 *
 * The radials of a map go evenly all round. Each receiver gets a radial of its own, unless there
 * are too many; then it lies between two of the even radials, as a pixel does. A picture of the
 * field has a radial too.
 */
#ifndef SRC_SOLVERS_MARCH_FAN_H
#define SRC_SOLVERS_MARCH_FAN_H

#include "src/solvers/march/segment.h"
#include "src/solvers/plan.h"

/* A map is sampled along each radial on rings, so many to a pixel. */
enum { RINGS_A_PIXEL = 2 };

struct radial {
    double angle;   /* from east towards north */
    double range_m; /* 0 if nothing needs it */

    double step_m; /* the shortest that the budget allows */
    double ring_m; /* its steps end on the multiples of this; 0 if they need not */

    size_t first_ring; /* among the values; its rings follow from the range 0 on */
    int rings;
    size_t first_link, link_count; /* among the fan's links */
    const struct slice *slice;     /* may be NULL */
};

/* The share that one radial has in a receiver's level. */
struct fan_link {
    size_t radial, receiver;
    double range_m, share;
};

/* The values are the rings, then one for each link, and then the points of all slices. */
struct march_fan {
    const struct plan *plan;
    const struct station *sender;
    int even_count; /* of the radials that go evenly all round, which come first */
    double ring_m;  /* the spacing in range of the map's values; 0 without a map */
    LIST(struct radial) radials;
    LIST(struct fan_link) links; /* by radial, and then by range */

    size_t first_link_value, first_slice_value, value_count;
};

/* Two neighbouring even radials, and the share of the second in a point between them. */
struct radial_pair {
    size_t radials[2];
    double share, range_m;
};

/* Lays out the fan of a run. Of the plan it needs the roles, the estimate and the views. */
struct march_fan march_fan_make(const struct plan *plan, size_t run);
void march_fan_free(struct march_fan *fan);

struct radial_pair fan_locate(const struct march_fan *fan, const double point_m[2]);

/* Returns how far the area reaches from a point, at most. */
double fan_reach_m(const struct world *world, const double from_m[2]);

/* Tells whether the world looks the same in every direction from every place. */
bool world_is_uniform(const struct world *world);

#endif
