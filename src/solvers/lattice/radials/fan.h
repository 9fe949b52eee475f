/*
 * A fan: the rays from one sender along which two-dimensional runs are made.
 *
 * For a map they go evenly all round. A listener gets a ray of its own, which serves the map too,
 * until there are as many of those again. Further listeners lie between two rays, as pixels do.
 */
#ifndef SRC_SOLVERS_LATTICE_RADIALS_FAN_H
#define SRC_SOLVERS_LATTICE_RADIALS_FAN_H

#include "src/solvers/lattice/cost.h"

struct ray {
    double angle;   /* from east towards north, from 0 to 2 pi */
    double range_m; /* 0 if nothing needs it */
};

/* Where a direction lies among the rays. */
struct between {
    size_t rays[2];
    double share; /* of the second */
};

struct fan {
    const struct world *world;
    const struct station *sender, *receivers;
    size_t receiver_count;
    bool has_map;
    LIST(struct ray) rays;  /* by angle */
    struct between *places; /* of the listeners */
};

/* Sets the last two fields, from the others. */
void fan_spread(struct fan *fan, int radials, double cell_m);
void fan_free(struct fan *fan);

struct between fan_find(const struct fan *fan, const double point_m[2]);
double fan_range_m(const struct fan *fan, const double point_m[2]);

/* Whether a listener needs a ray, and in `side` which of its two that is. */
bool fan_serves(const struct fan *fan, size_t ray, size_t receiver, int *side);

/* The sender is at the middle of this column of a radial's map. */
enum { RADIAL_FOOT_COLUMN = 12 };

/*
 * The world of one ray, for world_free(). Its receivers are the listeners that need the ray, in
 * order.
 */
void fan_make_radial(struct world *radial, const struct fan *fan, size_t ray, double cell_m);

/*
 * For planning: the longest range of any transmitter, a radial of that length, and the dearest fan.
 */
double fan_longest_m(const struct world *world);
void fan_make_longest(struct world *radial, const struct world *world, double cell_m);
struct cost fan_cost(const struct world *world, double cell_m, int radials);

#endif
