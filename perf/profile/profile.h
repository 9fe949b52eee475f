/*
 * A rank's profile: the list of counters, and a stopwatch for each thread of its team. Without
 * --profile there is none, and the schedulers get NULL stopwatches that cost one test each.
 */
#ifndef PERF_PROFILE_PROFILE_H
#define PERF_PROFILE_PROFILE_H

#include "numa/team.h"
#include "perf/profile/stopwatch.h"

struct profile_options {
    const char *counter_names; /* further PAPI events, separated by commas; may be NULL */
    size_t max_intervals;      /* the limit on each thread's timeline; 0 for no timeline */
    int rank;
    int exported_count;
    const char *const *exported_names;
    bool is_simulated; /* all ranks share one thread, so the kernel's events mean nothing */
};

struct profile {
    int threads;
    struct counters counters;
    struct stopwatch *watches;
};

/* Starts PAPI and each thread's counters, once for a process. Returns NULL on an error. */
struct profile *profile_create(const struct team *team, const struct profile_options *options,
                               struct error *error);
void profile_destroy(struct profile *profile);

/*
 * These start and stop all stopwatches, and must be called outside a parallel region. They accept
 * NULL. The calling thread resumes in PHASE_OTHER, and the rest in PHASE_SYNCHRONIZATION. A pause
 * brings each thread's result up to date.
 */
void profile_resume(struct profile *profile);
void profile_pause(struct profile *profile);

static inline struct stopwatch *profile_watch(const struct profile *profile, int thread)
{
    return profile ? &profile->watches[thread] : NULL;
}

/*
 * Adds the growth of one thread's `counts` to those that are exported to PAPI. `exported` is that
 * thread's record of what it has added so far. `profile` may be NULL.
 */
static inline void profile_export(struct profile *profile, const uint64_t *counts,
                                  uint64_t *exported)
{
    for (int i = 0; profile && i < profile->counters.exported.count; i++) {
        if (counts[i] != exported[i])
            atomic_fetch_add_explicit(&profile->counters.exported.values[i],
                                      (long long)(counts[i] - exported[i]), memory_order_relaxed);
        exported[i] = counts[i];
    }
}

#endif
