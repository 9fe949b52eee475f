/*
 * A worker's load is its future events, weighted by how soon they come (Deelman and Szymanski).
 * It keeps their number for each column and slot of time, so that every round of GVT can have the
 * load.
 */
#ifndef SYNC_EVENTS_BALANCE_LOAD_H
#define SYNC_EVENTS_BALANCE_LOAD_H

#include "sync/events/event.h"
#include "sync/transport/transport.h"

/* Of a run, and the same on all ranks. */
struct balancer {
    int *widths; /* of the workers' strips; NULL in a run that does not balance */
    int first_column;
    uint32_t columns, column_size;
    double span; /* an event that far ahead weighs 1/e */
    double end;
    double next_look, patience; /* in simulated time */
};

struct load {
    int32_t *counts;       /* NULL in a run that does not balance */
    size_t slots, columns; /* each slot has a count for each column, and then their sum */
    uint32_t column_size;
    double slots_a_time, fading; /* the second is from one slot to the next */
    size_t last_slot;
    double smoothed;
    _Atomic int64_t published; /* relaxed: a stale one is a good enough estimate */
};

void load_open(struct load *load, const struct balancer *balancer, struct transport *transport);

/* As seen from the worker's earliest event. */
void load_publish(struct load *load, double now);

/* Adds to each column's load, and starts the smoothing afresh. */
void load_weigh_columns(struct load *load, double now, uint64_t *loads);

/* As an event enters or leaves the queue. Events come before the end, so they have a slot. */
static inline void load_count(struct load *load, const struct event *event, int change)
{
    if (!load->counts || event->is_cancelled)
        return;
    int32_t *slot = load->counts + (size_t)(event->time * load->slots_a_time) * (load->columns + 1);
    slot[event->target / load->column_size] += change;
    slot[load->columns] += change;
}

#endif
