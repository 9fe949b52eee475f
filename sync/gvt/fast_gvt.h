/*
 * The minimum time among the threads of a rank, with no barrier and no acknowledgements: the
 * shared-memory algorithm of Fujimoto and Hybinette (1997).
 *
 * A member is a queue of work, served by one thread at a time. It looks at the round before it
 * reads its inbox, and reports once in each round. A sender looks after it has delivered. So a
 * message is either seen by its receiver before that reports, or its sender finds the round open.
 * If that sender has yet to report, it counts the message. If it has reported, the message is no
 * earlier than what it reported or has received since. tests/sync/fast_gvt.pml checks this.
 */
#ifndef SYNC_GVT_FAST_GVT_H
#define SYNC_GVT_FAST_GVT_H

#include <stdatomic.h>
#include <stdbool.h>

struct fast_gvt {
    /* Sequentially consistent, as must be the delivery of a message and the look at an inbox. */
    atomic_uint round;
    atomic_int missing; /* reports. Its release and acquire publish `minimum`. */
    _Atomic double minimum;
};

/* Starts zeroed, or with `reported` at fast_gvt_look() to join between two rounds. */
struct gvt_member {
    unsigned reported; /* the round */
    bool has_sent;
    double earliest_sent; /* in the round that it has yet to report */
};

/* By one thread at a time, when the last round is closed. */
void fast_gvt_open(struct fast_gvt *gvt, int members);

/* True, with the minimum, when all members have reported. */
bool fast_gvt_closed(struct fast_gvt *gvt, double *minimum);

static inline unsigned fast_gvt_look(struct fast_gvt *gvt)
{
    return atomic_load(&gvt->round);
}

/* After work for `time` has been put where its receiver will find it. */
void fast_gvt_sent(struct fast_gvt *gvt, struct gvt_member *sender, double time);

/* `pending` is the member's earliest work, with all that its inbox held when `round` was seen. */
void fast_gvt_report(struct fast_gvt *gvt, struct gvt_member *member, unsigned round,
                     double pending);

#endif
