/*
 * The operations on a link that sending, receiving and speculation share. The worker must hold the
 * patch of the link's tile.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_LINK_H
#define SYNC_TILES_HALO_EXCHANGE_LINK_H

#include "sync/tiles/worker.h"

/* Describes the tile's end of a link at time level `level`. The next call overwrites its cells. */
struct halo_endpoint link_endpoint(struct worker *worker, const struct tile *tile, int side,
                                   tile_state state, int level);

/*
 * Returns the time, in the unit of boundary_time(), of the earliest work that the worker's patch
 * has yet to do, apart from its stragglers.
 */
int link_next_time(const struct worker *worker);

/* Enters a changed halo in one of a link's two histories. */
void link_record_change(struct worker *worker, struct history *history,
                        const struct halo_message *message, const void *cells);

/* Returns whether the history already has this halo for all the time levels of the message. */
bool link_history_matches(const struct worker *worker, const struct history *history,
                          const struct halo_message *message, const void *cells);

/* Retires the received halos that a tile whose clock is at `clock` has left behind. */
void link_retire_received(struct worker *worker, const struct tile *tile, struct link *link,
                          int clock);

#endif
