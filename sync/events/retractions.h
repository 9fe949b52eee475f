/*
 * The sends that a worker's processes have retracted, so that a second retraction is recognized. A
 * hash table has a bit for each, in blocks of a process's consecutive sends.
 */
#ifndef SYNC_EVENTS_RETRACTIONS_H
#define SYNC_EVENTS_RETRACTIONS_H

#include "sync/transport/transport.h"

enum { SENDS_PER_BLOCK = 64 };

struct retraction_block {
    uint32_t process;
    uint32_t end; /* the block's index among those of the process, plus 1; 0 in an empty slot */
    uint64_t bits;
    double latest; /* no bit belongs to a later event, and no later event has changed one */
};

/* A zeroed table is empty. The owner frees `slots`. */
struct retractions {
    struct retraction_block *slots;
    size_t size, count; /* `size` is a power of two */
};

/* Returns a block with no bits, for the send with this number. */
static inline struct retraction_block retraction_block_of(uint32_t process, uint32_t number)
{
    return (struct retraction_block){process, .end = number / SENDS_PER_BLOCK + 1};
}

/* Returns the table's block for the same sends as `like`, or NULL. */
struct retraction_block *retractions_find(const struct retractions *table,
                                          const struct retraction_block *like);

/* Tells whether adding a block would make the table grow. */
static inline bool retractions_are_full(const struct retractions *table)
{
    return 2 * table->count >= table->size;
}

/* Adds a block that the table lacks, and returns its place, which holds until the next addition. */
struct retraction_block *retractions_add(struct retractions *table, struct retraction_block block,
                                         struct transport *transport);

/* Drops the blocks that are not needed, and leaves room for as many more as remain. */
void retractions_purge(struct retractions *table,
                       bool (*is_needed)(void *self, const struct retraction_block *block),
                       void *self, struct transport *transport);

#endif
