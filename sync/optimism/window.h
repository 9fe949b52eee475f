/*
 * How far beyond GVT a rank may speculate. The window halves after a GVT round in which much work
 * was undone, and otherwise grows as fast as GVT advances.
 */
#ifndef SYNC_OPTIMISM_WINDOW_H
#define SYNC_OPTIMISM_WINDOW_H

#include <stdatomic.h>
#include <stdint.h>

/* The atomics are relaxed: any width is safe, so a stale one is too. */
struct window {
    double narrowest, widest;
    _Atomic double width;
    atomic_uint_fast64_t done, undone; /* since the last round */
    double gvt;                        /* after it */
};

void window_init(struct window *window, double narrowest, double first, double widest);

/* From any thread, in any unit of work. */
void window_note(struct window *window, uint64_t done, uint64_t undone);

/* After each round, from one thread at a time. */
void window_adapt(struct window *window, double gvt);

static inline double window_width(struct window *window)
{
    return atomic_load_explicit(&window->width, memory_order_relaxed);
}

#endif
