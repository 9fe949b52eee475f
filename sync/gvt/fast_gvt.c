/*
 * A round is a countdown of missing reports and an atomic minimum, so no member ever takes a lock
 * or waits for another.
 */
#include "sync/gvt/fast_gvt.h"

#include <assert.h>
#include <math.h>

void fast_gvt_open(struct fast_gvt *gvt, int members)
{
    assert(members > 0 && atomic_load_explicit(&gvt->missing, memory_order_relaxed) == 0);

    /* Relaxed stores suffice: no member touches these two before it sees the new round. */
    atomic_store_explicit(&gvt->minimum, INFINITY, memory_order_relaxed);
    atomic_store_explicit(&gvt->missing, members, memory_order_relaxed);
    atomic_fetch_add(&gvt->round, 1);
}

bool fast_gvt_closed(struct fast_gvt *gvt, double *minimum)
{
    if (atomic_load_explicit(&gvt->missing, memory_order_acquire) > 0)
        return false;
    *minimum = atomic_load_explicit(&gvt->minimum, memory_order_relaxed);
    return true;
}

void fast_gvt_record_send(struct fast_gvt *gvt, struct gvt_member *sender, double time)
{
    if (fast_gvt_current_round(gvt) == sender->reported)
        return;
    sender->earliest_sent = sender->has_sent ? fmin(sender->earliest_sent, time) : time;
    sender->has_sent = true;
}

void fast_gvt_report(struct fast_gvt *gvt, struct gvt_member *member, unsigned round,
                     double pending)
{
    if (round == member->reported)
        return;
    assert(round == member->reported + 1); /* No round closes without this member. */
    const double time = member->has_sent ? fmin(pending, member->earliest_sent) : pending;
    *member = (struct gvt_member){.reported = round};

    double smallest = atomic_load_explicit(&gvt->minimum, memory_order_relaxed);
    while (time < smallest &&
           !atomic_compare_exchange_weak_explicit(&gvt->minimum, &smallest, time,
                                                  memory_order_relaxed, memory_order_relaxed))
        continue;
    atomic_fetch_sub_explicit(&gvt->missing, 1, memory_order_release);
}
