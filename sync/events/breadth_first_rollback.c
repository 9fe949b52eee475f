#include "sync/events/breadth_first_rollback.h"

#include "sync/events/execute.h"
#include "sync/events/saving.h"

#include <stdlib.h>
#include <string.h>

#define CLAIMED UINT32_MAX

/* Cancelled events stay in the queue until their time, unless they are this many and half of it. */
enum { MAX_CANCELLED = 4096 };

void rollback_cancel_sends(struct event_worker *worker, struct record *undone)
{
    const struct receipt *receipts = record_receipts(worker->run, undone);
    for (size_t i = 0; i < undone->receipts; i++)
        if (receipts[i].worker != CLAIMED)
            post_cancel(worker, &receipts[i]);
    record_free(worker, undone);
}

bool rollback_claim_send(const struct event_run *run, struct record *undone,
                         const struct event *draft, struct receipt *receipt)
{
    struct receipt *receipts = record_receipts(run, undone);
    for (size_t i = 0; i < undone->receipts; i++) {
        const struct event *copy = record_copy(run, undone, i);
        if (receipts[i].worker == CLAIMED || copy->target != draft->target ||
            event_precedes(copy, draft) || event_precedes(draft, copy) ||
            memcmp(copy->message, draft->message, run->model.message_bytes) != 0)
            continue;
        *receipt = receipts[i];
        receipts[i].worker = CLAIMED;
        return true;
    }
    return false;
}

void rollback_state(struct event_worker *worker, struct process *process,
                    const struct record *record, const void *memo, const unsigned char *log)
{
    const struct event_run *run = worker->run;
    process->clockwork = record->before;
    if (record->has_run && run->options.undo == UNDO_REVERSE) {
        run->model.reverse(worker_call(worker, process, record->event, STAGE_REVERSE), process + 1,
                           record->event->message, memo);
        process->clockwork = record->before;
        if (worker->call.fault && !record->fault)
            worker_fail(worker, ERROR_SYSTEM, record->event->time, worker->call.fault);
        else
            free(worker->call.fault);
    }
    saving_restore(log, record->log_bytes);
}

/* With periodic saving: back to the last snapshot, and then forward again with nothing sent. */
static void coast(struct event_worker *worker, struct process *process)
{
    struct record *record = process->latest;
    for (;; record = record->earlier) {
        rollback_state(worker, process, record, NULL, record_log(worker->run, record));
        if (record->since_snapshot == 0)
            break;
    }
    for (; record; record = record->later) {
        worker_call(worker, process, record->event, STAGE_FORWARD);
        execute_handler(worker, record->event, record->earlier && record->earlier->is_spoilt);
        free(worker->call.fault);
        execute_drop_drafts(worker);
    }
}

static void undo_latest(struct event_worker *worker, struct process *process)
{
    struct record *record = process->latest;
    struct event *event = record->event;
    rollback_state(worker, process, record, record_memo(record), record_log(worker->run, record));
    record_withdraw(worker, process);
    worker->counts[EVENTS_UNDONE] += record->has_run;
    worker->counts[EVENTS_REMOTE] -= record->has_run && event->is_remote;
    record->is_undone = true;
    if (!worker->run->options.cancels_lazily || event->is_cancelled) {
        event->record = NULL;
        rollback_cancel_sends(worker, record);
    }
    worker_enqueue(worker, event);
}

static void undo_through(struct event_worker *worker, struct process *process,
                         const struct record *first)
{
    const bool coasts = first->since_snapshot > 0;
    for (const struct record *kept = first->earlier; process->latest != kept;)
        undo_latest(worker, process);
    if (coasts)
        coast(worker, process);
    if (process->latest && process->latest->is_committed)
        records_commit_process(worker, process);
    worker->counts[EVENTS_ROLLBACKS]++;
}

/* The baseline of Deelman and Szymanski: a worker is one logical process, with one past. */
static void undo_partition_after(struct event_worker *worker, const struct event *event)
{
    const uint64_t rollbacks = worker->counts[EVENTS_ROLLBACKS];
    while (worker->newest && (!event || event_precedes(event, worker->newest->event)))
        undo_through(worker, process_at(worker, worker->newest->event->target), worker->newest);
    worker->counts[EVENTS_ROLLBACKS] = rollbacks;
}

/* The victims are the queue of a breadth-first search: undoing one adds what it had sent. */
static void cancel_victims(struct event_worker *worker)
{
    for (size_t next = 0; next < worker->victims.count; next++) {
        struct event *event = worker->victims.items[next];
        if (!event->record || event->record->is_undone)
            load_count(&worker->load, event, -1);
        event->is_cancelled = true;
        worker->cancelled_count++;
        struct record *record = event->record;
        if (record && !record->is_undone) {
            if (worker->run->options.undoes_partitions)
                undo_partition_after(worker, event);
            undo_through(worker, process_at(worker, event->target), record);
        } else if (record) {
            event->record = NULL;
            rollback_cancel_sends(worker, record);
        }
    }
    worker->victims.count = 0;
}

void rollback_victims(struct event_worker *worker)
{
    if (worker->victims.count == 0)
        return;
    const enum phase before = stopwatch_enter(worker->watch, PHASE_ROLLBACK);
    cancel_victims(worker);
    if (worker->cancelled_count > MAX_CANCELLED &&
        2 * worker->cancelled_count > worker->queues[0].count + worker->queues[1].count)
        worker_put_events(worker, worker_take_events(worker));
    stopwatch_enter(worker->watch, before);
}

static void undo_process_after(struct event_worker *worker, struct process *process,
                               const struct event *straggler)
{
    const struct record *first = process->latest;
    while (first->earlier && event_precedes(straggler, first->earlier->event))
        first = first->earlier;
    undo_through(worker, process, first);
}

void rollback_after(struct event_worker *worker, struct process *process,
                    const struct event *straggler)
{
    const enum phase before = stopwatch_enter(worker->watch, PHASE_ROLLBACK);
    if (worker->run->options.undoes_partitions) {
        undo_partition_after(worker, straggler);
        worker->counts[EVENTS_ROLLBACKS]++;
    } else {
        undo_process_after(worker, process, straggler);
    }
    cancel_victims(worker);
    stopwatch_enter(worker->watch, before);
}

void rollback_everything(struct event_worker *worker)
{
    undo_partition_after(worker, NULL);
    cancel_victims(worker);
    if (!worker->run->options.cancels_lazily)
        return;
    const event_list events = worker_take_events(worker);
    for (size_t i = 0; i < events.count; i++) {
        struct record *undone = events.items[i]->record;
        events.items[i]->record = NULL;
        if (undone)
            rollback_cancel_sends(worker, undone);
    }
    worker_put_events(worker, events);
    cancel_victims(worker);
}
