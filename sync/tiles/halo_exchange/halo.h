/*
 * A plain halo is a copy of a tile's outermost layer on one side, for its neighbour on another
 * rank. It travels and is stored packed, and is unpacked into a thread's buffers for each step.
 * refresh.h describes a deep halo.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_HALO_H
#define SYNC_TILES_HALO_EXCHANGE_HALO_H

#include "sync/optimism/fossils.h"
#include "sync/tiles/block.h"

/* A halo holds all that a neighbour can learn of a tile at one time level. */
struct halo {
    struct fossil fossil;
    struct halo *older, *newer; /* see struct history */
    int level;
    int count;   /* the number of words; 0 if the tile is asleep, or only its flag is needed */
    bool active; /* the tile's active flag; read only at the last level of an epoch */
    int32_t cells[];
};

/* Each thread has these buffers for packing, unpacking and coding halos. */
struct halo_buffers {
    _Alignas(CHUNK_BYTES) int32_t sides[SIDES][TILE_MAX_CELLS + CHUNK_CELLS];
    int32_t packed[TILE_MAX_CELLS], coded[TILE_MAX_CELLS];
};

/* Returns a halo's cells, or zeros if there is no halo or its tile was asleep. */
static inline const int32_t *halo_cells(const struct halo *halo)
{
    return halo && halo->count ? halo->cells : tile_zero_halo;
}

/* Packs the tile's outermost layer on `side`, and returns the number of cells. */
int halo_pack(const struct block *block, const struct tile *tile, int side, int level,
              int32_t *packed);

/* Unpacks a neighbour's halo with the tile's strides, and returns it as a side of a view. */
const int32_t *halo_unpack(const struct block *block, const struct tile *tile, int side,
                           const int32_t *packed, struct halo_buffers *buffers);

#endif
