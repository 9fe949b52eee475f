/* A place is reduced in two parts of 48 bits, each of which a double can hold. */
#include "sync/events/ties.h"

struct event_worker *ties_earliest_worker(struct event_run *run)
{
    struct event_worker *earliest = run->workers;
    for (struct event_worker *worker = earliest + 1; worker < run->workers + run->threads;
         worker++) {
        const struct event *next = worker_next_event(worker), *best = worker_next_event(earliest);
        earliest = next && (!best || event_precedes(next, best)) ? worker : earliest;
    }
    return earliest;
}

static uint64_t least_of_ranks(struct event_run *run, uint64_t part)
{
    return (uint64_t)-transport_max(run->transport, -(double)part);
}

struct event_place ties_agree_on_first(struct event_run *run, double time, const struct event *own)
{
    const uint64_t last = (1ULL << 48) - 1;
    const bool is_tied = own && own->time == time;
    const uint64_t high = least_of_ranks(run, is_tied ? own->order >> 16 : last);
    const uint64_t low = least_of_ranks(run, is_tied && own->order >> 16 == high
                                                 ? (own->order & 0xffff) << 32 | own->number
                                                 : last);
    return (struct event_place){time, high << 16 | low >> 32, (uint32_t)low};
}
