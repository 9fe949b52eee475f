/*
 * Block and round-robin mappings are computed, and need no memory. All others (the model's own,
 * strips of columns, and groups of a network) become tables, which every rank holds in full.
 */
#include "sync/events/mapping.h"

#include "base/numbers.h"

#include <stdlib.h>

struct mapping mapping_of_owners(const struct mapping *like, uint32_t *owners,
                                 struct transport *transport)
{
    struct mapping mapping = {.kind = MAPPING_USER,
                              .processes = like->processes,
                              .workers = like->workers,
                              .owners = owners};
    mapping.slots = transport_calloc(transport, like->processes, sizeof *mapping.slots);
    mapping.counts = transport_calloc(transport, like->workers, sizeof *mapping.counts);
    for (uint32_t process = 0; process < like->processes; process++)
        mapping.slots[process] = mapping.counts[owners[process]]++;
    return mapping;
}

bool mapping_init(struct mapping *mapping, enum mapping_kind kind, const struct ebb_model *model,
                  uint32_t workers, struct transport *transport, struct error *error)
{
    assert(workers > 0 && model->processes > 0);
    *mapping = (struct mapping){workers > 1 && kind != MAPPING_GROUPS ? kind : MAPPING_BLOCK,
                                model->processes, workers,
                                .reciprocal = ((uint64_t)workers << 32) / model->processes};
    if (mapping->kind != MAPPING_USER && mapping->kind != MAPPING_COLUMNS)
        return true;
    uint32_t *owners = mapping->owners = calloc(model->processes, sizeof *owners);
    if (!owners)
        return fail_system(error, "out of memory for the mapping of %u processes",
                           model->processes);
    for (uint32_t process = 0; process < model->processes; process++) {
        owners[process] =
            kind == MAPPING_USER
                ? model->map(process, workers)
                : (uint32_t)share_of((int)(model->processes / model->column_size), (int)workers,
                                     (int)(process / model->column_size));
        if (owners[process] >= workers)
            return fail_system(error, "the model maps process %u to worker %u, but there are %u",
                               process, owners[process], workers);
    }
    *mapping = mapping_of_owners(mapping, owners, transport);
    return true;
}

void mapping_free(struct mapping *mapping)
{
    free(mapping->owners);
    free(mapping->slots);
    free(mapping->counts);
}

uint32_t mapping_count(const struct mapping *mapping, uint32_t worker)
{
    assert(worker < mapping->workers);
    if (mapping->kind == MAPPING_BLOCK)
        return mapping_block_start(mapping, worker + 1) - mapping_block_start(mapping, worker);
    if (mapping->owners)
        return mapping->counts[worker];
    return mapping->processes / mapping->workers + (worker < mapping->processes % mapping->workers);
}

uint32_t mapping_next(const struct mapping *mapping, uint32_t worker, uint32_t from)
{
    uint64_t next = from;
    if (mapping->kind == MAPPING_BLOCK && next >= mapping_block_start(mapping, worker + 1))
        return mapping->processes;
    if (mapping->kind == MAPPING_BLOCK && next < mapping_block_start(mapping, worker))
        next = mapping_block_start(mapping, worker);
    if (mapping->kind == MAPPING_ROUND_ROBIN)
        next += (worker + mapping->workers - from % mapping->workers) % mapping->workers;
    while (next < mapping->processes && mapping_worker(mapping, (uint32_t)next) != worker)
        next++;
    return next < mapping->processes ? (uint32_t)next : mapping->processes;
}
