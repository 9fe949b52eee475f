/*
 * Ending a run early: by ebb_stop(), or at a limit on committed events or on wall time. Each cuts
 * the run at a time, so that all events up to and including that time happen, and no later one.
 *
 * A stop and the limit on events must give one time in every mode and layout. So the run then holds
 * its commits: an event stays undoable until GVT has passed it, and GVT does not pass a stop. The
 * limit on wall time needs that too, or a slow worker would first have to catch up with the others.
 */
#ifndef SYNC_EVENTS_ENDING_H
#define SYNC_EVENTS_ENDING_H

#include "sync/events/worker.h"

/* Tells whether the run must hold its commits. */
bool ending_needs_holding(const struct event_run *run);

/*
 * Tells whether the limit on wall time has passed, and if so asks for a halt and lets the worker
 * run no more events. Since events may turn slow at any moment, it is called after each.
 */
bool ending_halts_if_overdue(struct event_worker *worker);

/* Keeps the worker from running beyond an event that has called ebb_stop(). */
void ending_note_stop(struct event_worker *worker, const struct event *event);

/* Finds the worker's horizon anew, at the start of a segment or after a stop was undone. */
void ending_find_horizon(struct event_worker *worker);

/* Commits the stop of the present call, and takes ownership of `reason`. */
void ending_commit_stop(struct event_worker *worker, char *reason);

/*
 * Between two segments, counts the committed events and decides whether the run ends. It is
 * collective. The events at the time of the end may still have to run, and can change the reason.
 */
void ending_update(struct event_run *run);

/* Gives each worker its horizon and its share of events, once the run's horizon is set. */
void ending_limit_segment(struct event_run *run);

#endif
