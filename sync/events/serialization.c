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

/*
 * The last two are new in format 2. The size of a message follows the header if it is not the
 * model's `message_bytes`. A block of retractions has its bits as the order.
 */
enum { IS_EVENT = 1, RETRACTS = 2, CAUSES_NO_SEND = 4, HAS_SIZE = 8, IS_RETRACTION_BLOCK = 16 };

struct event_header {
    double time;
    uint64_t order;
    uint32_t number, target;
    uint64_t flags; /* 0 ends a list of events */
};

void serialize_process(struct stream *stream, const struct process_type *type,
                       const struct process *process)
{
    assert(!process->latest);
    const struct process_metadata *metadata = &process->metadata;
    const struct process_header header = {metadata->random_state, metadata->hash,
                                          metadata->send_count, metadata->retracted_tag,
                                          process->lookahead};
    stream_write(stream, &header, sizeof header);
    stream_write(stream, process + 1, type->declared.state_bytes);
}

void deserialize_process(struct stream *stream, const struct process_type *type,
                         struct process *process)
{
    struct process_header header;
    stream_read(stream, &header, sizeof header);
    process->metadata = (struct process_metadata){header.random_state, header.hash,
                                                  header.send_count, header.retracted_tag};
    process->lookahead = header.lookahead;
    stream_read(stream, process + 1, type->declared.state_bytes);
}

void deserialize_skip_process(struct stream *stream, const struct process_type *type)
{
    stream_skip(stream, sizeof(struct process_header) + type->declared.state_bytes);
}

void serialize_event(struct stream *stream, const struct event_worker *worker,
                     const struct event *event)
{
    assert(!event->is_cancelled && !event->record);
    const uint64_t bytes = event_message_bytes(&worker->event_pool, event);
    const bool has_size = bytes != worker->run->model.message_bytes;
    const struct event_header header = {event->time, event->order, event->number, event->target,
                                        IS_EVENT | (event->retracts ? RETRACTS : 0) |
                                            (event->causes_no_send ? CAUSES_NO_SEND : 0) |
                                            (has_size ? HAS_SIZE : 0)};
    stream_write(stream, &header, sizeof header);
    if (has_size)
        stream_write(stream, &bytes, sizeof bytes);
    stream_write(stream, event->message, bytes);
}

void serialize_retractions(struct stream *stream, const struct retraction_block *block)
{
    const struct event_header header = {block->latest, block->bits, block->end, block->process,
                                        IS_RETRACTION_BLOCK};
    stream_write(stream, &header, sizeof header);
}

void serialize_end_of_events(struct stream *stream)
{
    stream_write(stream, &(struct event_header){0}, sizeof(struct event_header));
}

/* A file also has the items of other ranks, for which `owner` is NULL. */
static void deserialize_event(struct stream *stream, const struct event_run *run,
                              const struct event_header *header, struct event_worker *owner)
{
    uint64_t bytes = run->model.message_bytes;
    if (header->flags & HAS_SIZE)
        stream_read(stream, &bytes, sizeof bytes);
    if (!owner || bytes > EBB_MAX_MESSAGE_BYTES) {
        stream_skip(stream, bytes);
        return;
    }
    struct event *event = event_alloc(&owner->event_pool, bytes);
    *event = (struct event){header->time,
                            header->order,
                            header->number,
                            header->target,
                            .retracts = (header->flags & RETRACTS) != 0,
                            .causes_no_send = (header->flags & CAUSES_NO_SEND) != 0,
                            .is_sized = event_is_sized(&owner->event_pool, bytes)};
    stream_read(stream, event->message, bytes);
    worker_enqueue(owner, event);
}

void deserialize_events(struct stream *stream, const struct event_run *run)
{
    struct event_header header;
    for (stream_read(stream, &header, sizeof header);
         header.flags && header.target < run->model.processes;
         stream_read(stream, &header, sizeof header)) {
        struct event_worker *owner = run_owner_of(run, header.target);
        const struct retraction_block block = {header.target, header.number, header.order,
                                               header.time};
        if (!(header.flags & IS_RETRACTION_BLOCK))
            deserialize_event(stream, run, &header, owner);
        else if (owner)
            retractions_add(&owner->retractions, block, run->transport);
    }
}
