#include "sync/events/cargo.h"

struct process_head {
    uint64_t stream, hash;
    uint32_t sent, skipped;
    double lookahead;
};

enum { IS_EVENT = 1, RETRACTS = 2, IS_INERT = 4 };

struct event_head {
    double time;
    uint64_t order;
    uint32_t number, target;
    uint64_t flags; /* 0 after the last */
};

void cargo_write_process(struct stream *stream, const struct event_run *run,
                         const struct process *process)
{
    const struct clockwork *clockwork = &process->clockwork;
    const struct process_head head = {clockwork->stream, clockwork->hash, clockwork->sent,
                                      clockwork->skipped, process->lookahead};
    stream_write(stream, &head, sizeof head);
    stream_write(stream, process + 1, run->model.state_bytes);
}

void cargo_read_process(struct stream *stream, const struct event_run *run, struct process *process)
{
    struct process_head head;
    stream_read(stream, &head, sizeof head);
    process->clockwork = (struct clockwork){head.stream, head.hash, head.sent, head.skipped};
    process->lookahead = head.lookahead;
    stream_read(stream, process + 1, run->model.state_bytes);
}

void cargo_write_event(struct stream *stream, const struct event_run *run,
                       const struct event *event)
{
    const struct event_head head = {event->time, event->order, event->number, event->target,
                                    IS_EVENT | (event->retracts ? RETRACTS : 0) |
                                        (event->is_inert ? IS_INERT : 0)};
    stream_write(stream, &head, sizeof head);
    stream_write(stream, event->message, run->model.message_bytes);
}

void cargo_end_events(struct stream *stream)
{
    stream_write(stream, &(struct event_head){0}, sizeof(struct event_head));
}

void cargo_read_events(struct stream *stream, const struct event_run *run)
{
    struct event_head head;
    for (stream_read(stream, &head, sizeof head); head.flags && head.target < run->model.processes;
         stream_read(stream, &head, sizeof head)) {
        struct event_worker *taker = run_worker(run, mapping_worker(&run->mapping, head.target));
        if (!taker) {
            stream_skip(stream, run->model.message_bytes); /* a file has other ranks' too */
            continue;
        }
        struct event *event = store_take(&taker->store);
        *event = (struct event){head.time,
                                head.order,
                                head.number,
                                head.target,
                                .retracts = (head.flags & RETRACTS) != 0,
                                .is_inert = (head.flags & IS_INERT) != 0};
        stream_read(stream, event->message, run->model.message_bytes);
        worker_enqueue(taker, event);
    }
}
