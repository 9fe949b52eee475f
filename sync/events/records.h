/*
 * A record holds what it takes to undo one event that ran before it was safe. Records come from the
 * fossil pool. They wait in the order in which they were made, and go back from the front of that
 * line as the safe time passes them. Nothing walks over the processes to collect.
 */
#ifndef SYNC_EVENTS_RECORDS_H
#define SYNC_EVENTS_RECORDS_H

#include "sync/events/post.h"

struct record {
    struct fossil fossil;
    struct event *event;
    struct record *earlier, *later; /* of its process */
    struct record *ahead, *behind;  /* in its worker's line */
    struct clockwork before;
    char *fault;       /* NULL, or the error that committing it will raise */
    uint32_t receipts; /* of its sends */
    uint32_t log_bytes;
    uint16_t since_snapshot; /* 0 if its log restores the whole state */
    bool has_run;            /* false for a retraction, and for an event that was skipped */
    bool is_spoilt;    /* by its own error or an earlier one, so the state is not to be used */
    bool is_committed; /* and kept, for a later event to coast from */
    bool is_undone;    /* and kept, for lazy cancellation to compare with */

    /* The memo, the receipts, for lazy cancellation copies of the events, and the log. */
    _Alignas(16) unsigned char data[];
};

unsigned char *record_memo(struct record *record);
struct receipt *record_receipts(const struct event_run *run, struct record *record);
struct event *record_copy(const struct event_run *run, struct record *record, size_t receipt);
unsigned char *record_log(const struct event_run *run, struct record *record);

/*
 * For the handler that has just run, with its memo and log, and room for its drafts. `head` has the
 * rest.
 */
struct record *record_make(struct event_worker *worker, struct process *process,
                           const struct record *head);

/* Takes the latest record of a process out of both lists. */
void record_withdraw(struct event_worker *worker, struct process *process);
void record_free(struct event_worker *worker, struct record *record);

/* The end of an event that cannot be undone: raises its error, or calls commit(). */
void commit_event(struct event_worker *worker, struct process *process, const struct event *event,
                  const void *memo, char *fault);

/* All records of a process, for when an event after them is safe. */
void records_commit_process(struct event_worker *worker, struct process *process);

/*
 * Commits those before the worker's safe time and its earliest event; from the whole line if
 * `thorough`.
 */
void records_collect(struct event_worker *worker, bool thorough);

/* After a run that has failed. */
void records_discard(struct event_worker *worker);

#endif
