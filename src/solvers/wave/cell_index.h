/* Finds the items of an array that lie in a given tile. Each item starts with `int cell[AXES]`. */
#ifndef SRC_SOLVERS_WAVE_CELL_INDEX_H
#define SRC_SOLVERS_WAVE_CELL_INDEX_H

#include "sync/tiles/layout.h"

int64_t tile_of_cell(const struct layout *layout, const int cell[AXES]);

struct tile_range {
    size_t first, count;
};

/* Among sorted entries that each start with the int64_t of their tile, those of one tile. */
struct tile_range tile_range(const void *entries, size_t count, size_t entry_bytes, int64_t tile);

struct cell_entry {
    int64_t tile;
    size_t item;
};

struct cell_index {
    struct cell_entry *entries; /* by tile, then by item; free() them */
    size_t count;
};

struct cell_index cell_index_build(const struct layout *layout, const void *items, size_t count,
                                   size_t item_bytes);

/* The part of the index for the tile that holds `cell`. */
struct cell_index cell_index_find(const struct cell_index *index, const struct layout *layout,
                                  const int cell[AXES]);

#endif
