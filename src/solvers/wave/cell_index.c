/*
 * The index is an array sorted by tile and searched by bisection, so that its size depends on the
 * number of items and not on that of tiles.
 */
#include "src/solvers/wave/cell_index.h"

#include "base/numbers.h"
#include "src/util/memory.h"

#include <assert.h>
#include <stdlib.h>

int64_t tile_of_cell(const struct layout *layout, const int cell[AXES])
{
    struct box tiles = layout_tiles(layout);
    int at[AXES];
    for (int axis = 0; axis < AXES; axis++)
        at[axis] = cell[axis] / layout->tile_size[axis];
    return box_index(&tiles, at);
}

static int compare_entries(const void *left, const void *right)
{
    const struct cell_entry *a = left, *b = right;
    return a->tile != b->tile ? COMPARE(a->tile, b->tile) : COMPARE(a->item, b->item);
}

struct cell_index cell_index_build(const struct layout *layout, const void *items, size_t count,
                                   size_t item_bytes)
{
    assert(item_bytes >= sizeof(int[AXES]));
    struct cell_index index = {allocate(count, sizeof *index.entries), count};
    for (size_t i = 0; i < count; i++) {
        const void *cell = (const char *)items + i * item_bytes;
        index.entries[i] = (struct cell_entry){tile_of_cell(layout, cell), i};
    }
    qsort(index.entries, count, sizeof *index.entries, compare_entries);
    return index;
}

static size_t count_before(const char *entries, size_t count, size_t entry_bytes, int64_t tile)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (*(const int64_t *)(entries + middle * entry_bytes) < tile)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct tile_range tile_range(const void *entries, size_t count, size_t entry_bytes, int64_t tile)
{
    size_t first = count_before(entries, count, entry_bytes, tile);
    return (struct tile_range){first, count_before(entries, count, entry_bytes, tile + 1) - first};
}

struct cell_index cell_index_find(const struct cell_index *index, const struct layout *layout,
                                  const int cell[AXES])
{
    struct tile_range range = tile_range(index->entries, index->count, sizeof *index->entries,
                                         tile_of_cell(layout, cell));
    return (struct cell_index){index->entries + range.first, range.count};
}
