/* The meters of a rank's block, in the order of their tiles. They migrate with those. */
#ifndef SRC_SOLVERS_WAVE_PROBE_SET_H
#define SRC_SOLVERS_WAVE_PROBE_SET_H

#include "src/solvers/wave/probe.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/model.h"

struct probe_set {
    const struct layout *layout;
    probe_list *list;
    unsigned edition; /* changes whenever the meters move in memory, and is never 0 */
};

/* Sorts the list, which stays the caller's. */
struct probe_set probe_set_make(const struct layout *layout, probe_list *list);

/* The meters of the tile that holds `cell`, always in the same order. `count` may be NULL. */
struct probe *probe_set_find(const struct probe_set *set, const int cell[AXES], int *count);

void probe_set_follow(struct probe_set *set, struct block_migration *move);

#endif
