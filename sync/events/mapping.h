/*
 * The mapping of processes to workers, and to slots in a worker's array of processes. Workers are
 * numbered consecutively through the threads of all ranks. No mapping needs a rank to keep anything
 * for every process of the model.
 */
#ifndef SYNC_EVENTS_MAPPING_H
#define SYNC_EVENTS_MAPPING_H

#include "sync/events/options.h"

#include <assert.h>

#define NO_PROCESS UINT32_MAX
#define NO_WORKER UINT32_MAX

struct placement {
    uint32_t process, worker;
};

struct table_entry {
    uint32_t process, worker, slot; /* a free entry has NO_WORKER */
};

typedef LIST(uint32_t) process_list;

/* A hash table of the processes that one rank knows: its own, and those that it may send to. */
struct mapping_table {
    struct table_entry *entries;
    uint64_t multiplier; /* 0 if there is an entry for every process, at its own number */
    uint32_t mask;
    uint32_t first_worker, threads; /* the rank's workers */
    process_list *members;          /* the processes of each of those, by slot */
};

struct mapping {
    enum mapping_kind kind;
    uint32_t processes, workers;
    uint64_t reciprocal; /* workers / processes, in units of 2^-32 */

    /* Strips of columns form a ring, in which that of worker 0 starts at `first_column`. */
    uint32_t column_size;
    int columns, first_column;
    int *borders; /* the columns before each strip, and then all; NULL while the strips are even */

    struct mapping_table table; /* for groups and for the model's own mapping */
    uint32_t (*map)(uint32_t process, uint32_t workers); /* the latter, beyond the table */
};

/* Returns a mapping that is computed. One that needs a table starts as blocks. */
struct mapping mapping_make(enum mapping_kind kind, const struct ebb_model *model,
                            uint32_t workers);

/* Returns the same columns in other strips, which have these widths. */
struct mapping mapping_of_strips(const struct mapping *like, int first_column, const int *widths,
                                 struct transport *transport);

/*
 * Gives a mapping its table, for a rank with `threads` workers from `first_worker` on. Each process
 * may be placed once, and those of a worker get their slots in the order given.
 */
void mapping_fill_table(struct mapping *mapping, const struct placement *placements, size_t count,
                        uint32_t first_worker, uint32_t threads, struct transport *transport);
void mapping_free(struct mapping *mapping);

/*
 * A worker's block is the run of consecutive processes in its first slots. These return its first
 * process and its length, which is 0 unless the mapping is by blocks or by columns.
 */
uint32_t mapping_block_start(const struct mapping *mapping, uint32_t worker);
uint32_t mapping_block_count(const struct mapping *mapping, uint32_t worker);

/* These return a worker's number of processes, and that in a slot. A table must be its rank's. */
uint32_t mapping_count(const struct mapping *mapping, uint32_t worker);
uint32_t mapping_process(const struct mapping *mapping, uint32_t worker, uint32_t slot);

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

/*
 * Returns a process's entry, or the free one where it belongs. Eight consecutive processes lie side
 * by side, for the sake of the cache, so the search steps over nine.
 */
static inline struct table_entry *mapping_find(const struct mapping_table *table, uint32_t process)
{
    uint32_t at = ((uint32_t)((process >> 3) * table->multiplier >> 32) + process) & table->mask;
    while (table->entries[at].process != process && table->entries[at].worker != NO_WORKER)
        at = (at + 9) & table->mask;
    return &table->entries[at];
}

/* This is the part of mapping_worker() for strips of columns. */
uint32_t mapping_strip_of(const struct mapping *mapping, uint32_t process);

/* With groups, it returns NO_WORKER for a process of another rank to which no link leads. */
static inline uint32_t mapping_worker(const struct mapping *mapping, uint32_t process)
{
    assert(process < mapping->processes);
    if (mapping->kind == MAPPING_BLOCK)
        return mapping_block_of(mapping, process);
    if (!mapping->table.entries)
        return mapping->kind == MAPPING_COLUMNS ? mapping_strip_of(mapping, process)
                                                : process % mapping->workers;
    const uint32_t worker = mapping_find(&mapping->table, process)->worker;
    return worker == NO_WORKER && mapping->map ? mapping->map(process, mapping->workers) : worker;
}

/* Returns the slot of a process of this rank. `block_start` is that of its worker. */
static inline uint32_t mapping_slot(const struct mapping *mapping, uint32_t process,
                                    uint32_t block_start)
{
    if (mapping->kind == MAPPING_BLOCK)
        return process - block_start;
    if (mapping->kind == MAPPING_COLUMNS)
        return process - block_start + (process < block_start ? mapping->processes : 0);
    return mapping->table.entries ? mapping_find(&mapping->table, process)->slot
                                  : process / mapping->workers;
}

#endif
