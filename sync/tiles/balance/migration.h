/*
 * Moves tiles between ranks when the partition changes. All tiles are committed and at the same
 * step then, so no logs or halo histories have to move with them.
 */
#ifndef SYNC_TILES_BALANCE_MIGRATION_H
#define SYNC_TILES_BALANCE_MIGRATION_H

#include "sync/tiles/balance/partition.h"
#include "sync/tiles/block.h"

struct migration {
    struct transport *transport;
    const struct partition *before, *after; /* they may be one, to change only the overlap */
    struct overlap overlap;
    struct pool *pool; /* the memory for the tiles that arrive */
    int step;          /* the current step, which starts an epoch */
};

/* Turns `block` into this rank's new block, and returns how many tiles left. It is collective. */
uint64_t migrate(const struct migration *migration, struct block *block);

#endif
