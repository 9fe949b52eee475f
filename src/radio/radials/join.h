/* Joins the levels along the rays of some fans into maps and links, on rank 0. */
#ifndef SRC_RADIO_RADIALS_JOIN_H
#define SRC_RADIO_RADIALS_JOIN_H

#include "src/radio/radials/fan.h"
#include "src/radio/results/results.h"

struct ray_level {
    uint32_t fan;
    uint32_t ray;   /* for a listener, which of its two rays: 0 or 1 */
    uint32_t index; /* of the column, or of the listener */
    bool is_listener;
    struct gain value;
};

struct join {
    const struct fan *fans;
    size_t fan_count;
    double cell_m;
    struct fan_levels *levels;
};

void join_open(struct join *join);

/* For transport_gather(), with items of struct ray_level. */
void join_take(void *join, const void *items, size_t count);

/* The first fan is that of the shot `first_shot`. */
void join_close(struct join *join, struct radio_results *results, size_t first_shot);

#endif
