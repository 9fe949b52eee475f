/* Path loss on the map and at the receivers, put together on rank 0 from the meters' levels. */
#ifndef SRC_RADIO_RESULTS_H
#define SRC_RADIO_RESULTS_H

#include "src/radio/grid.h"

enum link_status { LINK_OK, LINK_OUTSIDE_AREA, LINK_TOO_CLOSE, LINK_IN_OBSTACLE, LINK_BELOW_FLOOR };

extern const char *const link_status_names[];

struct link {
    enum link_status status;
    double distance_m; /* NaN where the receiver's altitude is unknown */
    double loss_db;    /* NaN unless the status is LINK_OK */
};

/* A receiver listens in the four columns around it. */
enum { RECEIVER_CORNERS = 4 };

/*
 * What one meter found, in power relative to free space. Targets count the map's pixels first, and
 * then the receivers' corners.
 */
struct level {
    int64_t target;
    float gain, floor;
};

struct radio_results {
    const struct world *world;
    const struct grid *grid;
    float *map_db;      /* [transmitter][row from the north][column]; NaN where there is no value */
    struct link *links; /* [transmitter][receiver] */
    size_t pixels_below_floor;

    /* For the transmitter that is being taken in. */
    size_t transmitter;
    struct level *corners;
};

double results_free_space_db(const struct world *world, double range_m);

/* Zero without a map. */
size_t results_pixels(const struct world *world, const struct grid *grid);
int64_t results_pixel_target(const struct grid *grid, int x, int y);

/* The column of one corner of a receiver, and its weight. */
double results_corner(const struct world *world, const struct grid *grid, size_t receiver,
                      int corner, int column[2]);

void results_init(struct radio_results *results, const struct world *world,
                  const struct grid *grid);
void results_free(struct radio_results *results);

/* For transport_gather(): takes items of struct level into the struct radio_results `context`. */
void results_take(void *context, const void *items, size_t count);

/* Completes the links of the current transmitter, and turns to the next. */
void results_finish_transmitter(struct radio_results *results);

#endif
