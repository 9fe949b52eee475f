/*
 * A worker's undo records are listed in the order of execution, which is close to that of time, so
 * collection normally takes them from the old end of that list only. With periodic state saving a
 * committed record is kept for as long as a later one may have to coast forward from it.
 */
#include "sync/events/fossil_collection.h"

#include "sync/events/ending.h"
#include "sync/events/handler.h"
#include "sync/events/output.h"

#include <assert.h>

/*
 * The process may have run later events, so commit() cannot draw from its stream. It gets one that
 * the event alone decides.
 */
static void call_commit(struct event_worker *worker, const struct process_type *type,
                        const void *memo)
{
    const struct event *event = worker->call.event;
    struct process *process = worker->call.process;
    assert(process);
    const uint64_t own_state = process->metadata.random_state;
    process->metadata.random_state = scramble(
        scramble(worker->run->options.seed + event_time_bits(event)) ^ event_identity(event));
    type->declared.commit(handler_prepare(worker, process, event, HANDLER_COMMIT), event->message,
                          memo);
    process->metadata.random_state = own_state;
}

void fossil_commit_call(struct event_worker *worker, const struct process_type *type,
                        const void *memo)
{
    if (worker->pending_stop)
        ending_commit_stop(worker, worker->pending_stop);
    worker->pending_stop = NULL;
    if (worker->call.handler == HANDLER_FORWARD && type->declared.commit && !worker->call.fault &&
        !worker->has_quit)
        call_commit(worker, type, memo);
    output_commit(worker);
    if (worker->call.fault)
        worker_fail(worker, ERROR_SYSTEM, worker->call.event->time, worker->call.fault);
}

/* Puts back what forward() had asked for, as if it had just returned. */
static void commit_record(struct event_worker *worker, const struct process_type *type,
                          struct process *process, struct undo_record *record)
{
    handler_prepare(worker, process, record->event, HANDLER_FORWARD);
    if (record->has_extras) {
        struct record_extras *extras = record_extras(record);
        *(record->fails ? &worker->call.fault : &worker->pending_stop) = extras->text;
        extras->text = NULL;
        if (extras->output_bytes > 0)
            memcpy(output_bytes_extend(&worker->pending_output, extras->output_bytes,
                                       worker->run->transport),
                   extras->output, extras->output_bytes);
    }
    fossil_commit_call(worker, type, record_memo(record));
}

/* Frees a committed record and all before it. */
static inline void release_through(struct event_worker *worker, struct process *process,
                                   struct undo_record *record)
{
    *(record->later ? &record->later->earlier : &process->latest) = NULL;
    for (struct undo_record *earlier; record; record = earlier) {
        earlier = record->earlier;
        worker_free_event(worker, record->event);
        record_free(worker, record);
    }
}

static inline void commit(struct event_worker *worker, struct process *process,
                          struct undo_record *record)
{
    assert(!record->is_committed && !record->is_undone);

    /* A process commits its events in order. */
    assert(!record->earlier || (record->earlier->is_committed &&
                                !event_precedes(record->event, record->earlier->event)));
    record_unlink_from_worker(worker, record);
    worker->records_committed++;
    if (record->has_run) {
        const struct process_type *type = type_at(worker, record->event->target);
        fossil_note_commit(worker, record->time);
        if (record->has_extras || type->declared.commit)
            commit_record(worker, type, process, record);
    }
    record->is_committed = true;
    if (!record->later || record->later->since_snapshot == 0)
        release_through(worker, process, record);
}

void fossil_collect_process(struct event_worker *worker, struct process *process)
{
    assert(process->latest);
    struct undo_record *record = process->latest;
    if (record->is_committed) {
        release_through(worker, process, record);
        return;
    }
    while (record->earlier && !record->earlier->is_committed)
        record = record->earlier;
    for (struct undo_record *later; record; record = later) {
        later = record->later;
        commit(worker, process, record);
    }
}

/* The worker's own next event may be a straggler for later ones, even before the commit time. */
void fossil_collect(struct event_worker *worker, bool thorough)
{
    if (!worker->oldest)
        return;
    const double bound = fmin(worker->commit_time, worker_next_time(worker));
    for (struct undo_record *record = worker->oldest, *newer; record && !worker->has_quit;
         record = newer) {
        newer = record->newer;
        if (newer) {
            __builtin_prefetch(newer->newer);
            __builtin_prefetch(newer->event, 1);
            __builtin_prefetch(&newer->event->record, 1);
            __builtin_prefetch(newer->process, 1);
        }
        if (record->time < bound)
            commit(worker, record->process, record);
        else if (!thorough)
            break;
    }
}

void fossil_collect_before(struct event_worker *worker, struct event_place bound)
{
    for (struct undo_record *record = worker->oldest, *newer; record && !worker->has_quit;
         record = newer) {
        newer = record->newer;
        if (place_precedes(event_place_of(record->event), bound))
            commit(worker, record->process, record);
    }
}

void fossil_discard_all(struct event_worker *worker)
{
    worker->has_quit = true;
    while (worker->oldest)
        fossil_collect_process(worker, worker->oldest->process);
}
