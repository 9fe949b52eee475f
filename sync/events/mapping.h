/*
 * The mapping of processes to workers, and to slots in a worker's array of processes. Workers are
 * numbered consecutively through the threads of all ranks.
 */
#ifndef SYNC_EVENTS_MAPPING_H
#define SYNC_EVENTS_MAPPING_H

#include "sync/events/options.h"

#include <assert.h>

struct mapping {
    enum mapping_kind kind;
    uint32_t processes, workers;
    uint64_t reciprocal; /* workers / processes, in units of 2^-32 */

    /* These tables are NULL for the block and round-robin mappings. */
    uint32_t *owners, *slots; /* by process */
    uint32_t *counts;         /* by worker */
};

/*
 * Makes the first mapping of a run. Groups start as blocks, since init() has yet to declare the
 * links. It fails if the model's own mapping names an unknown worker, and needs mapping_free() even
 * then.
 */
bool mapping_init(struct mapping *mapping, enum mapping_kind kind, const struct ebb_model *model,
                  uint32_t workers, struct transport *transport, struct error *error);

/* Makes a mapping from a table of each process's worker, and takes ownership of that table. */
struct mapping mapping_of_owners(const struct mapping *like, uint32_t *owners,
                                 struct transport *transport);
void mapping_free(struct mapping *mapping);

static inline uint32_t mapping_block_start(const struct mapping *mapping, uint32_t worker)
{
    return (uint32_t)(((uint64_t)worker * mapping->processes + mapping->workers - 1) /
                      mapping->workers);
}

uint32_t mapping_count(const struct mapping *mapping, uint32_t worker);

/*
 * Finds a process's block without a division, which would take ten times as long. The estimate is
 * never too high, and at most one too low.
 */
static inline uint32_t mapping_block_of(const struct mapping *mapping, uint32_t process)
{
    const uint64_t estimate = process * mapping->reciprocal >> 32;
    return (uint32_t)(estimate + ((uint64_t)process * mapping->workers >=
                                  (estimate + 1) * mapping->processes));
}

static inline uint32_t mapping_worker(const struct mapping *mapping, uint32_t process)
{
    assert(process < mapping->processes);
    if (mapping->kind == MAPPING_BLOCK)
        return mapping_block_of(mapping, process);
    return mapping->owners ? mapping->owners[process] : process % mapping->workers;
}

/* Returns a process's slot. `block_start` is mapping_block_start() of its worker. */
static inline uint32_t mapping_slot(const struct mapping *mapping, uint32_t process,
                                    uint32_t block_start)
{
    if (mapping->kind == MAPPING_BLOCK)
        return process - block_start;
    return mapping->owners ? mapping->slots[process] : process / mapping->workers;
}

/* Returns a worker's first process from `from` on, or the number of processes if it has no more. */
uint32_t mapping_next(const struct mapping *mapping, uint32_t worker, uint32_t from);

#endif
