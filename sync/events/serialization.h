/*
 * Processes and events as bytes, for migration to another rank and for checkpoints. The workers
 * must be quiescent. The byte layout is part of the checkpoint format.
 */
#ifndef SYNC_EVENTS_SERIALIZATION_H
#define SYNC_EVENTS_SERIALIZATION_H

#include "sync/events/worker.h"
#include "sync/transport/stream.h"

/* These write and read a process's metadata, lookahead and state, but not its links. */
void serialize_process(struct stream *stream, const struct event_run *run,
                       const struct process *process);
void deserialize_process(struct stream *stream, const struct event_run *run,
                         struct process *process);

/* A list of events is written one by one, and closed with serialize_end_of_events(). */
void serialize_event(struct stream *stream, const struct event_run *run, const struct event *event);
void serialize_end_of_events(struct stream *stream);

/* Reads a list of events, and queues those for this rank's processes. */
void deserialize_events(struct stream *stream, const struct event_run *run);

#endif
