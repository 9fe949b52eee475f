/*
 * The event scheduler runs a model of include/ebbwave.h on ranks and threads. order.txt lists its
 * modules.
 *
 * Each thread is a worker with its own logical processes and event queue. It knows a safe time,
 * before which no event will reach it from other workers; Perumalla (2007) calls it the lower bound
 * on time stamps, LBTS. An event before that time is committed as it runs, with no state saved. The
 * modes differ in how a worker learns its safe time, and in whether it speculates beyond it.
 *
 * The functions are collective unless they say otherwise, and on failure all ranks get the same
 * error. After one, a run can only be closed.
 */
#ifndef SYNC_EVENTS_EVENTS_H
#define SYNC_EVENTS_EVENTS_H

#include "sync/events/options.h"

struct event_run;

/* Checks the model, calls init(), and resumes from any checkpoint. Returns NULL on failure. */
struct event_run *events_open(struct transport *transport, const struct ebb_model *model,
                              const struct event_options *options, struct error *error);

/*
 * Runs the events before `until`, which may be infinite, or those up to an earlier end of the run.
 * After a resume from a checkpoint that lay beyond `until`, some later ones have run too.
 */
bool events_advance(struct event_run *run, double until, struct error *error);

/* Ends the run where it stands, unless it has ended, and calls finish(). Call it at most once. */
bool events_finish(struct event_run *run, struct error *error);

/* Gives the results so far. The totals lack what finish() adds, until that has been called. */
void events_read_results(struct event_run *run, struct event_results *results);

/* Returns a process's state, or NULL if another rank has it. It is not collective. */
const void *events_state(const struct event_run *run, uint32_t process);

/* On rank 0, makes a finished run's committed output appear at `path`, if it has written a file. */
bool events_publish_output(struct event_run *run, const char *path, struct error *error);

/*
 * Frees a run, which may be NULL. It is not collective. The unpublished output is removed, unless
 * there is a checkpoint.
 */
void events_close(struct event_run *run);

#endif
