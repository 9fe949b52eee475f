/*
 * Calls from several threads take turns, unless they have nothing in common: no signals, no
 * variables of options, and an MPI that needs no lock.
 */
#include "src/runtime/library/host.h"

#include "base/files.h"
#include "src/runtime/engine/recovery.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static pid_t mpi_owner;       /* the process in which a call started MPI, and not its forks */
static atomic_int awaited_in; /* the simulations in which other ranks may be waiting */

/*
 * Finalizing waits for all ranks. A rank that exits in the middle of a run must not do that, so
 * that the launcher notices, and ends the others.
 */
static void finalize_mpi(void)
{
    if (getpid() == mpi_owner && atomic_load(&awaited_in) == 0)
        transport_finalize_mpi();
}

static void set_awaited(struct host *host, bool is_awaited)
{
    atomic_fetch_add(&awaited_in, is_awaited - host->is_awaited);
    host->is_awaited = is_awaited;
}

static bool is_same_action(const struct sigaction *a, const struct sigaction *b)
{
    return a->sa_handler == b->sa_handler && a->sa_flags == b->sa_flags;
}

/* MPI installs handlers when it starts, and it may bind the thread. */
static void save_before_mpi(struct host *host)
{
    sched_getaffinity(0, sizeof host->mask, &host->mask);
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &host->actions[number]);
}

static void restore_after_mpi(const struct host *host)
{
    sched_setaffinity(0, sizeof host->mask, &host->mask);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction now;
        if (sigaction(number, NULL, &now) == 0 && !is_same_action(&now, &host->actions[number]))
            sigaction(number, &host->actions[number], NULL);
    }
    mpi_owner = getpid();
    atexit(finalize_mpi);
}

void host_enter(struct host *host, bool can_checkpoint)
{
    if (host->depth++ > 0)
        return;
    host->has_turn =
        host->catches_signals || host->values.options || !transport_allows_concurrency();
    if (host->has_turn)
        pthread_mutex_lock(&turn);
    host->may_start_mpi = transport_stage() == TRANSPORT_UNSTARTED;
    set_awaited(host, true);
    host->omp_dynamic = omp_get_dynamic();
    option_values_enter(&host->values);
    if (host->may_start_mpi)
        save_before_mpi(host);
    if (!host->catches_signals)
        return;
    sigaction(SIGXFSZ, NULL, &host->actions[SIGXFSZ]);
    files_ignore_size_limit_signal();
    if (can_checkpoint) {
        recovery_record_signal(host->pending_signal);
        recovery_catch_signals();
    }
}

void host_leave(struct host *host, bool is_awaited)
{
    if (--host->depth > 0)
        return;
    if (host->catches_signals) {
        host->pending_signal = recovery_release_signals();
        sigaction(SIGXFSZ, &host->actions[SIGXFSZ], NULL);
    }
    if (host->may_start_mpi && transport_stage() == TRANSPORT_STARTED)
        restore_after_mpi(host);
    option_values_leave(&host->values);
    if (host->hands_over_values)
        option_values_hand_over(&host->values);
    omp_set_dynamic(host->omp_dynamic);
    set_awaited(host, is_awaited);
    if (host->has_turn)
        pthread_mutex_unlock(&turn);
}

locale_t host_use_decimal_points(void)
{
    return uselocale(
        allocated(newlocale(LC_NUMERIC_MASK, "C", allocated(duplocale(uselocale(NULL))))));
}

void host_restore_locale(locale_t found)
{
    freelocale(uselocale(found));
}
