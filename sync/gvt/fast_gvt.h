/*
 * Fast GVT: the minimum time among the threads of a rank, with no barrier and no acknowledgements.
 * This is the shared-memory algorithm of Fujimoto and Hybinette (1997), which Perumalla (2007)
 * lists under "Shared Memory Optimizations".
 *
 * A member is a queue of work that one thread serves at a time. It reads the round number before it
 * reads its inbox, and reports once in each round. A sender reads the round number after it has
 * delivered. So either the receiver sees a message before it reports, or the sender finds the round
 * open. If that sender has yet to report, it counts the message. If it has reported, the message is
 * no earlier than what it reported or has received since. tests/sync/gvt/fast_gvt.pml checks this.
 */
#ifndef SYNC_GVT_FAST_GVT_H
#define SYNC_GVT_FAST_GVT_H

#include <stdatomic.h>
#include <stdbool.h>

struct fast_gvt {
    /*
     * Accesses to the round are sequentially consistent, as the delivery of a message and the read
     * of an inbox must be.
     */
    atomic_uint round;
    atomic_int missing; /* reports still due; its release and acquire publish `minimum` */
    _Atomic double minimum;
};

/* A member starts zeroed. To join between two rounds, it sets `reported` to
 * fast_gvt_current_round(). */
struct gvt_member {
    unsigned reported; /* the last round in which it reported */
    bool has_sent;
    double earliest_sent; /* the earliest message of the round that it has yet to report */
};

/*
 * Starts a round. Only one thread may call it at a time, and only after the last round has closed.
 */
void fast_gvt_open(struct fast_gvt *gvt, int members);

/* Returns true, and sets `minimum`, once all members have reported. */
bool fast_gvt_closed(struct fast_gvt *gvt, double *minimum);

/* Returns the number of the current round. */
static inline unsigned fast_gvt_current_round(struct fast_gvt *gvt)
{
    return atomic_load(&gvt->round);
}

/*
 * Accounts for a message at `time`. Call it after the message is where its receiver will find it.
 */
void fast_gvt_record_send(struct fast_gvt *gvt, struct gvt_member *sender, double time);

/*
 * Reports for `round`, unless the member has done so. `pending` is the time of its earliest work,
 * including all that its inbox held when `round` was read.
 */
void fast_gvt_report(struct fast_gvt *gvt, struct gvt_member *member, unsigned round,
                     double pending);

#endif
