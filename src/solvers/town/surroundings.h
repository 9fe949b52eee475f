/* How much of the view from each place the walls of buildings fill, and how high those are. */
#ifndef SRC_SOLVERS_TOWN_SURROUNDINGS_H
#define SRC_SOLVERS_TOWN_SURROUNDINGS_H

#include "src/solvers/town/blocks.h"

/* The solid angle of the walls as seen from the ground, and its products with their measures. */
struct wall_sums {
    float solid_angle, top_m, height_m;
};

/* A zeroed struct has no walls anywhere. */
struct surroundings {
    double origin_m[2], spacing_m;
    int size[2];
    struct wall_sums *nodes; /* [y][x] */
};

struct enclosure {
    double share;   /* of the upper hemisphere that walls fill */
    double roofs_m; /* the altitude of their tops, or the point's own if that is higher */
};

void surroundings_make(struct surroundings *surroundings, const struct blocks *blocks,
                       const struct world *world);
void surroundings_free(struct surroundings *surroundings);

struct enclosure surroundings_at(const struct surroundings *surroundings,
                                 const double point_m[AXES]);

#endif
