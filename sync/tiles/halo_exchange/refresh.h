/*
 * The refresh of a ghost tile. A deep halo holds the cells of two time levels that the receiver
 * needs until the next exchange, followed by what the model saves of the tile's record.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_REFRESH_H
#define SYNC_TILES_HALO_EXCHANGE_REFRESH_H

#include "sync/tiles/worker.h"

/*
 * Packs the deep halo of an awake tile at time level `level`, for a rank to which that tile is
 * `ghost`. Sets `count` to its words, and returns them. The next call overwrites them.
 */
const int32_t *refresh_pack(struct worker *worker, const struct tile *tile,
                            const struct ghost *ghost, int level, int *count);

/*
 * Makes a ghost tile what its halo says at `level`, and returns its new state. What that destroys
 * goes into `log`, unless that is NULL. No neighbour may read the tile meanwhile.
 */
tile_state refresh_apply(struct worker *worker, struct tile *tile, const struct halo *halo,
                         int level, struct step_log *log);

/* Restores the field and the record of a ghost tile that was awake before its refresh. */
void refresh_undo(const struct block *block, struct tile *tile, const struct step_log *log);

/* Returns the state of a ghost tile that has decided. If it sleeps, it stops at its next refresh.
 */
tile_state refresh_limit_sleep(const struct block *block, tile_state state, int level);

#endif
