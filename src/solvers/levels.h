/* Path loss on the map and between the sites, and the views of the wave. */
#ifndef SRC_SOLVERS_LEVELS_H
#define SRC_SOLVERS_LEVELS_H

#include "src/solvers/plan.h"

/* A power as a multiple of that in free space. With a `floor` of 0 there is no level. */
struct level {
    float gain, floor;
};

enum link_status { LINK_OK, LINK_OUTSIDE_AREA, LINK_TOO_CLOSE, LINK_IN_OBSTACLE, LINK_BELOW_FLOOR };

extern const char *const link_status_names[];

struct link {
    enum link_status status;
    double distance_m; /* NaN where an altitude is unknown, and for a summed field */
    double loss_db;    /* NaN unless the status is LINK_OK */
};

/* One rank's part of one source's field. */
struct field_block {
    size_t source;
    struct box points;
    float *loss_db; /* [z][y][x] */
};

struct view_levels {
    float *slices_db; /* by the points of struct sampling */
    float *frames;    /* [frame][row][column]: the gain so far; NaN where there is no meter */
    double frame_steps;
    struct echo *echoes; /* [transmitter][receiver]; NULL unless asked for */
    LIST(struct field_block) field;
};

/* It points into itself. Only rank 0 has maps, links and views other than the field. */
struct levels {
    const struct plan *plan;
    const struct world *world;

    /* What has a band and rows of its own: the transmitters, or for a summed field all as one. */
    const struct station *sources;
    size_t source_count;
    struct station sum;
    struct site sum_site;

    float *map_db;                /* [source][pixel]; NaN where there is no value */
    uint64_t *pixels_below_floor; /* by source */
    struct level *gains;          /* [shot][listener] */
    struct view_levels views;
};

void levels_init(struct levels *levels, const struct plan *plan, bool is_root);
void levels_free(struct levels *levels);

double levels_free_space_db(const struct world *world, double range_m);

/*
 * From a source to a point whose z is an altitude. NaN for no level, and for one under its floor.
 */
double levels_loss_db(const struct levels *levels, size_t source, const double point_m[AXES],
                      struct level gain);

/* The point of a pixel, at the map's height. */
void levels_pixel_point(const struct levels *levels, size_t pixel, double point_m[AXES]);

void levels_put_pixel(struct levels *levels, size_t source, size_t pixel, struct level gain);
void levels_put_link(struct levels *levels, size_t run, size_t receiver, struct level gain);

/* From a source to a receiver; with a link matrix, between any two stations. */
struct link levels_link(const struct levels *levels, const struct station *from,
                        const struct station *to);

#endif
