/*
 * The event scheduler runs a model of include/ebbwave.h on ranks and threads. order.txt lists its
 * modules.
 *
 * Each thread is a worker with its own logical processes and event queue. It knows a safe time,
 * before which no event will reach it from other workers; Perumalla (2007) calls it the lower bound
 * on time stamps, LBTS. An event before that time is committed as it runs, with no state saved. The
 * modes differ in how a worker learns its safe time, and in whether it speculates beyond it.
 */
#ifndef SYNC_EVENTS_EVENTS_H
#define SYNC_EVENTS_EVENTS_H

#include "sync/events/options.h"

/* Runs the model to its end. It is collective, and on failure all ranks get the same error. */
bool events_run(struct transport *transport, const struct ebb_model *model,
                const struct event_options *options, struct event_results *results,
                struct error *error);

#endif
