/*
 * What a simulation borrows from the process that it runs in, and gives back at the end of each
 * call: the signals, OpenMP's settings, and the variables of the model's options. MPI cannot be
 * given back, since it starts only once. If a call has started it, it is finalized at exit.
 */
#ifndef SRC_RUNTIME_LIBRARY_HOST_H
#define SRC_RUNTIME_LIBRARY_HOST_H

#include "src/runtime/library/option_values.h"

#include <locale.h>
#include <sched.h>
#include <signal.h>

/* The caller sets the first group of fields, and leaves the others zeroed. */
struct host {
    struct option_values values;
    bool catches_signals;
    bool hands_over_values; /* the variables keep the simulation's values */

    int depth; /* of calls within calls, of which only the outermost does anything */
    bool has_turn, may_start_mpi, is_awaited;
    int omp_dynamic;
    int pending_signal; /* one that came too late for the last call to act on it */
    cpu_set_t mask;
    struct sigaction actions[NSIG];
};

/* With `can_checkpoint`, a host that has asked for it has SIGTERM and SIGUSR1 caught. */
void host_enter(struct host *host, bool can_checkpoint);

/* `is_awaited` says that other ranks may wait for this one in the simulation's next call. */
void host_leave(struct host *host, bool is_awaited);

/*
 * Between these two the calling thread reads and writes numbers with a decimal point, whatever the
 * host's locale. Pass the result of the first to the second.
 */
locale_t host_use_decimal_points(void);
void host_restore_locale(locale_t found);

#endif
