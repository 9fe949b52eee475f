/* A side with no awake neighbour points into one shared array of zeros, which identifies it. */
#include "sync/tiles/model.h"

const _Alignas(CHUNK_BYTES) int32_t tile_zero_halo[TILE_MAX_CELLS + CHUNK_CELLS] = {0};

unsigned tile_inactive_sides(const struct tile_view *view)
{
    unsigned sides = 0;
    for (int side = 0; side < SIDES; side++)
        sides |= (unsigned)(view->sides[side] == tile_zero_side(side)) << side;
    return sides;
}
