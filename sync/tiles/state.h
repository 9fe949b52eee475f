/*
 * The state of a scheduler. scheduler.c changes it between the segments of a run, while no other
 * thread is running, and main_loop.c uses it within a segment.
 */
#ifndef SYNC_TILES_STATE_H
#define SYNC_TILES_STATE_H

#include "sync/optimism/window.h"
#include "sync/tiles/sweep.h"

struct scheduler {
    struct transport *transport;
    struct scheduler_options options;
    struct worker *workers;
    int step;                        /* the step that every tile has reached and committed */
    uint64_t earlier_rollback_bytes; /* the peak among the patches of earlier blocks */

    struct partition partition;
    struct block block;
    int next_balance, balance_interval;

    /* These four are rebuilt whenever the block changes. */
    struct boundary boundary;
    struct patches patches;
    struct tile_log *tile_logs;
    struct sweep_shape shape;

    struct gvt gvt;
    struct window window;

    /* Both locks are taken with acquire and released with release. */
    atomic_flag poll_lock;     /* guards receive_poll() and gvt_poll() */
    atomic_flag rollback_lock; /* see breadth_first_rollback.h */

    /* Relaxed accesses suffice: the count only ends the loop, and the join orders the rest. */
    atomic_int patches_left;
};

#endif
