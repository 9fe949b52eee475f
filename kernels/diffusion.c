/*
 * One step of diffusion on one tile. It is compiled once for each header in lanes/.
 *
 *     V(t+1) = V(t) + sum over the axes of (F(above) - F(below))
 *     F = round(k (V(upper cell) - V(lower cell)) + dither)
 *
 * Both cells of a link compute the same integer flux, so the total is conserved exactly. Rounding
 * alone would stop the flow down a gentle gradient; the dither makes it right on average.
 */
#include "kernels/stencil.h"

#include "base/numbers.h"

/* One chunk with its neighbours. Only its first `live` cells are inside the tile. */
struct chunk {
    const int32_t *now, *beside[Z_LOW];
    int32_t *next;
    int32_t below, above;
    int live;
    const float *conductances; /* NULL in a uniform tile */
};

SPECIALISED void diffuse_chunk(const struct chunk *chunk, vfloat uniform, const vfloat dither[AXES],
                               bool varies)
{
    vint lower = vint_splat(chunk->below), here = load_vint(chunk->now);
    for (int z = 0; z < chunk->live; z += LANES) {
        const bool last = z + LANES >= chunk->live;
        const vint upper = last ? vint_splat(chunk->above) : load_vint(chunk->now + z + LANES);
        const vint mask = last ? first_lanes(chunk->live - z) : vint_splat(-1);
        vint around[SIDES], sum = here;
        for (int side = 0; side < Z_LOW; side++)
            around[side] = load_vint(chunk->beside[side] + z);
        around[Z_LOW] = shift_from_below(lower, here);
        around[Z_HIGH] = shift_from_above(here | (upper & ~mask), upper);
#pragma GCC unroll 3
        for (int low = 0; low < SIDES; low += 2) {
            const vfloat k_low = varies ? load_item(chunk->conductances + z, low) : uniform;
            const vfloat k_high = varies ? load_item(chunk->conductances + z, low + 1) : uniform;
            sum += to_vint(k_high * to_vfloat(around[low + 1] - here) + dither[low / 2]) -
                   to_vint(k_low * to_vfloat(here - around[low]) + dither[low / 2]);
        }
        store_vint(chunk->next + z, mask & sum);
        lower = here;
        here = upper;
    }
}

/* Finds a chunk's neighbours. Across a closed side a cell sees its own value, so nothing flows. */
SPECIALISED struct chunk find_chunk(const struct tile_view *view, const struct diffusion_tile *tile,
                                    int x, int y, int z)
{
    const int *footprint = view->footprint;
    const ptrdiff_t offset = cell_offset(footprint, x, y, z),
                    slab = cell_offset(footprint, 0, 0, CHUNK_CELLS);
    const ptrdiff_t strides[2] = {cell_offset(footprint, 1, 0, 0), CHUNK_CELLS},
                    in_slab = cell_offset(footprint, x, y, 0);
    const int32_t *now = view->now + offset;
    const int at[2] = {x, y}, live = min_int(view->size[Z] - z, CHUNK_CELLS);
    struct chunk chunk = {now, .next = view->other + offset, .live = live,
                          .conductances =
                              tile->conductances ? tile->conductances + offset * SIDES : NULL};
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++) {
        const int axis = side / 2;
        if (side & 1 ? at[axis] + 1 < view->size[axis] : at[axis] > 0)
            chunk.beside[side] = side & 1 ? now + strides[axis] : now - strides[axis];
        else
            chunk.beside[side] = tile->closed >> side & 1
                                     ? now
                                     : view->sides[side] + offset - at[axis] * strides[axis];
    }
    chunk.below = z > 0                       ? now[CHUNK_CELLS - 1 - slab]
                  : tile->closed >> Z_LOW & 1 ? now[0]
                                              : view->sides[Z_LOW][in_slab];
    chunk.above = z + live < view->size[Z]     ? now[slab]
                  : tile->closed >> Z_HIGH & 1 ? now[live - 1]
                                               : view->sides[Z_HIGH][in_slab];
    return chunk;
}

/*
 * Multiples of the golden ratio spread the dither evenly over (-1/2, 1/2). The axes are offset by a
 * third, so that a cell that holds one count never gives it away twice.
 */
static float dither_at(int step, int axis)
{
    const uint32_t turn = (uint32_t)step * 0x9e3779b9U + (uint32_t)axis * 0x55555555U;
    return ((float)(turn >> 16) - 32767.5F) * 0x1p-16F;
}

void DIFFUSE(const struct tile_view *view, const struct diffusion_tile *tile, int step)
{
    const vfloat uniform = vfloat_splat(tile->uniform);
    const vfloat dither[AXES] = {vfloat_splat(dither_at(step, X)), vfloat_splat(dither_at(step, Y)),
                                 vfloat_splat(dither_at(step, Z))};
    for (int z = 0; z < view->size[Z]; z += CHUNK_CELLS) {
        for (int x = 0; x < view->size[X]; x++) {
            for (int y = 0; y < view->size[Y]; y++) {
                const struct chunk chunk = find_chunk(view, tile, x, y, z);
                if (chunk.conductances)
                    diffuse_chunk(&chunk, uniform, dither, true);
                else
                    diffuse_chunk(&chunk, uniform, dither, false);
            }
        }
    }
}
