#include "sync/tiles/halo_exchange/halo.h"

#include "base/numbers.h"

#include <string.h>

/* A face as `runs` of `pieces` each. A piece is a chunk, or one cell of a level face. */
struct face_shape {
    int runs, pieces, piece_cells;
    ptrdiff_t run_stride, piece_stride;
};

static struct face_shape face_shape(const int footprint[2], int height, int side)
{
    const ptrdiff_t along_x = cell_offset(footprint, 1, 0, 0), along_y = CHUNK_CELLS;
    if (side / 2 == Z)
        return (struct face_shape){footprint[X], footprint[Y], 1, along_x, along_y};
    return (struct face_shape){divide_up(height, CHUNK_CELLS), footprint[side / 2 == X ? Y : X],
                               CHUNK_CELLS, cell_offset(footprint, 0, 0, CHUNK_CELLS),
                               side / 2 == X ? along_y : along_x};
}

/* Two cases, so that each copy has a constant size. */
static void copy_piece(int32_t *to, const int32_t *from, int cells)
{
    if (cells == 1)
        *to = *from;
    else
        memcpy(to, from, CHUNK_BYTES);
}

int face_pack(const struct block *block, const struct tile *tile, int side, int level,
              int32_t *packed)
{
    const struct face_shape shape = face_shape(block->layout.tile_size, tile->size[Z], side);
    const int32_t *face = tile_face(tile, block->layout.tile_size, side, level);
    for (int run = 0; run < shape.runs; run++, face += shape.run_stride)
        for (int piece = 0; piece < shape.pieces; piece++, packed += shape.piece_cells)
            copy_piece(packed, face + piece * shape.piece_stride, shape.piece_cells);
    return shape.runs * shape.pieces * shape.piece_cells;
}

const int32_t *face_unpack(const struct block *block, const struct tile *tile, int side,
                           const int32_t *packed, struct face_room *room)
{
    const struct face_shape shape = face_shape(block->layout.tile_size, tile->size[Z], side);
    int32_t *face = room->sides[side] + (side == Z_LOW ? CHUNK_CELLS - 1 : 0);
    for (int run = 0; run < shape.runs; run++)
        for (int piece = 0; piece < shape.pieces; piece++, packed += shape.piece_cells)
            copy_piece(face + run * shape.run_stride + piece * shape.piece_stride, packed,
                       shape.piece_cells);
    return face;
}
