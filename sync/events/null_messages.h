/*
 * The lookahead between workers, and the null messages of Chandy, Misra and Bryant that rest on it
 * (Perumalla 2007, "Null Message-based Synchronization"). On each output channel a worker sends a
 * bound: it will send no event before its earliest possible event plus the channel's lookahead. Its
 * safe time is the minimum of the bounds on its input channels.
 */
#ifndef SYNC_EVENTS_NULL_MESSAGES_H
#define SYNC_EVENTS_NULL_MESSAGES_H

#include "sync/events/worker.h"

/*
 * For the present mapping, sets the worker's lookahead and, in the null-message mode, its output
 * channels. A finite `window` is a lookahead to all other workers, whatever the links.
 */
void null_messages_find_channels(struct event_worker *worker, double window);

/* Tells each worker how many input channels it has. It is collective. */
void null_messages_count_inputs(struct event_run *run);

/* Forgets the bounds of the last segment. */
void null_messages_reset(struct event_worker *worker);

/* Returns the minimum bound, or the segment's start time until every input channel has one. */
double null_messages_safe_time(const struct event_worker *worker);

/* Sends a null message on each output channel whose bound has risen. */
void null_messages_send(struct event_worker *worker);

#endif
