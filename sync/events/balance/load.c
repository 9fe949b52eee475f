#include "sync/events/balance/load.h"

#include <math.h>
#include <stdlib.h>

enum { SLOTS_A_SPAN = 2, WEIGHED_SLOTS = 8, MAX_COUNTS = 1 << 24 };

/* The share of each new slot in the load that is published, so that chance alone makes no pause. */
static const double smoothing = 0.125;

void load_open(struct load *load, const struct balancer *balancer, struct transport *transport)
{
    if (!balancer->widths)
        return;
    load->slots_a_time =
        fmin(SLOTS_A_SPAN / balancer->span, MAX_COUNTS / (balancer->columns + 1.0) / balancer->end);
    load->columns = balancer->columns;
    load->column_size = balancer->column_size;
    load->slots = (size_t)(balancer->end * load->slots_a_time) + 1;
    load->fading = exp(-1 / (load->slots_a_time * balancer->span));
    load->counts = transport_check_alloc(
        transport, calloc(load->slots * (load->columns + 1), sizeof *load->counts));
}

/* The present slot is partly done, and by another share on each worker, so it is left out. */
static size_t first_slot(const struct load *load, double now)
{
    return isinf(now) ? load->slots : (size_t)(now * load->slots_a_time) + 1;
}

static double weigh(const struct load *load, size_t first, size_t column)
{
    double sum = 0, weight = 256;
    for (size_t slot = first; slot < first + WEIGHED_SLOTS && slot < load->slots; slot++) {
        sum += weight * load->counts[slot * (load->columns + 1) + column];
        weight *= load->fading;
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
    for (size_t column = 0; column < load->columns; column++)
        loads[column] += (uint64_t)weigh(load, first_slot(load, now), column);
    load->last_slot = 0;
}
