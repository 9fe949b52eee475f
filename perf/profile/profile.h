/* A rank's profile: the counters, and a stopwatch for each thread of its team. */
#ifndef PERF_PROFILE_PROFILE_H
#define PERF_PROFILE_PROFILE_H

#include "numa/team.h"
#include "perf/profile/stopwatch.h"

struct profile_options {
    const char *counter_names; /* beside the usual ones, with commas between them; may be NULL */
    size_t most_intervals;     /* of each thread's timeline; 0 for none */
    int rank;
    int exported_count;
    const char *const *exported_names;
};

struct profile {
    int threads;
    struct counters counters;
    struct stopwatch *watches;
};

/* Once for a process. NULL on an error. */
struct profile *profile_create(const struct team *team, const struct profile_options *options,
                               struct error *error);
void profile_destroy(struct profile *profile);

/*
 * Call these outside a parallel region. They accept NULL. The calling thread resumes in the phase
 * `other`, and the rest wait. A pause brings each thread's result up to date.
 */
void profile_resume(struct profile *profile);
void profile_pause(struct profile *profile);

static inline struct stopwatch *profile_watch(const struct profile *profile, int thread)
{
    return profile ? &profile->watches[thread] : NULL;
}

/* Adds to an exported count. */
static inline void profile_export(struct profile *profile, int index, long long amount)
{
    atomic_fetch_add_explicit(&profile->counters.exported.values[index], amount,
                              memory_order_relaxed);
}

#endif
