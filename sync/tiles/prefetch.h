/*
 * The memory that the sweep will need next. Each step of a tile is handed a slice of it to
 * prefetch, so that the wait for memory is spread under the arithmetic of a whole front.
 */
#ifndef SYNC_TILES_PREFETCH_H
#define SYNC_TILES_PREFETCH_H

#include <stddef.h>

enum { PREFETCH_REGIONS = 96 };

struct prefetch {
    int next, count;
    struct {
        const char *from, *to;
    } regions[PREFETCH_REGIONS];
};

static inline void prefetch_clear(struct prefetch *prefetch)
{
    prefetch->next = prefetch->count = 0;
}

static inline void prefetch_add(struct prefetch *prefetch, const void *from, size_t bytes)
{
    if (prefetch->count == PREFETCH_REGIONS)
        return;
    prefetch->regions[prefetch->count].from = from;
    prefetch->regions[prefetch->count++].to = (const char *)from + bytes;
}

/*
 * Returns the next slice of `bytes`, or `idle` if there is none. A slice may extend beyond its
 * region, which is harmless because it is only a hint.
 */
static inline const char *prefetch_next(struct prefetch *prefetch, size_t bytes, const void *idle)
{
    if (prefetch->next == prefetch->count)
        return idle;
    const char *slice = prefetch->regions[prefetch->next].from;
    if (bytes < (size_t)(prefetch->regions[prefetch->next].to - slice))
        prefetch->regions[prefetch->next].from += bytes;
    else
        prefetch->next++;
    return slice;
}

#endif
