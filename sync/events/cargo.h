/*
 * Processes and events as bytes, for another rank or a checkpoint. The layout is part of its
 * format.
 */
#ifndef SYNC_EVENTS_CARGO_H
#define SYNC_EVENTS_CARGO_H

#include "sync/events/worker.h"
#include "sync/transport/stream.h"

/* All but its links. */
void cargo_write_process(struct stream *stream, const struct event_run *run,
                         const struct process *process);
void cargo_read_process(struct stream *stream, const struct event_run *run,
                        struct process *process);

void cargo_write_event(struct stream *stream, const struct event_run *run,
                       const struct event *event);
void cargo_end_events(struct stream *stream);

/* Up to their end. Queues those that are for this rank's processes. */
void cargo_read_events(struct stream *stream, const struct event_run *run);

#endif
