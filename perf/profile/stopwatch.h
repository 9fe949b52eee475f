/* Charges one thread's time and counters to the phase that it is in. */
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

/* What a thread has measured. It has no pointers, so it can be sent. */
struct thread_profile {
    int rank, thread, cpu, numa_node;
    double wall_s; /* from another clock than the phases */
    double phase_s[PHASES];
    int64_t counts[PHASES][MAX_COUNTERS];
    char missing[MAX_COUNTERS][COUNTER_REASON_BYTES]; /* see struct counter_reader */

    /* How far the thread's work was ahead of GVT, sampled once a round. */
    double lag_sum, lag_samples, lag_most;

    bool trace_is_cut;
};

/* Of a timeline. Time counts from when the thread first resumed. */
struct interval {
    int rank, thread;
    enum phase phase;
    double from_s, to_s;
};

/* For its own thread only. The last four functions accept NULL, and then do nothing. */
struct stopwatch {
    _Alignas(64) struct thread_profile result;
    const struct counters *counters;
    struct counter_reader reader;
    bool is_running;
    enum phase phase;
    int64_t origin_ns, last_ns, last_counts[MAX_COUNTERS];
    double resumed_s;
    LIST(struct interval) trace;
    size_t most_intervals;
};

void stopwatch_resume(struct stopwatch *watch, enum phase phase);
void stopwatch_pause(struct stopwatch *watch);

/* Charges what has passed since the last lap. */
void stopwatch_lap(struct stopwatch *watch);

/* Returns the phase that ends. */
static inline enum phase stopwatch_enter(struct stopwatch *watch, enum phase phase)
{
    if (!watch || !watch->is_running || watch->phase == phase)
        return phase;
    const enum phase before = watch->phase;
    stopwatch_lap(watch);
    watch->phase = phase;
    return before;
}

/* Starts a lap even within the same phase, so that stopwatch_rename() covers only what follows. */
static inline void stopwatch_attempt(struct stopwatch *watch, enum phase phase)
{
    if (!watch || !watch->is_running)
        return;
    stopwatch_lap(watch);
    watch->phase = phase;
}

/* For an attempt that has turned out to be something else, such as waiting. */
static inline void stopwatch_rename(struct stopwatch *watch, enum phase phase)
{
    if (watch)
        watch->phase = phase;
}

void stopwatch_note_lag(struct stopwatch *watch, double lag);

#endif
