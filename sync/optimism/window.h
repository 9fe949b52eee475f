/*
 * The optimism window limits how far beyond GVT a rank may speculate. It halves after a GVT round
 * in which much work was undone, and otherwise grows as fast as GVT advances.
 */
#ifndef SYNC_OPTIMISM_WINDOW_H
#define SYNC_OPTIMISM_WINDOW_H

#include <stdatomic.h>
#include <stdint.h>

/* The atomics are relaxed, because any width is safe, including a stale one. */
struct window {
    double min_width, max_width;
    _Atomic double width;
    atomic_uint_fast64_t done, undone; /* the work since the last round */
    double gvt;                        /* GVT after the last round */
};

void window_init(struct window *window, double min_width, double initial_width, double max_width);

/* Adds to the work done and undone, in any one unit. Any thread may call it. */
void window_record_work(struct window *window, uint64_t done, uint64_t undone);

/* Adjusts the width after a round. Only one thread may call it at a time. */
void window_adapt(struct window *window, double gvt);

static inline double window_width(struct window *window)
{
    return atomic_load_explicit(&window->width, memory_order_relaxed);
}

#endif
