/* A tile's outermost layer on one side, packed as it travels between ranks. */
#ifndef SYNC_TILES_HALO_EXCHANGE_HALO_H
#define SYNC_TILES_HALO_EXCHANGE_HALO_H

#include "sync/optimism/fossils.h"
#include "sync/tiles/block.h"

/* All that a neighbour can learn of a tile at one level. */
struct face {
    struct fossil fossil;
    struct face *older, *newer; /* see struct history */
    int level;
    int count; /* of cells; 0 if the tile is asleep */
    bool loud; /* read only at the last level of an epoch */
    int32_t cells[];
};

/* One thread's space for faces on their way in or out. */
struct face_room {
    _Alignas(CHUNK_BYTES) int32_t sides[SIDES][TILE_MAX_CELLS + CHUNK_CELLS];
    int32_t packed[TILE_MAX_CELLS], coded[TILE_MAX_CELLS];
};

/* Returns the number of cells. */
int face_pack(const struct block *block, const struct tile *tile, int side, int level,
              int32_t *packed);

/* Spreads a neighbour's face out with the tile's strides. Returns it as a side of a view. */
const int32_t *face_unpack(const struct block *block, const struct tile *tile, int side,
                           const int32_t *packed, struct face_room *room);

#endif
