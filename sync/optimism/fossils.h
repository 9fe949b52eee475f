/*
 * On-the-fly fossil collection, after Perumalla (2007), "Shared Memory Optimizations".
 *
 * A block that only a rollback could still need is retired at once, with a time stamp, to the
 * "potentially free" lists. Its owner keeps pointing at it, but never follows a pointer to a time
 * before GVT. The next allocation reuses what GVT has passed, so there is no separate collection
 * pass over the owners.
 */
#ifndef SYNC_OPTIMISM_FOSSILS_H
#define SYNC_OPTIMISM_FOSSILS_H

#include "numa/pool.h"

#include <stdint.h>

/* Every block starts with this header. */
struct fossil {
    struct fossil *next;
    int64_t stamp; /* the block is free once GVT is beyond this */
    void *payload; /* NULL, or a block from a pool that is freed with this one */
    uint32_t bytes, payload_bytes;
};

enum { FOSSIL_LISTS = 512, FOSSIL_BINS = 64 };

/* Only one thread may use it at a time. It starts zeroed, except for the pool. */
struct fossils {
    struct pool *pool;
    struct fossil *retired[FOSSIL_LISTS]; /* a ring of lists, indexed by stamp */
    int64_t passed;                       /* the lists of all earlier stamps have been collected */

    /* Each bin holds free blocks of one size, which saves taking the pool's lock. */
    struct fossil *bins[FOSSIL_BINS];

    size_t waiting_bytes, binned_bytes;
    size_t peak_waiting_bytes;
    uint64_t reused; /* allocations served by a block that had waited for GVT */
};

/* Returns a block with only its header set, or NULL when out of memory. */
void *fossils_alloc(struct fossils *fossils, size_t bytes, int64_t gvt);

/* Schedules a block to be freed once GVT is beyond `stamp`. */
void fossils_retire(struct fossils *fossils, struct fossil *fossil, int64_t stamp);

/* Frees a block that no rollback can need. */
void fossils_free(struct fossils *fossils, struct fossil *fossil);

/* Collects what `gvt` has passed, and returns the bytes that are still waiting. */
size_t fossils_waiting(struct fossils *fossils, int64_t gvt);

/* Returns all retired and free blocks to their pools. */
void fossils_clear(struct fossils *fossils);

#endif
