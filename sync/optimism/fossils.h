/*
 * On-the-fly fossil collection, as in the tutorial.
 *
 * A block that only a rollback could still need is retired at once, with a time stamp, to the
 * blocks that are potentially free. Its owner keeps pointing at it, but never follows a pointer to
 * a time before GVT. Whoever next needs memory reuses what GVT has passed. Nothing walks over the
 * tiles to collect. There is a list for each stamp, so that one far ahead holds up no other.
 */
#ifndef SYNC_OPTIMISM_FOSSILS_H
#define SYNC_OPTIMISM_FOSSILS_H

#include "numa/pool.h"

#include <stdbool.h>
#include <stdint.h>

/* The start of every block. */
struct fossil {
    struct fossil *next;
    int64_t stamp; /* free once GVT is beyond it */
    void *payload; /* NULL, or a block of a pool that is given back then */
    uint32_t bytes, payload_bytes;
};

enum { FOSSIL_LISTS = 512, FOSSIL_BINS = 64 };

/* For one thread at a time. Starts zeroed, but for the pool. */
struct fossils {
    struct pool *pool;
    struct fossil *retired[FOSSIL_LISTS]; /* by stamp, in a ring */
    int64_t passed;                       /* the lists of earlier stamps have been reused */

    /* Free blocks, of one size in each; they spare the pool's lock. */
    struct fossil *bins[FOSSIL_BINS];

    size_t waiting_bytes, binned_bytes;
    size_t peak_waiting_bytes;
    uint64_t reused; /* blocks taken that had waited for GVT */
};

/* A block with only its header set, or NULL when out of memory. */
void *fossils_alloc(struct fossils *fossils, size_t bytes, int64_t gvt);

void fossils_retire(struct fossils *fossils, struct fossil *fossil, int64_t stamp);

/* For a block that no rollback can need. */
void fossils_free(struct fossils *fossils, struct fossil *fossil);

/* The bytes that GVT has yet to free. */
size_t fossils_waiting(struct fossils *fossils, int64_t gvt);

/* Gives all retired and free blocks back to their pools. */
void fossils_clear(struct fossils *fossils);

#endif
