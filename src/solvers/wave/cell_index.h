/*
 * An index that finds the items of an array, such as source terms, that lie in a given tile. Each
 * item must start with `int cell[AXES]`.
 */
#ifndef SRC_SOLVERS_WAVE_CELL_INDEX_H
#define SRC_SOLVERS_WAVE_CELL_INDEX_H

#include "sync/tiles/layout.h"

/* Returns the number of the tile that holds `cell`. */
int64_t tile_of_cell(const struct layout *layout, const int cell[AXES]);

struct tile_range {
    size_t first, count;
};

/*
 * Finds the entries of one tile. Each entry starts with its tile's int64_t, by which they are
 * sorted.
 */
struct tile_range tile_range(const void *entries, size_t count, size_t entry_bytes, int64_t tile);

struct cell_entry {
    int64_t tile;
    size_t item;
};

struct cell_index {
    struct cell_entry *entries; /* sorted by tile, then by item; the caller frees them */
    size_t count;
};

struct cell_index cell_index_build(const struct layout *layout, const void *items, size_t count,
                                   size_t item_bytes);

/* Returns the part of the index for the tile that holds `cell`. It shares the index's memory. */
struct cell_index cell_index_find(const struct cell_index *index, const struct layout *layout,
                                  const int cell[AXES]);

#endif
