/*
 * Committed output. What a handler writes waits until its event is committed, and then joins the
 * worker's buffer with the event's place in the total order. A full buffer halts the segment. Rank
 * 0 then gathers all buffers, sorts them, and writes what no event that is still to run can
 * precede.
 */
#ifndef SYNC_EVENTS_OUTPUT_H
#define SYNC_EVENTS_OUTPUT_H

#include "sync/events/worker.h"

/* Moves the worker's pending output to its buffer, as that of the call that has just returned. */
void output_commit(struct event_worker *worker);

static inline bool output_is_full(const struct event_worker *worker)
{
    return worker->output.count > worker->run->max_output_bytes;
}

/*
 * Tells whether the worker must sit out the coming segment. The horizon cannot hold back one that
 * is far ahead among the events of one time.
 */
bool output_holds_back(struct event_worker *worker);

/* Sets the size of the buffers. Call it before init(). */
void output_init(struct event_run *run);

/* On rank 0, creates the file, or opens the one of the checkpoint that has been loaded. */
bool output_open(struct event_run *run, struct error *error);

/*
 * Writes the output of all events before the earliest, which is at `time`, or everything if that is
 * infinite. It is collective, and needs quiescent workers. It also sets the run's `output_horizon`.
 */
bool output_flush(struct event_run *run, double time, struct error *error);

/* These write and read rank 0's part of a checkpoint, just after a flush. */
void output_save(const struct event_run *run, struct stream *stream);
void output_load(struct event_run *run, struct stream *stream);

#endif
