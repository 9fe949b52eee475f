/*
 * A worker's load is the number of its future events, weighted by how soon they come (Deelman and
 * Szymanski 2002, section 5). The events are counted by column and time slot as they enter and
 * leave the queue, so that every GVT round can have the load without a search.
 */
#ifndef SYNC_EVENTS_BALANCE_LOAD_H
#define SYNC_EVENTS_BALANCE_LOAD_H

#include "sync/events/event.h"
#include "sync/events/mapping.h"

#include <assert.h>

/* The state of a run's load balancing is the same on all ranks. */
struct balancer {
    bool is_on;
    int max_width; /* the columns in the widest strip */
    double span;   /* an event that far ahead weighs 1/e */
    double end;
    double next_check, check_interval; /* in simulated time */
};

struct load {
    int32_t *counts;       /* NULL in a run that does not balance */
    size_t slots, columns; /* each slot has a count for each column of the strip, and their sum */
    const struct mapping *mapping;
    uint32_t block_start;
    double slots_per_time, decay; /* the weight falls by `decay` from one slot to the next */
    size_t last_slot;
    double smoothed;
    _Atomic int64_t published; /* relaxed: a stale one is a good enough estimate */
};

/* Makes zeroed counts for a worker's strip, if the run balances. The mapping must outlive them. */
void load_open(struct load *load, const struct balancer *balancer, const struct mapping *mapping,
               uint32_t worker, struct transport *transport);

/* Updates `published` with the load as seen from `now`, the time of the worker's next event. */
void load_publish(struct load *load, double now);

/* Adds the worker's load in each of its columns to `loads`, and restarts the smoothing. */
void load_weigh_columns(struct load *load, double now, uint64_t *loads);

/* Counts an event that enters (+1) or leaves (-1) the queue. */
static inline void load_count(struct load *load, const struct event *event, int change)
{
    if (!load->counts || event->is_cancelled)
        return;
    int32_t *slot =
        load->counts + (size_t)(event->time * load->slots_per_time) * (load->columns + 1);
    assert(slot < load->counts + load->slots * (load->columns + 1));
    slot[mapping_slot(load->mapping, event->target, load->block_start) /
         load->mapping->column_size] += change;
    slot[load->columns] += change;
}

#endif
