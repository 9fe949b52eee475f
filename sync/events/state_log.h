/*
 * The memory of the log that a speculative event writes. It is mapped from the system, so that a
 * large log can pass to an undo record without a copy, and leaves nothing behind when it is freed.
 */
#ifndef SYNC_EVENTS_STATE_LOG_H
#define SYNC_EVENTS_STATE_LOG_H

#include "sync/transport/transport.h"

/* An undo record gets a copy of a log of up to this size, and takes a longer one over. */
enum { MAX_COPIED_LOG_BYTES = 1 << 20 };

/* A log has at least this much room to spare, which takes no memory until it is written. */
enum { LOG_SLACK_BYTES = 1 << 16 };

/* A zeroed log is empty. */
struct state_log {
    unsigned char *bytes;
    size_t count, capacity;
};

/* Makes room for so many more bytes. */
void state_log_grow(struct state_log *log, size_t bytes, struct transport *transport);

/* Frees the log's memory, and leaves it empty. */
void state_log_clear(struct state_log *log);

/* Empties the log, and returns its bytes. The caller frees them with state_log_free_taken(). */
unsigned char *state_log_take(struct state_log *log);
void state_log_free_taken(unsigned char *bytes, size_t count);

/* Returns about how much memory the log occupies. */
static inline size_t state_log_resident_bytes(const struct state_log *log)
{
    return log->capacity ? log->capacity - LOG_SLACK_BYTES : 0;
}

#endif
