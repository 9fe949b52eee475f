/*
 * An undo record holds what it takes to roll back one speculative event. Each record is in two
 * lists: the history of its process, which rollback walks, and the uncommitted events of its worker
 * in the order of execution, which fossil collection walks.
 */
#ifndef SYNC_EVENTS_UNDO_RECORDS_H
#define SYNC_EVENTS_UNDO_RECORDS_H

#include "sync/events/worker.h"

#include <assert.h>

/* A sender keeps this for each speculative send, to address an anti-message. */
struct send_record {
    union {
        struct event *event; /* if the receiver is on this rank */
        uint64_t serial;     /* if it is on another */
    };
    double time;
    uint32_t worker;
};

struct undo_record {
    struct fossil fossil;
    struct event *event;
    struct undo_record *earlier, *later; /* neighbours in the process's history */
    struct undo_record *older, *newer;   /* neighbours in the worker's list */
    struct process_metadata before;
    char *fault; /* the error that committing it will raise, or NULL */
    uint32_t send_count;
    uint32_t log_bytes;
    uint16_t since_snapshot; /* 0 if its log restores the whole state */
    bool has_run;            /* false for a retraction, and for an event that was skipped */
    bool is_poisoned;        /* it or an earlier event failed, so the state must not be used */
    bool is_committed;       /* but kept, for a later event to coast forward from */
    bool is_undone;          /* but kept, for lazy cancellation to compare with */

    /*
     * In order: the memo, the send records, copies of the sent events if cancellation is lazy, and
     * the state log.
     */
    _Alignas(16) unsigned char data[];
};

static inline struct send_record *record_sends(const struct event_run *run,
                                               struct undo_record *record)
{
    return (struct send_record *)(record->data + round_up_size(run->model.memo_bytes, 8));
}

/* Returns the copy of a sent event that lazy cancellation compares with. */
static inline struct event *record_sent_event(const struct event_run *run,
                                              struct undo_record *record, size_t index)
{
    assert(run->options.cancels_lazily && index < record->send_count);
    return (struct event *)((char *)(record_sends(run, record) + record->send_count) +
                            index * run->event_bytes);
}

unsigned char *record_log(const struct event_run *run, struct undo_record *record);

/*
 * Makes the record of the handler that has just run, from `head` and the worker's memo and log, and
 * appends it to both lists. The caller fills in the sends.
 */
struct undo_record *record_create(struct event_worker *worker, struct process *process,
                                  const struct undo_record *head);

/* Takes the latest record of a process out of both lists. */
void record_unlink_latest(struct event_worker *worker, struct process *process);

/* Frees a record that is in neither list, but not its event. */
void record_free(struct event_worker *worker, struct undo_record *record);

/* Takes a record out of the worker's list only. */
static inline void record_unlink_from_worker(struct event_worker *worker,
                                             const struct undo_record *record)
{
    *(record->older ? &record->older->newer : &worker->oldest) = record->newer;
    *(record->newer ? &record->newer->older : &worker->newest) = record->older;
    worker->record_count--;
    worker->fault_count -= record->fault != NULL;
}

#endif
