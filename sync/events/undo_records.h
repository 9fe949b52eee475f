/*
 * An undo record holds what it takes to roll back one speculative event, or to commit it. Each
 * record is in two lists: the history of its process, which rollback walks, and the uncommitted
 * events of its worker in the order of execution, which fossil collection walks.
 */
#ifndef SYNC_EVENTS_UNDO_RECORDS_H
#define SYNC_EVENTS_UNDO_RECORDS_H

#include "sync/events/worker.h"

#include <assert.h>
#include <stdlib.h>

/* A sender keeps this for each speculative send, to address an anti-message. */
struct send_record {
    union {
        struct event *event; /* if this worker holds it */
        uint64_t serial;     /* if another does */
    };
    uint32_t worker;
};

/*
 * With one send and nothing else, a record fills two cache lines.
 */
struct undo_record {
    struct event *event;
    struct process *process;
    double time;                         /* that of the event, which may have left the cache */
    struct undo_record *earlier, *later; /* neighbours in the process's history */
    struct undo_record *older, *newer;   /* neighbours in the worker's list */
    size_t cost;                         /* what it counts against the memory budget */
    uint32_t send_count;
    uint16_t since_snapshot; /* 0 if its log restores the whole state */
    uint8_t lines;           /* its size if it is recycled, and otherwise 0 */
    bool has_run;            /* false for a retraction, and for an event that was skipped */
    bool has_extras;         /* it has a memo, a log, packed sends, output or a text */
    bool is_poisoned;        /* it or an earlier event failed, so the state must not be used */
    bool is_committed;       /* but kept, for a later event to coast forward from */
    bool is_undone;          /* but kept, for lazy cancellation to compare with */
    bool fails, stops;       /* committing it raises an error, or ends the run */
    struct process_metadata before;
    struct send_record sends[];
};

/* This follows the sends of a record that `has_extras`. The parts follow in the order given. */
struct record_extras {
    char *text;                  /* the error, or the reason for the stop */
    unsigned char *packed_sends; /* copies for lazy cancellation */
    unsigned char *output, *log;
    size_t output_bytes, log_bytes;
    _Alignas(max_align_t) unsigned char memo[];
};

static inline size_t record_extras_offset(size_t sends)
{
    return round_up_size(sizeof(struct undo_record) + sends * sizeof(struct send_record),
                         _Alignof(struct record_extras));
}

static inline struct record_extras *record_extras(struct undo_record *record)
{
    assert(record->has_extras);
    return (struct record_extras *)((char *)record + record_extras_offset(record->send_count));
}

/* Returns the memo of a record. If it has no bytes, any address will do. */
static inline const void *record_memo(struct undo_record *record)
{
    return record->has_extras ? record_extras(record)->memo : (void *)record;
}

/* These are the slow paths of the functions below. */
struct undo_record *record_alloc_new(struct event_worker *worker, size_t bytes);
void record_free_extras(struct undo_record *record);

/* Returns a record without extras, of which only the size and the cost are set. */
static inline struct undo_record *record_alloc(struct event_worker *worker, size_t bytes)
{
    const size_t lines = (bytes + LINE_BYTES - 1) / LINE_BYTES;
    const bool is_recycled = lines <= MAX_RECYCLED_LINES;
    struct undo_record *record = is_recycled ? worker->spare_records[lines] : NULL;
    if (record)
        worker->spare_records[lines] = record->newer;
    else
        record = record_alloc_new(worker, lines * LINE_BYTES);
    if (is_recycled && worker->spare_records[lines]) {
        __builtin_prefetch(worker->spare_records[lines], 1);
        __builtin_prefetch(worker->spare_records[lines]->sends, 1);
    }
    record->cost = lines * LINE_BYTES;
    record->lines = is_recycled ? (uint8_t)lines : 0;
    record->has_extras = record->fails = record->stops = false;
    record->is_committed = record->is_undone = false;
    return record;
}

/*
 * These make the record of the handler that has just run. The first is for one that has only sent
 * events, and the second takes all that is in the worker's scratch space.
 */
static inline struct undo_record *record_alloc_plain(struct event_worker *worker)
{
    return record_alloc(worker, sizeof(struct undo_record) +
                                    worker->pending_sends.count * sizeof(struct send_record));
}

struct undo_record *record_alloc_with_extras(struct event_worker *worker,
                                             const struct process_type *type);

/*
 * Appends a new record to both lists. The caller fills in the sends, what was before, and how the
 * event ran. A record's event and those that it has sent are held because of it, so they count
 * towards its cost.
 */
static inline void record_link(struct event_worker *worker, struct undo_record *record,
                               struct process *process, struct event *event)
{
    const struct event_pool *pool = &worker->event_pool;
    const size_t sends = worker->pending_sends.count;
    record->event = event;
    record->process = process;
    record->time = event->time;
    record->later = record->newer = NULL;
    record->send_count = (uint32_t)sends;
    record->cost += event_slot_bytes(pool, event) + sends * pool->usual_slot_bytes;
    for (size_t i = 0; pool->has_sized && i < sends; i++)
        record->cost +=
            event_slot_bytes(pool, worker->pending_sends.items[i]) - pool->usual_slot_bytes;

    record->earlier = process->latest;
    if (process->latest)
        process->latest->later = record;
    process->latest = record;
    record->older = worker->newest;
    *(worker->newest ? &worker->newest->newer : &worker->oldest) = record;
    worker->newest = record;
    worker->record_count++;
    worker->record_bytes += record->cost;
}

/* Takes the latest record of a process out of both lists. */
void record_unlink_latest(struct event_worker *worker, struct process *process);

/* Takes a record out of the worker's list only. */
static inline void record_unlink_from_worker(struct event_worker *worker,
                                             const struct undo_record *record)
{
    *(record->older ? &record->older->newer : &worker->oldest) = record->newer;
    *(record->newer ? &record->newer->older : &worker->newest) = record->older;
    worker->record_count--;
    worker->fault_count -= record->fails;
}

/* Frees a record that is in neither list, but not its event. */
static inline void record_free(struct event_worker *worker, struct undo_record *record)
{
    assert(record->is_undone || record->is_committed);
    worker->record_bytes -= record->cost;
    if (record->has_extras)
        record_free_extras(record);
    if (record->lines) {
        record->newer = worker->spare_records[record->lines];
        worker->spare_records[record->lines] = record;
    } else {
        free(record);
    }
}

#endif
