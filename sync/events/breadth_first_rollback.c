/*
 * The worker's list of events to cancel is the queue of the breadth-first search. Undoing an event
 * appends what it had sent within the worker, and sends anti-messages for the rest. A state is
 * restored by the model's reverse handler, by the state log, or by coasting forward from a
 * snapshot.
 */
#include "sync/events/breadth_first_rollback.h"

#include "sync/events/anti_messages.h"
#include "sync/events/ending.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/handler.h"
#include "sync/events/state_saving.h"

#include <assert.h>
#include <stdlib.h>

/* Cancelled events are purged from the queue once they exceed this number and half of it. */
enum { MAX_CANCELLED = 4096 };

void rollback_restore_state(struct event_worker *worker, struct process *process,
                            struct undo_record *record)
{
    const struct process_type *type = type_at(worker, record->event->target);
    process->metadata = record->before;
    if (record->has_run && type->undo == UNDO_REVERSE) {
        type->declared.reverse(handler_prepare(worker, process, record->event, HANDLER_REVERSE),
                               process + 1, record->event->message, record_memo(record));
        process->metadata = record->before;
        if (worker->call.fault && !record->fails)
            worker_fail(worker, ERROR_SYSTEM, record->event->time, worker->call.fault);
        else
            free(worker->call.fault);
    }
    if (record->has_extras)
        state_saving_restore(worker, record_extras(record)->log, record_extras(record)->log_bytes);
}

/*
 * For periodic state saving: restores the last snapshot, and runs the events that remain after it
 * again, discarding their sends.
 */
static void coast_forward(struct event_worker *worker, struct process *process)
{
    struct undo_record *record = process->latest;
    for (;; record = record->earlier) {
        rollback_restore_state(worker, process, record);
        if (record->since_snapshot == 0)
            break;
    }
    for (; record; record = record->later) {
        handler_prepare(worker, process, record->event, HANDLER_FORWARD);
        handler_forward(worker, type_at(worker, record->event->target),
                        record->earlier && record->earlier->is_poisoned);
        free(worker->call.fault);
        handler_discard(worker);
    }
}

static void undo_latest(struct event_worker *worker, struct process *process)
{
    struct undo_record *record = process->latest;
    struct event *event = record->event;
    assert(!record->is_committed);
    rollback_restore_state(worker, process, record);
    record_unlink_latest(worker, process);
    if (record->stops)
        ending_find_horizon(worker);
    worker->counts[EVENTS_UNDONE] += record->has_run;
    worker->counts[EVENTS_REMOTE] -= record->has_run && event->is_remote;
    record->is_undone = true;
    if (!worker->run->options.cancels_lazily || event->is_cancelled) {
        event->record = NULL;
        anti_messages_send(worker, record);
    }
    worker_enqueue(worker, event);
}

/* Undoes a process's events from the latest back to `first`, inclusive. */
static void undo_through(struct event_worker *worker, struct process *process,
                         const struct undo_record *first)
{
    const bool coasts = first->since_snapshot > 0;
    for (const struct undo_record *kept = first->earlier; process->latest != kept;)
        undo_latest(worker, process);
    if (coasts)
        coast_forward(worker, process);
    if (process->latest && process->latest->is_committed)
        fossil_collect_process(worker, process);
    worker->counts[EVENTS_ROLLBACKS]++;
}

/*
 * Undoes all the worker's events after `event`, or all if that is NULL. This is the baseline of
 * Deelman and Szymanski (2002, section 3), in which a worker has a single history.
 */
static void undo_partition_after(struct event_worker *worker, const struct event *event)
{
    const uint64_t rollbacks = worker->counts[EVENTS_ROLLBACKS];
    while (worker->newest && (!event || event_precedes(event, worker->newest->event)))
        undo_through(worker, process_at(worker, worker->newest->event->target), worker->newest);
    worker->counts[EVENTS_ROLLBACKS] = rollbacks;
}

/* The list grows during this loop, since undoing an event appends what it had sent. */
static void annihilate_events(struct event_worker *worker)
{
    for (size_t next = 0; next < worker->to_cancel.count; next++) {
        struct event *event = worker->to_cancel.items[next];
        assert(!event->is_cancelled);
        if (!event->record || event->record->is_undone)
            worker_count_queued(worker, event, -1);
        event->is_cancelled = true;
        worker->cancelled_count++;
        struct undo_record *record = event->record;
        if (record && !record->is_undone) {
            if (worker->run->options.undoes_partitions)
                undo_partition_after(worker, event);
            undo_through(worker, process_at(worker, event->target), record);
        } else if (record) {
            event->record = NULL;
            anti_messages_send(worker, record);
        }
    }
    worker->to_cancel.count = 0;
}

void rollback_cancel_events(struct event_worker *worker)
{
    if (worker->to_cancel.count == 0)
        return;
    const enum phase before = stopwatch_enter(worker->watch, PHASE_ROLLBACK);
    annihilate_events(worker);
    if (worker->cancelled_count > MAX_CANCELLED &&
        2 * worker->cancelled_count > worker->queues[0].count + worker->queues[1].count)
        worker_enqueue_all(worker, worker_dequeue_all(worker));
    stopwatch_enter(worker->watch, before);
}

void rollback_for_straggler(struct event_worker *worker, struct process *process,
                            const struct event *straggler)
{
    const enum phase before = stopwatch_enter(worker->watch, PHASE_ROLLBACK);
    if (worker->run->options.undoes_partitions) {
        undo_partition_after(worker, straggler);
        worker->counts[EVENTS_ROLLBACKS]++;
    } else {
        const struct undo_record *first = process->latest;
        assert(first && event_precedes(straggler, first->event));
        while (first->earlier && event_precedes(straggler, first->earlier->event))
            first = first->earlier;
        undo_through(worker, process, first);
    }
    annihilate_events(worker);
    stopwatch_enter(worker->watch, before);
}

void rollback_everything(struct event_worker *worker)
{
    undo_partition_after(worker, NULL);
    annihilate_events(worker);
    if (!worker->run->options.cancels_lazily)
        return;
    const event_list events = worker_dequeue_all(worker);
    for (size_t i = 0; i < events.count; i++) {
        struct undo_record *undone = events.items[i]->record;
        events.items[i]->record = NULL;
        if (undone)
            anti_messages_send(worker, undone);
    }
    worker_enqueue_all(worker, events);
    annihilate_events(worker);
}
