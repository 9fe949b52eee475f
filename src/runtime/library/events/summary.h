/*
 * The figures that an event model's run reports: committed events, rollbacks, synchronization, and
 * the model's own totals.
 */
#ifndef SRC_RUNTIME_LIBRARY_EVENTS_SUMMARY_H
#define SRC_RUNTIME_LIBRARY_EVENTS_SUMMARY_H

#include "src/runtime/job.h"
#include "sync/events/events.h"

/* Adds the figures to the job's summary and notes, on rank 0. */
void event_summary_add(const struct ebb_model *model, const struct event_options *options,
                       const struct event_results *results, struct job *job);

#endif
