/* The meters of a rank's block, in the order of their tiles. They migrate with those. */
#ifndef SRC_WAVE_METER_SET_H
#define SRC_WAVE_METER_SET_H

#include "src/wave/meter.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/model.h"

struct meter_set {
    const struct layout *layout;
    meter_list *list;
    unsigned edition; /* changes whenever the meters move in memory, and is never 0 */
};

/* Sorts the list, which stays the caller's. */
struct meter_set meter_set_make(const struct layout *layout, meter_list *list);

/* The meters of the tile that holds `cell`, always in the same order. `count` may be NULL. */
struct meter *meter_set_find(const struct meter_set *set, const int cell[AXES], int *count);

void meter_set_follow(struct meter_set *set, struct block_move *move);

#endif
