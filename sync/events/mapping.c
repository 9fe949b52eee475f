/*
 * Blocks, round robin and strips of columns are computed. The model's own mapping and the groups of
 * a network need a table, which is at most half full unless it covers all processes.
 */
#include "sync/events/mapping.h"

#include "base/numbers.h"

#include <stdlib.h>

struct mapping mapping_make(enum mapping_kind kind, const struct ebb_model *model, uint32_t workers)
{
    assert(workers > 0 && model->processes > 0);
    const bool is_computed = kind == MAPPING_ROUND_ROBIN || kind == MAPPING_COLUMNS;
    return (struct mapping){
        workers > 1 && is_computed ? kind : MAPPING_BLOCK,
        model->processes,
        workers,
        ((uint64_t)workers << 32) / model->processes,
        model->column_size,
        .columns = model->column_size ? (int)(model->processes / model->column_size) : 0};
}

struct mapping mapping_of_strips(const struct mapping *like, int first_column, const int *widths,
                                 struct transport *transport)
{
    assert(like->kind == MAPPING_COLUMNS);
    struct mapping mapping = *like;
    mapping.first_column = first_column;
    mapping.borders = transport_calloc(transport, (size_t)like->workers + 1, sizeof(int));
    for (uint32_t i = 0; i < like->workers; i++)
        mapping.borders[i + 1] = mapping.borders[i] + widths[i];
    return mapping;
}

void mapping_fill_table(struct mapping *mapping, const struct placement *placements, size_t count,
                        uint32_t first_worker, uint32_t threads, struct transport *transport)
{
    size_t size = 1;
    while (size < 2 * count)
        size *= 2;
    const bool is_direct = size >= mapping->processes;
    size = is_direct ? mapping->processes : size;
    struct mapping_table *table = &mapping->table;
    *table = (struct mapping_table){transport_calloc(transport, size, sizeof *table->entries),
                                    is_direct ? 0 : 0x9e3779b97f4a7c15U,
                                    is_direct ? UINT32_MAX : (uint32_t)size - 1,
                                    first_worker,
                                    threads,
                                    transport_calloc(transport, threads, sizeof *table->members)};
    for (size_t i = 0; i < size; i++)
        table->entries[i].worker = NO_WORKER;
    for (const struct placement *place = placements; place < placements + count; place++) {
        struct table_entry *entry = mapping_find(table, place->process);
        assert(entry->worker == NO_WORKER);
        *entry = (struct table_entry){place->process, place->worker, 0};
        if (place->worker - first_worker >= threads)
            continue;
        process_list *members = &table->members[place->worker - first_worker];
        entry->slot = (uint32_t)members->count;
        LIST_PUSH(transport, members, place->process);
    }
}

void mapping_free(struct mapping *mapping)
{
    for (uint32_t i = 0; i < mapping->table.threads; i++)
        free(mapping->table.members[i].items);
    free(mapping->table.members);
    free(mapping->table.entries);
    free(mapping->borders);
}

/* Returns the number of processes in the blocks or strips of all lower workers. */
static uint32_t processes_before(const struct mapping *mapping, uint32_t worker)
{
    if (mapping->kind != MAPPING_COLUMNS)
        return (uint32_t)(((uint64_t)worker * mapping->processes + mapping->workers - 1) /
                          mapping->workers);
    const int columns = mapping->borders
                            ? mapping->borders[worker]
                            : share_start(mapping->columns, (int)mapping->workers, (int)worker);
    return (uint32_t)columns * mapping->column_size;
}

uint32_t mapping_block_start(const struct mapping *mapping, uint32_t worker)
{
    const uint64_t first = (uint64_t)mapping->first_column * mapping->column_size;
    return (uint32_t)((first + processes_before(mapping, worker)) % mapping->processes);
}

uint32_t mapping_block_count(const struct mapping *mapping, uint32_t worker)
{
    if (mapping->kind != MAPPING_BLOCK && mapping->kind != MAPPING_COLUMNS)
        return 0;
    const uint32_t count = mapping_count(mapping, worker),
                   room = mapping->processes - mapping_block_start(mapping, worker);
    return count < room ? count : room;
}

static const process_list *members_of(const struct mapping_table *table, uint32_t worker)
{
    assert(worker - table->first_worker < table->threads);
    return &table->members[worker - table->first_worker];
}

uint32_t mapping_count(const struct mapping *mapping, uint32_t worker)
{
    assert(worker < mapping->workers);
    if (mapping->table.entries)
        return (uint32_t)members_of(&mapping->table, worker)->count;
    if (mapping->kind != MAPPING_ROUND_ROBIN)
        return processes_before(mapping, worker + 1) - processes_before(mapping, worker);
    return mapping->processes / mapping->workers + (worker < mapping->processes % mapping->workers);
}

uint32_t mapping_process(const struct mapping *mapping, uint32_t worker, uint32_t slot)
{
    if (mapping->table.entries)
        return members_of(&mapping->table, worker)->items[slot];
    if (mapping->kind == MAPPING_ROUND_ROBIN)
        return slot * mapping->workers + worker;
    return (uint32_t)(((uint64_t)mapping_block_start(mapping, worker) + slot) % mapping->processes);
}

uint32_t mapping_strip_of(const struct mapping *mapping, uint32_t process)
{
    int column = (int)(process / mapping->column_size) - mapping->first_column;
    column += column < 0 ? mapping->columns : 0;
    return (uint32_t)(mapping->borders ? part_of(mapping->borders, (int)mapping->workers, column)
                                       : share_of(mapping->columns, (int)mapping->workers, column));
}
