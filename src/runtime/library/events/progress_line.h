/*
 * The progress of an event model, as one line with GVT, the event rate and the efficiency. It is
 * drawn on standard error, and only if that is a terminal.
 */
#ifndef SRC_RUNTIME_LIBRARY_EVENTS_PROGRESS_LINE_H
#define SRC_RUNTIME_LIBRARY_EVENTS_PROGRESS_LINE_H

#include "src/util/progress.h"
#include "sync/events/options.h"

struct progress_line {
    struct progress terminal;
    double end;         /* may be infinite */
    double kept_events; /* those that were processed and not undone at the last call */
};

struct progress_line progress_line_start(bool is_wanted, double end);

/* This is the scheduler's `show_progress`, with a line as its context. */
void progress_line_show(void *context, const struct event_progress *progress);

void progress_line_erase(struct progress_line *line);

#endif
