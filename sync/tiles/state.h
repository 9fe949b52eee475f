/*
 * The state of a scheduler. scheduler.c changes it between the segments of a run, while no other
 * thread is running, and main_loop.c uses it within a segment.
 */
#ifndef SYNC_TILES_STATE_H
#define SYNC_TILES_STATE_H

#include "sync/optimism/window.h"
#include "sync/tiles/balance/load_check.h"
#include "sync/tiles/sweep.h"

enum segment_phase { SEGMENT_RUNNING, SEGMENT_REPORTING, SEGMENT_SHORTENING, SEGMENT_FINISHED };

/* A segment is the steps between two pauses. The poll lock guards all but its atomic fields. */
struct segment {
    int until;   /* where it ends, unless the load is uneven before that */
    int allowed; /* the same, or this rank's offer while the ranks agree on an earlier end */
    bool is_shortened;
    enum segment_phase phase;
    double next_status_s;
    struct butterfly butterfly;

    atomic_int limit;    /* workers load it with acquire, once they hold a patch */
    atomic_bool is_over; /* relaxed: it only ends the loop, and the join orders the rest */
};

struct scheduler {
    struct transport *transport;
    struct scheduler_options options;
    struct worker *workers;
    int step;                        /* the step that every tile has reached and committed */
    uint64_t earlier_rollback_bytes; /* the peak among the patches of earlier blocks */

    struct partition partition;
    struct block block;
    int deepens_after; /* a halo that changes after this level ends the plain start, or STEP_NEVER
                        */
    struct load_check load_check;
    struct segment segment;

    /* These four are rebuilt whenever the block changes. */
    struct boundary boundary;
    struct patches patches;
    struct tile_log *tile_logs;
    struct sweep_shape shape;

    struct gvt gvt;
    struct window window;

    /* Both locks are taken with acquire and released with release. */
    atomic_flag poll_lock;     /* guards receive_poll(), gvt_poll() and pause_poll() */
    atomic_flag rollback_lock; /* see breadth_first_rollback.h */
};

#endif
