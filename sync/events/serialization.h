/*
 * Processes and events as bytes, for migration to another rank and for checkpoints. The workers
 * must be quiescent. The byte layout is part of the checkpoint format.
 */
#ifndef SYNC_EVENTS_SERIALIZATION_H
#define SYNC_EVENTS_SERIALIZATION_H

#include "sync/events/worker.h"
#include "sync/transport/stream.h"

/* These write and read a process's metadata, lookahead and state, but not its links. */
void serialize_process(struct stream *stream, const struct process_type *type,
                       const struct process *process);
void deserialize_process(struct stream *stream, const struct process_type *type,
                         struct process *process);

/* Passes over a process in a stream that reads a file. */
void deserialize_skip_process(struct stream *stream, const struct process_type *type);

/*
 * A list of events and of blocks of retractions is written item by item, and closed with
 * serialize_end_of_events().
 */
void serialize_event(struct stream *stream, const struct event_worker *worker,
                     const struct event *event);
void serialize_retractions(struct stream *stream, const struct retraction_block *block);
void serialize_end_of_events(struct stream *stream);

/* Reads such a list, and gives this rank's workers what belongs to their processes. */
void deserialize_events(struct stream *stream, const struct event_run *run);

#endif
