/*
 * Charges one thread's time and counters to the phase that it is in. The schedulers mark each
 * change of phase, so a thread is always in exactly one and the phases add up to its wall time.
 */
#ifndef PERF_PROFILE_STOPWATCH_H
#define PERF_PROFILE_STOPWATCH_H

#include "base/list.h"
#include "perf/profile/counters.h"

enum phase {
    PHASE_COMPUTE,
    PHASE_COMMUNICATION,
    PHASE_SYNCHRONIZATION, /* all waiting, and GVT */
    PHASE_ROLLBACK,
    PHASE_OTHER,
    PHASES,
};

extern const char *const phase_names[PHASES];

/* This is what one thread has measured. It has no pointers, so it can be sent to rank 0. */
struct thread_profile {
    int rank, thread, cpu, numa_node;
    double wall_s; /* measured apart from the phases, on clock_seconds() */
    double phase_s[PHASES];
    int64_t counts[PHASES][MAX_COUNTERS];
    char missing[MAX_COUNTERS][COUNTER_REASON_BYTES]; /* as in struct counter_reader */

    /* The lag is how many steps the thread's work was ahead of GVT, sampled once a round. */
    double lag_sum, lag_samples, lag_max;

    bool trace_is_truncated;
};

/* A timeline is a list of intervals. Their times count from when the thread first resumed. */
struct interval {
    int rank, thread;
    enum phase phase;
    double from_s, to_s;
};

/*
 * Only its own thread may use a stopwatch. The functions from stopwatch_enter() on accept NULL, and
 * then do nothing.
 */
struct stopwatch {
    _Alignas(64) struct thread_profile result;
    const struct counters *counters;
    struct counter_reader reader;
    bool is_running;
    enum phase phase;
    int64_t origin_ns, last_ns, last_counts[MAX_COUNTERS];
    double resumed_s;
    LIST(struct interval) trace;
    size_t max_intervals;
};

void stopwatch_resume(struct stopwatch *watch, enum phase phase);
void stopwatch_pause(struct stopwatch *watch);

/* Charges the time and the counts since the last lap to the current phase. */
void stopwatch_lap(struct stopwatch *watch);

/* Switches to `phase`, and returns the previous phase so that the caller can switch back. */
static inline enum phase stopwatch_enter(struct stopwatch *watch, enum phase phase)
{
    if (!watch || !watch->is_running || watch->phase == phase)
        return phase;
    const enum phase before = watch->phase;
    stopwatch_lap(watch);
    watch->phase = phase;
    return before;
}

/* Starts a lap even within the same phase, so that stopwatch_relabel() covers only what follows. */
static inline void stopwatch_restart_lap(struct stopwatch *watch, enum phase phase)
{
    if (!watch || !watch->is_running)
        return;
    stopwatch_lap(watch);
    watch->phase = phase;
}

/*
 * Changes the phase of the current lap after the fact, as when a poll found nothing and was really
 * waiting.
 */
static inline void stopwatch_relabel(struct stopwatch *watch, enum phase phase)
{
    if (watch)
        watch->phase = phase;
}

/* Records one sample of how far this thread is ahead of GVT. */
void stopwatch_note_lag(struct stopwatch *watch, double lag);

#endif
