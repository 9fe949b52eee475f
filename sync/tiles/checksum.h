/* The checksum of both time levels of the field. It is the same for every partition of the grid. */
#ifndef SYNC_TILES_CHECKSUM_H
#define SYNC_TILES_CHECKSUM_H

#include "sync/tiles/block.h"

/* Returns this rank's share of the checksum. All tiles must be at `step`. The shares add up. */
uint64_t checksum_block(const struct block *block, int step, int threads);

#endif
