/* Moves tiles between ranks. All tiles are at GVT then, so none has a past to take along. */
#ifndef SYNC_TILES_BALANCE_MIGRATION_H
#define SYNC_TILES_BALANCE_MIGRATION_H

#include "sync/tiles/balance/partition.h"
#include "sync/tiles/block.h"

struct migration {
    struct transport *transport;
    const struct partition *before, *after;
    struct pool *pool; /* for the tiles that arrive */
    int step;          /* the first of an epoch */
};

/* Collective. Turns `block` into this rank's new one. Returns how many tiles it sent away. */
uint64_t migrate(const struct migration *migration, struct block *block);

#endif
