#include "sync/events/mapping.h"

#include <stdlib.h>

bool mapping_init(struct mapping *mapping, enum mapping_kind kind, const struct ebb_model *model,
                  uint32_t workers, struct error *error)
{
    *mapping = (struct mapping){workers > 1 ? kind : MAPPING_BLOCK,
                                model->processes,
                                workers,
                                ((uint64_t)workers << 32) / model->processes,
                                model->map,
                                NULL,
                                NULL};
    if (mapping->kind != MAPPING_USER)
        return true;
    mapping->slots = calloc(model->processes, sizeof *mapping->slots);
    mapping->counts = calloc(workers, sizeof *mapping->counts);
    if (!mapping->slots || !mapping->counts)
        return fail_system(error, "out of memory for the mapping of %u processes",
                           model->processes);
    for (uint32_t process = 0; process < model->processes; process++) {
        const uint32_t worker = model->map(process, workers);
        if (worker >= workers)
            return fail_system(error, "the model maps process %u to worker %u, but there are %u",
                               process, worker, workers);
        mapping->slots[process] = mapping->counts[worker]++;
    }
    return true;
}

void mapping_free(struct mapping *mapping)
{
    free(mapping->slots);
    free(mapping->counts);
}

uint32_t mapping_count(const struct mapping *mapping, uint32_t worker)
{
    if (mapping->kind == MAPPING_BLOCK)
        return mapping_block_start(mapping, worker + 1) - mapping_block_start(mapping, worker);
    if (mapping->kind == MAPPING_USER)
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
