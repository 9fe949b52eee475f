/* What an event model's run says of itself. */
#ifndef SRC_RUNTIME_LIBRARY_EVENTS_SUMMARY_H
#define SRC_RUNTIME_LIBRARY_EVENTS_SUMMARY_H

#include "src/runtime/job.h"
#include "sync/events/events.h"

/* Adds to the summary, and to the program's notes. */
void figures_describe(const struct ebb_model *model, const struct event_options *options,
                      const struct event_results *results, struct job *job);

#endif
