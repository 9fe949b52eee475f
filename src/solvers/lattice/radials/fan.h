/*
 * A fan is the set of rays from one sender along which two-dimensional runs, the radials, are made.
 *
 * For a map, the rays are evenly spaced all round. A receiver gets a ray of its own, which serves
 * the map too, until there are as many of those as of the others. Further receivers are
 * interpolated between two rays, as pixels are.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_FAN_H
#define SRC_SOLVERS_LATTICE_RADIALS_FAN_H

#include "src/solvers/lattice/cost.h"

struct ray {
    double angle;   /* from east towards north, from 0 to 2 pi */
    double range_m; /* 0 if nothing needs it */
};

/* The two rays on either side of a direction. */
struct ray_bracket {
    size_t rays[2];
    double share; /* the interpolation weight of the second */
};

struct fan {
    const struct world *world;
    const struct station *sender, *receivers;
    size_t receiver_count;
    bool has_map;
    LIST(struct ray) rays;        /* sorted by angle */
    struct ray_bracket *brackets; /* by receiver */
};

/*
 * Sets `rays` and `brackets` from the other fields. A sender outside the area or in a solid gets no
 * rays.
 */
void fan_spread(struct fan *fan, int radials, double cell_m);
void fan_free(struct fan *fan);

/* Returns the rays on either side of a point. The fan must have at least one. */
struct ray_bracket fan_find(const struct fan *fan, const double point_m[2]);
double fan_range_m(const struct fan *fan, const double point_m[2]);

/* Returns whether a receiver needs a ray, and gives in `side` which of its two rays that is. */
bool fan_serves(const struct fan *fan, size_t ray, size_t receiver, int *side);

/* The sender is at the centre of this column of a radial's map. */
enum { RADIAL_SENDER_COLUMN = 12 };

/*
 * Makes the two-dimensional world along one ray, which needs world_free(). Its receivers are those
 * that need the ray, in their order.
 */
void fan_make_radial(struct world *radial, const struct fan *fan, size_t ray, double cell_m);

/*
 * These serve the planning, from a sample of the transmitters: the longest range of any ray, the
 * world along that ray, and the cost of the most expensive fan.
 */
double fan_longest_m(const struct world *world);
void fan_make_longest(struct world *radial, const struct world *world, double cell_m);
struct cost fan_cost(const struct world *world, double cell_m, int radials);

#endif
