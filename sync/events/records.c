#include "sync/events/records.h"

#include <stdlib.h>
#include <string.h>

/* Larger records are too rare for the pool. */
enum { MAX_POOLED_BYTES = 1 << 16 };

static size_t memo_room(const struct event_run *run)
{
    return (run->model.memo_bytes + 7) & ~(size_t)7;
}

static size_t log_offset(const struct event_run *run, size_t receipts)
{
    return memo_room(run) + receipts * (sizeof(struct receipt) +
                                        (run->options.cancels_lazily ? run->event_bytes : 0));
}

unsigned char *record_memo(struct record *record)
{
    return record->data;
}

struct receipt *record_receipts(const struct event_run *run, struct record *record)
{
    return (struct receipt *)(record->data + memo_room(run));
}

struct event *record_copy(const struct event_run *run, struct record *record, size_t receipt)
{
    return (struct event *)((char *)(record_receipts(run, record) + record->receipts) +
                            receipt * run->event_bytes);
}

unsigned char *record_log(const struct event_run *run, struct record *record)
{
    return record->data + log_offset(run, record->receipts);
}

/* The events that it has sent would not exist yet without it, so they count too. */
static size_t record_cost(const struct event_run *run, const struct record *record)
{
    return record->fossil.bytes + (record->receipts + 1) * run->event_bytes;
}

struct record *record_make(struct event_worker *worker, struct process *process,
                           const struct record *head)
{
    const struct event_run *run = worker->run;
    const size_t bytes = (sizeof *head + log_offset(run, worker->drafts.count) + worker->log.count +
                          LINE_BYTES - 1) &
                         -(size_t)LINE_BYTES;
    struct record *record = transport_check_alloc(
        run->transport, bytes > UINT32_MAX         ? NULL
                        : bytes > MAX_POOLED_BYTES ? malloc(bytes)
                                                   : fossils_alloc(&worker->fossils, bytes, 0));
    *record = *head;
    record->fossil.bytes = (uint32_t)bytes;
    record->receipts = (uint32_t)worker->drafts.count;
    record->log_bytes = (uint32_t)worker->log.count;
    if (run->model.memo_bytes)
        memcpy(record_memo(record), worker->memo, run->model.memo_bytes);
    if (worker->log.count)
        memcpy(record_log(run, record), worker->log.items, worker->log.count);

    record->earlier = process->latest;
    if (process->latest)
        process->latest->later = record;
    process->latest = record;
    record->ahead = worker->newest;
    *(worker->newest ? &worker->newest->behind : &worker->oldest) = record;
    worker->newest = record;
    worker->record_count++;
    worker->record_bytes += record_cost(run, record);
    worker->fault_count += record->fault != NULL;
    return record;
}

void record_free(struct event_worker *worker, struct record *record)
{
    worker->record_bytes -= record_cost(worker->run, record);
    if (record->fault)
        free(record->fault);
    if (record->fossil.bytes > MAX_POOLED_BYTES)
        free(record);
    else
        fossils_free(&worker->fossils, &record->fossil);
}

static void leave_line(struct event_worker *worker, const struct record *record)
{
    *(record->ahead ? &record->ahead->behind : &worker->oldest) = record->behind;
    *(record->behind ? &record->behind->ahead : &worker->newest) = record->ahead;
    worker->record_count--;
    worker->fault_count -= record->fault != NULL;
}

void record_withdraw(struct event_worker *worker, struct process *process)
{
    struct record *record = process->latest;
    leave_line(worker, record);
    process->latest = record->earlier;
    if (record->earlier)
        record->earlier->later = NULL;
}

void commit_event(struct event_worker *worker, struct process *process, const struct event *event,
                  const void *memo, char *fault)
{
    if (!fault && worker->run->model.commit && !worker->has_quit) {
        worker->run->model.commit(worker_call(worker, process, event, STAGE_COMMIT), event->message,
                                  memo);
        fault = worker->call.fault;
    }
    if (fault)
        worker_fail(worker, ERROR_SYSTEM, event->time, fault);
}

/* Frees a committed record and all before it. */
static void release_through(struct event_worker *worker, struct process *process,
                            struct record *record)
{
    *(record->later ? &record->later->earlier : &process->latest) = NULL;
    for (struct record *earlier; record; record = earlier) {
        earlier = record->earlier;
        worker_free_event(worker, record->event);
        record_free(worker, record);
    }
}

static void commit(struct event_worker *worker, struct process *process, struct record *record)
{
    leave_line(worker, record);
    worker->records_committed++;
    if (record->has_run)
        commit_event(worker, process, record->event, record_memo(record), record->fault);
    record->fault = NULL;
    record->is_committed = true;
    if (!record->later || record->later->since_snapshot == 0)
        release_through(worker, process, record);
}

void records_commit_process(struct event_worker *worker, struct process *process)
{
    struct record *record = process->latest;
    if (record->is_committed) {
        release_through(worker, process, record);
        return;
    }
    while (record->earlier && !record->earlier->is_committed)
        record = record->earlier;
    for (struct record *later; record; record = later) {
        later = record->later;
        commit(worker, process, record);
    }
}

/*
 * The worker's own earliest event may still undo what is later, however safe that is from others.
 */
void records_collect(struct event_worker *worker, bool thorough)
{
    if (!worker->oldest)
        return;
    const double bound = fmin(worker->safe, worker_pending(worker));
    for (struct record *record = worker->oldest, *behind; record && !worker->has_quit;
         record = behind) {
        behind = record->behind;
        if (record->event->time < bound)
            commit(worker, process_at(worker, record->event->target), record);
        else if (!thorough)
            break;
    }
}

void records_discard(struct event_worker *worker)
{
    worker->has_quit = true;
    while (worker->oldest)
        records_commit_process(worker, process_at(worker, worker->oldest->event->target));
}
