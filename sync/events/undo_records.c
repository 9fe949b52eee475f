/*
 * Undo records vary in size, and come from the worker's pool of fossils in whole cache lines. Their
 * sizes count against the memory budget, which limits speculation.
 */
#include "sync/events/undo_records.h"

#include <stdlib.h>
#include <string.h>

/* Larger records are too rare for the pool. */
enum { MAX_POOLED_BYTES = 1 << 16 };

static size_t log_offset(const struct event_run *run, size_t sends)
{
    return round_up_size(run->model.memo_bytes, 8) +
           sends *
               (sizeof(struct send_record) + (run->options.cancels_lazily ? run->event_bytes : 0));
}

unsigned char *record_log(const struct event_run *run, struct undo_record *record)
{
    return record->data + log_offset(run, record->send_count);
}

/* A record's event and those that it has sent are held because of it, so they count too. */
static size_t record_cost(const struct event_run *run, const struct undo_record *record)
{
    return record->fossil.bytes + (record->send_count + 1) * run->event_bytes;
}

struct undo_record *record_create(struct event_worker *worker, struct process *process,
                                  const struct undo_record *head)
{
    assert(worker->run->options.mode >= EVENTS_OPTIMISTIC &&
           head->event->time >= worker->safe_time);
    const struct event_run *run = worker->run;
    const size_t bytes = round_up_size(sizeof *head + log_offset(run, worker->pending_sends.count) +
                                           worker->log.count,
                                       LINE_BYTES);
    struct undo_record *record = transport_check_alloc(
        run->transport, bytes > UINT32_MAX         ? NULL
                        : bytes > MAX_POOLED_BYTES ? malloc(bytes)
                                                   : fossils_alloc(&worker->fossils, bytes, 0));
    *record = *head;
    record->fossil.bytes = (uint32_t)bytes;
    record->send_count = (uint32_t)worker->pending_sends.count;
    record->log_bytes = (uint32_t)worker->log.count;
    if (run->model.memo_bytes)
        memcpy(record->data, worker->memo, run->model.memo_bytes);
    if (worker->log.count)
        memcpy(record_log(run, record), worker->log.items, worker->log.count);

    record->earlier = process->latest;
    if (process->latest)
        process->latest->later = record;
    process->latest = record;
    record->older = worker->newest;
    *(worker->newest ? &worker->newest->newer : &worker->oldest) = record;
    worker->newest = record;
    worker->record_count++;
    worker->record_bytes += record_cost(run, record);
    worker->fault_count += record->fault != NULL;
    return record;
}

void record_free(struct event_worker *worker, struct undo_record *record)
{
    assert(record->is_undone || record->is_committed);
    worker->record_bytes -= record_cost(worker->run, record);
    if (record->fault)
        free(record->fault);
    if (record->fossil.bytes > MAX_POOLED_BYTES)
        free(record);
    else
        fossils_free(&worker->fossils, &record->fossil);
}

void record_unlink_latest(struct event_worker *worker, struct process *process)
{
    struct undo_record *record = process->latest;
    record_unlink_from_worker(worker, record);
    process->latest = record->earlier;
    if (record->earlier)
        record->earlier->later = NULL;
}
