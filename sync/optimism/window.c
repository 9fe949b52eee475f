/* The width follows additive increase and multiplicative decrease, within fixed bounds. */
#include "sync/optimism/window.h"

#include <assert.h>
#include <math.h>

/* Undoing costs as much as doing, so this share of undone work wastes a fifth of the time. */
static const double tolerated_share = 0.1;

void window_init(struct window *window, double min_width, double initial_width, double max_width)
{
    assert(0 < min_width && min_width <= initial_width && initial_width <= max_width);
    *window =
        (struct window){.min_width = min_width, .max_width = max_width, .width = initial_width};
}

void window_record_work(struct window *window, uint64_t done, uint64_t undone)
{
    if (done)
        atomic_fetch_add_explicit(&window->done, done, memory_order_relaxed);
    if (undone)
        atomic_fetch_add_explicit(&window->undone, undone, memory_order_relaxed);
}

void window_adapt(struct window *window, double gvt)
{
    const double done = (double)atomic_exchange_explicit(&window->done, 0, memory_order_relaxed);
    const double undone =
        (double)atomic_exchange_explicit(&window->undone, 0, memory_order_relaxed);
    double width = window_width(window);
    width = undone > tolerated_share * done ? width / 2 : width + (gvt - window->gvt);
    window->gvt = gvt;
    atomic_store_explicit(&window->width, fmin(fmax(width, window->min_width), window->max_width),
                          memory_order_relaxed);
}
