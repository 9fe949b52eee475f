/*
 * A worker's undo records are listed in the order of execution, which is close to that of time, so
 * collection normally takes them from the old end of that list only. With periodic state saving a
 * committed record is kept for as long as a later one may have to coast forward from it.
 */
#include "sync/events/fossil_collection.h"

#include "sync/events/handler.h"

#include <assert.h>

void fossil_commit_event(struct event_worker *worker, struct process *process,
                         const struct event *event, const void *memo, char *fault)
{
    if (!fault && worker->run->model.commit && !worker->has_quit) {
        worker->run->model.commit(handler_prepare(worker, process, event, HANDLER_COMMIT),
                                  event->message, memo);
        fault = worker->call.fault;
    }
    if (fault)
        worker_fail(worker, ERROR_SYSTEM, event->time, fault);
}

/* Frees a committed record and all before it. */
static void release_through(struct event_worker *worker, struct process *process,
                            struct undo_record *record)
{
    *(record->later ? &record->later->earlier : &process->latest) = NULL;
    for (struct undo_record *earlier; record; record = earlier) {
        earlier = record->earlier;
        worker_free_event(worker, record->event);
        record_free(worker, record);
    }
}

static void commit(struct event_worker *worker, struct process *process, struct undo_record *record)
{
    assert(!record->is_committed && !record->is_undone);

    /* A process commits its events in order. */
    assert(!record->earlier || (record->earlier->is_committed &&
                                !event_precedes(record->event, record->earlier->event)));
    worker_note_commit(worker, record->event);
    record_unlink_from_worker(worker, record);
    worker->records_committed++;
    if (record->has_run)
        fossil_commit_event(worker, process, record->event, record->data, record->fault);
    record->fault = NULL;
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

/* The worker's own next event may be a straggler for later ones, even before the safe time. */
void fossil_collect(struct event_worker *worker, bool thorough)
{
    if (!worker->oldest)
        return;
    const double bound = fmin(worker->safe_time, worker_next_time(worker));
    for (struct undo_record *record = worker->oldest, *newer; record && !worker->has_quit;
         record = newer) {
        newer = record->newer;
        if (record->event->time < bound)
            commit(worker, process_at(worker, record->event->target), record);
        else if (!thorough)
            break;
    }
}

void fossil_discard_all(struct event_worker *worker)
{
    worker->has_quit = true;
    while (worker->oldest)
        fossil_collect_process(worker, process_at(worker, worker->oldest->event->target));
}
