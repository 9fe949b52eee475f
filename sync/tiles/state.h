/* What the scheduler's files share: scheduler.c between stretches, stretch.c within one. */
#ifndef SYNC_TILES_STATE_H
#define SYNC_TILES_STATE_H

#include "sync/optimism/window.h"
#include "sync/tiles/sweep.h"

struct scheduler {
    struct transport *transport;
    struct scheduler_options options;
    struct worker *workers;
    int step;                        /* that every tile has reached for good */
    uint64_t earlier_rollback_bytes; /* the peak in patches that are gone */

    struct partition partition;
    struct block block;
    int next_balance, balance_interval;

    /* Built anew for each block. */
    struct cut cut;
    struct patches patches;
    struct past *pasts;
    struct sweep_shape shape;

    struct gvt gvt;
    struct window window;

    /* Both are taken with acquire and dropped with release. */
    atomic_flag polling;    /* guards the sorting of mail and the polling of GVT */
    atomic_flag collecting; /* see rollback.h */

    atomic_int patches_left; /* relaxed: it only ends the loop, and the join orders the rest */
};

/* Runs the threads until all tiles of this rank are at `until`, and will stay there. */
void stretch_run(struct scheduler *s, int until);

#endif
