#include "src/wave/cell_index.h"

#include "src/support/memory.h"

#include <stdlib.h>

static int64_t tile_of(const struct layout *layout, const int cell[AXES])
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
    if (a->tile != b->tile)
        return a->tile < b->tile ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

struct cell_index cell_index_build(const struct layout *layout, const void *items, size_t count,
                                   size_t item_bytes)
{
    struct cell_index index = {allocate(count, sizeof *index.entries), count};
    for (size_t i = 0; i < count; i++) {
        const void *cell = (const char *)items + i * item_bytes;
        index.entries[i] = (struct cell_entry){tile_of(layout, cell), i};
    }
    qsort(index.entries, count, sizeof *index.entries, compare_entries);
    return index;
}

static size_t count_before(const struct cell_index *index, int64_t tile)
{
    size_t low = 0, high = index->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (index->entries[middle].tile < tile)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct cell_index cell_index_find(const struct cell_index *index, const struct layout *layout,
                                  const int cell[AXES])
{
    int64_t tile = tile_of(layout, cell);
    size_t first = count_before(index, tile);
    return (struct cell_index){index->entries + first, count_before(index, tile + 1) - first};
}
