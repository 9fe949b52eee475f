/*
 * The results of a solver: path loss on the map and between the sites, and the views of the wave. A
 * solver delivers received levels relative to free space, and this module turns them into path loss
 * between isotropic antennas.
 */
#ifndef SRC_SOLVERS_LEVELS_H
#define SRC_SOLVERS_LEVELS_H

#include "src/solvers/plan.h"

/*
 * A received level and the weakest one that the solver can resolve at that point, both as powers
 * relative to free space. A `floor` of 0 means that the point has no level, as inside a solid. For
 * a summed field, both are relative to free space at the distance of the plan's resolution.
 */
struct level {
    float gain, floor;
};

enum link_status { LINK_OK, LINK_OUTSIDE_AREA, LINK_TOO_CLOSE, LINK_IN_OBSTACLE, LINK_BELOW_FLOOR };

extern const char *const link_status_names[];

struct link {
    enum link_status status;
    double distance_m; /* NaN where an altitude is unknown, and for a summed field */
    double loss_db;    /* NaN unless the status is LINK_OK */
    double floor_db;   /* the loss at the floor; NaN unless the status is LINK_BELOW_FLOOR */
};

/* The part of one source's three-dimensional field that one rank holds. */
struct field_block {
    size_t source;
    struct box points;
    float *loss_db; /* [z][y][x] */
};

struct view_levels {
    float *slices_db;    /* the path loss at all slices' points; see struct slice */
    float *frames;       /* [frame][row][column]: the gain so far; NaN where there is no value */
    double frame_steps;  /* solver steps between two frames */
    struct echo *echoes; /* [transmitter][receiver]; NULL unless asked for */
    LIST(struct field_block) field;
};

/*
 * The struct points into itself, so it must not be moved. Every rank holds its own blocks of the
 * field. Only rank 0 holds the maps, the links and the other views.
 */
struct levels {
    const struct plan *plan;
    const struct world *world;
    struct town *town; /* on rank 0, where levels among buildings are to be corrected */

    /*
     * Each source gets a map band and table rows. The sources are the transmitters, or for a summed
     * field the single station `sum`, which stands for all of them.
     */
    const struct station *sources;
    size_t source_count;
    struct station sum;
    struct site sum_site;

    float *map_db;                /* [source][pixel]; NaN where there is no value */
    uint64_t *pixels_below_floor; /* by source */
    struct level *gains;          /* [run][receiver], as the plan's roles count them */
    struct view_levels views;
};

/* Allocates the results of a plan, with no values yet. The plan must outlive them. */
void levels_init(struct levels *levels, const struct plan *plan, bool is_root);
void levels_free(struct levels *levels);

/* Returns the free-space path loss, which is held constant within the near field. */
double levels_free_space_db(const struct world *world, double range_m);

/*
 * Converts a level to the path loss from a source to a point whose z is an altitude. Returns NaN if
 * there is no level, or if it is below its floor.
 */
double levels_loss_db(const struct levels *levels, size_t source, const double point_m[AXES],
                      struct level level);

/* Returns a source's map of path loss. Only rank 0 has the maps. */
static inline float *levels_map_db(const struct levels *levels, size_t source)
{
    return levels->map_db + source * pixels_count(&levels->plan->pixels);
}

/*
 * Returns the path loss at the floor for a pixel that is under it, and otherwise NaN. It is also
 * NaN for a pixel from a checkpoint of a release that kept no floors.
 */
double levels_pixel_floor_db(const struct levels *levels, size_t source, size_t pixel);

/* Gives the centre of a pixel, with the altitude of the map's height above the ground as z. */
void levels_pixel_point(const struct levels *levels, size_t pixel, double point_m[AXES]);

/* These store the level of a pixel and of a link, on rank 0. Each pixel is stored only once, by any
 * thread. */
void levels_put_pixel(struct levels *levels, size_t source, size_t pixel, struct level level);
void levels_put_link(struct levels *levels, size_t run, size_t receiver, struct level level);

/* Fills a run that gave no level, as from a closed gap, by the correction among buildings. */
void levels_fill_run(struct levels *levels, size_t run);

/*
 * Returns the link from a source to a receiver, or with a link matrix between any two stations.
 * Only rank 0 may call it.
 */
struct link levels_link(const struct levels *levels, const struct station *from,
                        const struct station *to);

struct run_range {
    struct levels *levels;
    size_t first, count;
};

/* Returns the callbacks that save and load the levels of finished runs. They point to the range. */
struct checkpoint_callbacks levels_callbacks(struct run_range *range);

#endif
