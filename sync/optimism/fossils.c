/*
 * There is one list for each stamp, in a ring, so a block that is far ahead holds up no other.
 * Collected blocks go into bins that are hashed by size, and to the pool when they do not fit
 * there.
 */
#include "sync/optimism/fossils.h"

#include "base/numbers.h"

#include <assert.h>

enum { MAX_BINNED_BYTES = 1 << 20, NEVER_RETIRED = -1 };

static struct fossil **bin_for(struct fossils *fossils, size_t bytes)
{
    return &fossils->bins[scramble(bytes) % FOSSIL_BINS];
}

void fossils_free(struct fossils *fossils, struct fossil *fossil)
{
    struct fossil **bin = bin_for(fossils, fossil->bytes);
    if (fossils->binned_bytes > MAX_BINNED_BYTES || (*bin && (*bin)->bytes != fossil->bytes)) {
        pool_free(fossil, fossil->bytes);
        return;
    }
    fossil->next = *bin;
    *bin = fossil;
    fossils->binned_bytes += fossil->bytes;
}

/* Frees the blocks of one list, except those that belong to a later lap of the ring. */
static void free_list(struct fossils *fossils, struct fossil **next, int64_t gvt)
{
    while (*next) {
        struct fossil *fossil = *next;
        if (fossil->stamp >= gvt) {
            next = &fossil->next;
            continue;
        }
        *next = fossil->next;
        fossils->waiting_bytes -= (size_t)fossil->bytes + fossil->payload_bytes;
        if (fossil->payload)
            pool_free(fossil->payload, fossil->payload_bytes);
        fossils_free(fossils, fossil);
    }
}

size_t fossils_waiting(struct fossils *fossils, int64_t gvt)
{
    if (gvt - fossils->passed > FOSSIL_LISTS)
        fossils->passed = gvt - FOSSIL_LISTS;
    for (; fossils->passed < gvt; fossils->passed++)
        free_list(fossils, &fossils->retired[fossils->passed % FOSSIL_LISTS], gvt);
    return fossils->waiting_bytes;
}

void *fossils_alloc(struct fossils *fossils, size_t bytes, int64_t gvt)
{
    assert(bytes >= sizeof(struct fossil) && bytes <= UINT32_MAX);
    fossils_waiting(fossils, gvt);
    struct fossil **bin = bin_for(fossils, bytes), *fossil = *bin;
    if (fossil && fossil->bytes == bytes) {
        *bin = fossil->next;
        fossils->binned_bytes -= bytes;
        fossils->reused += fossil->stamp != NEVER_RETIRED;
    } else {
        fossil = pool_alloc_uninitialized(fossils->pool, bytes);
    }
    if (fossil)
        *fossil = (struct fossil){.stamp = NEVER_RETIRED, .bytes = (uint32_t)bytes};
    return fossil;
}

void fossils_retire(struct fossils *fossils, struct fossil *fossil, int64_t stamp)
{
    assert(fossil->stamp == NEVER_RETIRED);
    fossil->stamp = stamp > fossils->passed ? stamp : fossils->passed;
    struct fossil **list = &fossils->retired[fossil->stamp % FOSSIL_LISTS];
    fossil->next = *list;
    *list = fossil;
    fossils->waiting_bytes += (size_t)fossil->bytes + fossil->payload_bytes;
    if (fossils->waiting_bytes > fossils->peak_waiting_bytes)
        fossils->peak_waiting_bytes = fossils->waiting_bytes;
}

void fossils_clear(struct fossils *fossils)
{
    for (int list = 0; list < FOSSIL_LISTS; list++)
        free_list(fossils, &fossils->retired[list], INT64_MAX);
    for (struct fossil **bin = fossils->bins; bin < fossils->bins + FOSSIL_BINS; bin++) {
        while (*bin) {
            struct fossil *fossil = *bin;
            *bin = fossil->next;
            pool_free(fossil, fossil->bytes);
        }
    }
    fossils->binned_bytes = 0;
}
