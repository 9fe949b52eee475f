/*
 * Small records are whole cache lines, and are recycled at once, so that the next event finds one
 * in the cache. They are carved from slabs, because a processor that prefetches beyond a record
 * must not take the lines of another thread's. Larger ones come from malloc().
 */
#include "sync/events/undo_records.h"

#include "sync/events/packed_event.h"

#include <string.h>

struct undo_record *record_alloc_new(struct event_worker *worker, size_t bytes)
{
    if (bytes > (size_t)MAX_RECYCLED_LINES * LINE_BYTES)
        return transport_check_alloc(worker->run->transport, malloc(bytes));
    if (worker->record_slab_room < bytes) {
        worker->record_slab = event_pool_add_slab(&worker->event_pool);
        worker->record_slab_room = SLAB_BYTES;
    }
    worker->record_slab_room -= bytes;
    return (struct undo_record *)(worker->record_slab + worker->record_slab_room);
}

static unsigned char *append(unsigned char *to, const void *from, size_t bytes)
{
    return bytes ? mempcpy(to, from, bytes) : to;
}

/* Moves the handler's error, or else its reason to stop, into the record. */
static void take_text(struct event_worker *worker, struct undo_record *record)
{
    record->fails = worker->call.fault != NULL;
    record->stops = !record->fails && worker->pending_stop;
    record_extras(record)->text = record->fails ? worker->call.fault : worker->pending_stop;
    worker->fault_count += record->fails;
    if (record->fails)
        free(worker->pending_stop);
    worker->pending_stop = NULL;
}

struct undo_record *record_alloc_with_extras(struct event_worker *worker,
                                             const struct process_type *type)
{
    const event_list *sends = &worker->pending_sends;
    const size_t packed_count = worker->run->options.cancels_lazily ? sends->count : 0;
    const size_t log_bytes = worker->log.count, output_count = worker->pending_output.count;
    const bool takes_log = log_bytes > MAX_COPIED_LOG_BYTES;
    size_t bytes = record_extras_offset(sends->count) + sizeof(struct record_extras) +
                   type->declared.memo_bytes + output_count + (takes_log ? 0 : log_bytes);
    for (size_t i = 0; i < packed_count; i++)
        bytes += packed_event_bytes(&worker->event_pool, sends->items[i]);

    struct undo_record *record = record_alloc(worker, bytes);
    record->has_extras = true;
    record->send_count = (uint32_t)sends->count;
    record->cost += takes_log ? log_bytes : 0;
    struct record_extras *extras = record_extras(record);
    unsigned char *next = append(extras->memo, worker->memo, type->declared.memo_bytes);
    extras->packed_sends = next;
    for (size_t i = 0; i < packed_count; i++)
        next = packed_event_write(&worker->event_pool, next, sends->items[i]);
    extras->output = next;
    extras->output_bytes = output_count;
    next = append(next, worker->pending_output.items, output_count);
    worker->pending_output.count = 0;
    extras->log = takes_log ? state_log_take(&worker->log) : next;
    extras->log_bytes = log_bytes;
    append(next, worker->log.bytes, worker->log.count);
    take_text(worker, record);
    return record;
}

void record_free_extras(struct undo_record *record)
{
    struct record_extras *extras = record_extras(record);
    free(extras->text);
    if (extras->log_bytes > MAX_COPIED_LOG_BYTES)
        state_log_free_taken(extras->log, extras->log_bytes);
}

void record_unlink_latest(struct event_worker *worker, struct process *process)
{
    struct undo_record *record = process->latest;
    record_unlink_from_worker(worker, record);
    process->latest = record->earlier;
    if (record->earlier)
        record->earlier->later = NULL;
}
