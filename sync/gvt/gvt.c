/*
 * The protocol is a state machine that gvt_poll() drives. Each trial is one round of fast GVT among
 * the threads, followed by one butterfly reduction among the ranks.
 */
#include "sync/gvt/gvt.h"

#include "base/numbers.h"

#include <assert.h>
#include <math.h>

void gvt_init(struct gvt *gvt, struct transport *transport)
{
    *gvt = (struct gvt){.butterfly = {.transport = transport, .channel = CHANNEL_GVT}};
    pthread_mutex_init(&gvt->lock, NULL);
}

void gvt_free(struct gvt *gvt)
{
    pthread_mutex_destroy(&gvt->lock);
}

void gvt_record_send(struct gvt *gvt, struct packet *packet, double time)
{
    pthread_mutex_lock(&gvt->lock);
    packet->band = gvt->band;
    gvt->unreceived[gvt->band]++;
    gvt->earliest_sent = fmin(gvt->earliest_sent, time);
    pthread_mutex_unlock(&gvt->lock);
}

void gvt_record_receive(struct gvt *gvt, int band)
{
    assert(band == 0 || band == 1);
    pthread_mutex_lock(&gvt->lock);
    gvt->unreceived[band]--;
    pthread_mutex_unlock(&gvt->lock);
}

/*
 * The count is taken first, so that the threads' minimum covers every packet counted as received.
 */
static void start_trial(struct gvt *gvt, int members, bool starts_round)
{
    pthread_mutex_lock(&gvt->lock);
    if (starts_round) {
        gvt->band ^= 1;
        gvt->earliest_sent = INFINITY;
    }
    gvt->butterfly.tally.count = gvt->unreceived[gvt->band ^ 1];
    pthread_mutex_unlock(&gvt->lock);
    fast_gvt_open(&gvt->threads, members);
    gvt->phase = GVT_AMONG_THREADS;
}

static void start_reduction(struct gvt *gvt, double pending)
{
    pthread_mutex_lock(&gvt->lock);
    gvt->butterfly.tally.time = fmin(pending, gvt->earliest_sent);
    pthread_mutex_unlock(&gvt->lock);
    gvt->butterfly.tally.mark = atomic_load_explicit(&gvt->mark, memory_order_relaxed);
    gvt->butterfly.tally.load = gvt->load;
    gvt->butterfly.tally.processed = gvt->processed;
    gvt->butterfly.tally.undone = gvt->undone;
    gvt->butterfly.tally.heaviest_load = gvt->heaviest_load;
    butterfly_start(&gvt->butterfly);
    gvt->phase = GVT_AMONG_RANKS;
}

bool gvt_poll(struct gvt *gvt, int members, double goal)
{
    double pending = 0;
    if (gvt->phase == GVT_AMONG_THREADS && fast_gvt_closed(&gvt->threads, &pending))
        start_reduction(gvt, pending);

    bool ended = false;
    if (gvt->phase == GVT_AMONG_RANKS && butterfly_poll(&gvt->butterfly)) {
        atomic_max_int(&gvt->mark, (int)gvt->butterfly.tally.mark);
        assert(gvt->butterfly.tally.count >= 0); /* No packet is received before it is sent. */
        ended = gvt->butterfly.tally.count == 0;
        if (ended) {
            /*
             * Members may report too low a time, but an earlier GVT stays valid, so it never falls.
             */
            atomic_store_explicit(&gvt->time, fmax(gvt_time(gvt), gvt->butterfly.tally.time),
                                  memory_order_release);
            gvt->phase = GVT_IDLE;
        } else {
            start_trial(gvt, members, false);
        }
    }
    if (gvt->phase == GVT_IDLE && gvt_time(gvt) <= goal)
        start_trial(gvt, members, true);
    return ended;
}
