/*
 * Global virtual time (GVT): no work and no message, on any rank, is or ever will be earlier.
 *
 * This is the repeated-reduction algorithm of Perumalla (2007), "Basic LBTS Computation Scheme".
 * Execution is divided into bands, and a packet carries the band in which it was sent. A rank
 * starts a round by entering the next band. A trial then reduces two values over the ranks: the old
 * band's packets sent less those received, and the earliest time among the pending work
 * (fast_gvt.h) and the new band's packets. If the count is zero, that time is GVT. Otherwise
 * another trial follows. No thread ever waits for a round.
 */
#ifndef SYNC_GVT_GVT_H
#define SYNC_GVT_GVT_H

#include "sync/gvt/fast_gvt.h"
#include "sync/transport/butterfly.h"

#include <pthread.h>

enum gvt_phase { GVT_IDLE, GVT_AMONG_THREADS, GVT_AMONG_RANKS };

struct gvt {
    struct fast_gvt threads;
    _Atomic double time; /* stored with release, so its readers need no other ordering */

    /*
     * The caller gives this value its meaning. Any thread may raise it, and each trial raises it to
     * the maximum over all ranks. It is only a hint, so accesses are relaxed.
     */
    atomic_int mark;

    pthread_mutex_t lock;  /* guards the next three fields */
    int band;              /* 0 or 1, since only two bands are ever in use */
    int64_t unreceived[2]; /* packets sent less packets received, by band */
    double earliest_sent;  /* the earliest time sent in the current band */

    /* Only the thread that polls uses the remaining fields. */
    enum gvt_phase phase;
    int64_t load,
        heaviest_load;          /* the sum and maximum over the members, which each trial reduces */
    int64_t processed, undone;  /* counts of work, which each trial sums */
    struct butterfly butterfly; /* after a round, its tally is the same on all ranks */
};

void gvt_init(struct gvt *gvt, struct transport *transport);
void gvt_free(struct gvt *gvt);

static inline double gvt_time(struct gvt *gvt)
{
    return atomic_load_explicit(&gvt->time, memory_order_acquire);
}

/*
 * Counts a packet whose earliest time is `time`, and marks it with the band. Call it before the
 * packet is sent, and before its sender next reports.
 */
void gvt_record_send(struct gvt *gvt, struct packet *packet, double time);

/*
 * Counts a packet of `band` as received. Call it after its content is where members will find it.
 */
void gvt_record_receive(struct gvt *gvt, int band);

/*
 * Advances the protocol, and returns true if that ended a round. Only one thread may call it at a
 * time. All ranks see the same rounds. A rank starts none once GVT is beyond `goal`, and a round
 * ends only when all have started it.
 */
bool gvt_poll(struct gvt *gvt, int members, double goal);

/* Returns whether another rank has started a round that this one has not. See struct butterfly. */
static inline bool gvt_is_invited(struct gvt *gvt)
{
    return gvt->phase == GVT_IDLE && butterfly_is_invited(&gvt->butterfly);
}

#endif
