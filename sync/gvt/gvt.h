/*
 * Global virtual time: no work and no message, anywhere, is or will ever be earlier.
 *
 * This is the tutorial's algorithm of repeated reductions. Time is cut into bands, and a packet
 * carries the band in which it left. A rank starts a round by entering the next band. A trial then
 * reduces two things over the ranks: the old band's packets sent less those received, and the
 * earliest of the pending work (fast_gvt.h) and of the new band's packets. When the count comes out
 * as zero, that time is GVT. Otherwise there is another trial. Nothing waits for any of this.
 */
#ifndef SYNC_GVT_GVT_H
#define SYNC_GVT_GVT_H

#include "sync/gvt/fast_gvt.h"
#include "sync/transport/butterfly.h"

#include <pthread.h>

enum gvt_phase { GVT_IDLE, GVT_AMONG_THREADS, GVT_AMONG_RANKS };

struct gvt {
    struct fast_gvt threads;
    _Atomic double time; /* stored with release: what follows from it needs no other ordering */

    /* Any thread may raise it, and each trial raises it to that of all ranks. Relaxed: a hint. */
    atomic_int mark;

    pthread_mutex_t lock; /* guards the next three */
    int band;             /* 0 or 1: only two are ever alive */
    int64_t unreceived[2];
    double earliest_sent; /* in this band */

    /* For the thread that polls. */
    enum gvt_phase phase;
    int64_t load, heaviest_load; /* of its members: each trial shares them */
    struct butterfly butterfly;  /* after a round, its tally is the same on all ranks */
};

void gvt_init(struct gvt *gvt, struct transport *transport);
void gvt_free(struct gvt *gvt);

static inline double gvt_time(struct gvt *gvt)
{
    return atomic_load_explicit(&gvt->time, memory_order_acquire);
}

/* Before a packet is sent, and before its sender next reports. `time` is its earliest. */
void gvt_depart(struct gvt *gvt, struct packet *packet, double time);

/* With the packet's band, after its content is where the members will find it. */
void gvt_arrive(struct gvt *gvt, int band);

/*
 * Moves the protocol along, for one thread at a time. Returns true if that ended a round. All ranks
 * see the same rounds, and start none once GVT is beyond `goal`, so then none of its packets is
 * left.
 */
bool gvt_poll(struct gvt *gvt, int members, double goal);

#endif
