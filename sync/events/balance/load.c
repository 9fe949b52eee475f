/*
 * The counts form a table of time slots by the worker's own columns that covers the whole run. A
 * load is the sum over the next few slots, with weights that fall exponentially, and is smoothed
 * before it is published.
 */
#include "sync/events/balance/load.h"

#include <math.h>

enum { SLOTS_PER_SPAN = 2, WEIGHED_SLOTS = 8, MAX_COUNTS = 1 << 24 };

/* Each new slot has this weight in the published load, so that chance alone causes no halt. */
static const double smoothing = 0.125;

void load_open(struct load *load, const struct balancer *balancer, const struct mapping *mapping,
               uint32_t worker, struct transport *transport)
{
    if (!balancer->is_on)
        return;
    load->slots_per_time = fmin(SLOTS_PER_SPAN / balancer->span,
                                MAX_COUNTS / (balancer->max_width + 1.0) / balancer->end);
    load->mapping = mapping;
    load->block_start = mapping_block_start(mapping, worker);
    load->columns = mapping_count(mapping, worker) / mapping->column_size;
    load->slots = (size_t)(balancer->end * load->slots_per_time) + 1;
    load->decay = exp(-1 / (load->slots_per_time * balancer->span));
    free(load->counts);
    load->counts =
        transport_calloc(transport, load->slots * (load->columns + 1), sizeof *load->counts);
}

/* The present slot is partly done, to a different extent on each worker, so it is left out. */
static size_t first_slot(const struct load *load, double now)
{
    return isinf(now) ? load->slots : (size_t)(now * load->slots_per_time) + 1;
}

static double weigh(const struct load *load, size_t first, size_t column)
{
    double sum = 0, weight = 256;
    for (size_t slot = first; slot < first + WEIGHED_SLOTS && slot < load->slots; slot++) {
        sum += weight * load->counts[slot * (load->columns + 1) + column];
        weight *= load->decay;
    }
    return sum;
}

void load_publish(struct load *load, double now)
{
    const size_t first = first_slot(load, now);
    if (first <= load->last_slot) /* after a rollback, part of what lies ahead has run */
        return;
    load->smoothed +=
        (load->last_slot ? smoothing : 1) * (weigh(load, first, load->columns) - load->smoothed);
    load->last_slot = first;
    atomic_store_explicit(&load->published, (int64_t)load->smoothed, memory_order_relaxed);
}

void load_weigh_columns(struct load *load, double now, uint64_t *loads)
{
    const size_t first = load->block_start / load->mapping->column_size;
    for (size_t column = 0; column < load->columns; column++)
        loads[(first + column) % (size_t)load->mapping->columns] +=
            (uint64_t)weigh(load, first_slot(load, now), column);
    load->last_slot = 0;
}
