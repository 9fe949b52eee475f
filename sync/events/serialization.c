/*
 * Each item is a fixed header followed by the model's own bytes. The headers are separate from the
 * structs in memory, so that those can change without changing the checkpoint format.
 */
#include "sync/events/serialization.h"

#include <assert.h>

struct process_header {
    uint64_t random_state, hash;
    uint32_t send_count, retracted_tag;
    double lookahead;
};

enum { IS_EVENT = 1, RETRACTS = 2, CAUSES_NO_SEND = 4 };

struct event_header {
    double time;
    uint64_t order;
    uint32_t number, target;
    uint64_t flags; /* 0 ends a list of events */
};

void serialize_process(struct stream *stream, const struct event_run *run,
                       const struct process *process)
{
    assert(!process->latest);
    const struct process_metadata *metadata = &process->metadata;
    const struct process_header header = {metadata->random_state, metadata->hash,
                                          metadata->send_count, metadata->retracted_tag,
                                          process->lookahead};
    stream_write(stream, &header, sizeof header);
    stream_write(stream, process + 1, run->model.state_bytes);
}

void deserialize_process(struct stream *stream, const struct event_run *run,
                         struct process *process)
{
    struct process_header header;
    stream_read(stream, &header, sizeof header);
    process->metadata = (struct process_metadata){header.random_state, header.hash,
                                                  header.send_count, header.retracted_tag};
    process->lookahead = header.lookahead;
    stream_read(stream, process + 1, run->model.state_bytes);
}

void serialize_event(struct stream *stream, const struct event_run *run, const struct event *event)
{
    assert(!event->is_cancelled && !event->record);
    const struct event_header header = {event->time, event->order, event->number, event->target,
                                        IS_EVENT | (event->retracts ? RETRACTS : 0) |
                                            (event->causes_no_send ? CAUSES_NO_SEND : 0)};
    stream_write(stream, &header, sizeof header);
    stream_write(stream, event->message, run->model.message_bytes);
}

void serialize_end_of_events(struct stream *stream)
{
    stream_write(stream, &(struct event_header){0}, sizeof(struct event_header));
}

void deserialize_events(struct stream *stream, const struct event_run *run)
{
    struct event_header header;
    for (stream_read(stream, &header, sizeof header);
         header.flags && header.target < run->model.processes;
         stream_read(stream, &header, sizeof header)) {
        struct event_worker *owner = run_owner_of(run, header.target);
        if (!owner) {
            stream_skip(stream, run->model.message_bytes); /* a file also has other ranks' events */
            continue;
        }
        struct event *event = event_alloc(&owner->event_pool);
        *event = (struct event){header.time,
                                header.order,
                                header.number,
                                header.target,
                                .retracts = (header.flags & RETRACTS) != 0,
                                .causes_no_send = (header.flags & CAUSES_NO_SEND) != 0};
        stream_read(stream, event->message, run->model.message_bytes);
        worker_enqueue(owner, event);
    }
}
