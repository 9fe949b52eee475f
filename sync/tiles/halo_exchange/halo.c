/*
 * Packing and unpacking are strided copies. A side across x or y consists of whole chunks, and the
 * top or bottom of a tile consists of single cells.
 */
#include "sync/tiles/halo_exchange/halo.h"

#include "base/numbers.h"

#include <string.h>

/* A halo consists of `runs` runs of `pieces` pieces. A piece is a chunk or a single cell. */
struct halo_shape {
    int runs, pieces, piece_cells;
    ptrdiff_t run_stride, piece_stride;
};

static struct halo_shape halo_shape(const int footprint[2], int height, int side)
{
    const ptrdiff_t along_x = cell_offset(footprint, 1, 0, 0), along_y = CHUNK_CELLS;
    if (side / 2 == Z)
        return (struct halo_shape){footprint[X], footprint[Y], 1, along_x, along_y};
    return (struct halo_shape){divide_up(height, CHUNK_CELLS), footprint[side / 2 == X ? Y : X],
                               CHUNK_CELLS, cell_offset(footprint, 0, 0, CHUNK_CELLS),
                               side / 2 == X ? along_y : along_x};
}

/* The two cases give each copy a constant size, so that the compiler can inline it. */
static void copy_piece(int32_t *to, const int32_t *from, int cells)
{
    if (cells == 1)
        *to = *from;
    else
        memcpy(to, from, CHUNK_BYTES);
}

int halo_pack(const struct block *block, const struct tile *tile, int side, int level,
              int32_t *packed)
{
    const struct halo_shape shape = halo_shape(block->layout.tile_size, tile->size[Z], side);
    const int32_t *halo = tile_outer_layer(tile, block->layout.tile_size, side, level);
    for (int run = 0; run < shape.runs; run++, halo += shape.run_stride)
        for (int piece = 0; piece < shape.pieces; piece++, packed += shape.piece_cells)
            copy_piece(packed, halo + piece * shape.piece_stride, shape.piece_cells);
    return shape.runs * shape.pieces * shape.piece_cells;
}

const int32_t *halo_unpack(const struct block *block, const struct tile *tile, int side,
                           const int32_t *packed, struct halo_buffers *buffers)
{
    const struct halo_shape shape = halo_shape(block->layout.tile_size, tile->size[Z], side);
    int32_t *halo = buffers->sides[side] + (side == Z_LOW ? CHUNK_CELLS - 1 : 0);
    for (int run = 0; run < shape.runs; run++)
        for (int piece = 0; piece < shape.pieces; piece++, packed += shape.piece_cells)
            copy_piece(halo + run * shape.run_stride + piece * shape.piece_stride, packed,
                       shape.piece_cells);
    return halo;
}
