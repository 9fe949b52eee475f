/*
 * The probes of a rank's block, sorted by tile so that each tile's are contiguous. They migrate
 * between ranks with their cells.
 */
#ifndef SRC_SOLVERS_WAVE_PROBE_SET_H
#define SRC_SOLVERS_WAVE_PROBE_SET_H

#include "src/solvers/wave/probe.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/model.h"

struct probe_set {
    const struct layout *layout;
    probe_list *list;
    unsigned generation; /* changes whenever the probes move in memory, and is never 0 */
};

/* Makes a set by sorting the list, which the caller still owns. */
struct probe_set probe_set_make(const struct layout *layout, probe_list *list);

/*
 * Returns the probes of the tile that holds `cell`, always in the same order. `count` may be NULL.
 */
struct probe *probe_set_find(const struct probe_set *set, const int cell[AXES], int *count);

/* Sends the probes of the departing cells to their new ranks, and receives the arriving ones. */
void probe_set_migrate(struct probe_set *set, struct block_migration *migration);

#endif
