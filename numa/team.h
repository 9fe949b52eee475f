/*
 * A rank's OpenMP threads, with the processor that each runs on and a memory pool on each of their
 * NUMA nodes. Both schedulers run on a team.
 */
#ifndef NUMA_TEAM_H
#define NUMA_TEAM_H

#include "numa/placement.h"
#include "numa/pool.h"

#include <sched.h>

struct team {
    int threads;
    int nodes;           /* the NUMA nodes that the threads are on */
    bool binds;          /* false where OMP_PROC_BIND or OMP_PLACES has placed the threads */
    int cpus;            /* this rank's processors, or the most oversubscribed of them */
    int threads_on_cpus; /* the threads of all ranks that run on those processors */
    struct topology topology;
    struct affinity *affinities;
    cpu_set_t *found_masks; /* those that the threads had before team_bind() */
    int *proximity;         /* a row of placement_by_proximity() for each thread */
    struct pool *pools[MAX_NODES];
};

/*
 * Returns how many threads OpenMP gives here when asked for `threads`. The schedulers need all of a
 * team in each parallel region, so this turns off the caller's dynamic adjustment afterwards.
 */
int team_claim_threads(int threads);

/* Places the threads and creates their pools. Returns NULL when out of memory. */
struct team *team_create(const struct topology *topology, struct sharing sharing, int threads);
void team_destroy(struct team *team);

/*
 * team_bind() applies the affinities to the threads of later parallel regions, and team_unbind()
 * gives each the mask that it had. Where the system refuses, and inside a parallel region, they
 * stay where they are.
 */
void team_bind(const struct team *team);
void team_unbind(const struct team *team);

/* Reads the mask that each thread has while the team is bound. One that is unknown is left as is.
 */
void team_read_masks(const struct team *team, cpu_set_t *masks);

/* Returns the pool on a thread's node, which lasts as long as the team. */
static inline struct pool *team_pool(const struct team *team, int thread)
{
    return team->pools[team->affinities[thread].node];
}

/* Returns all threads in the order in which `thread` should steal work from them, itself first. */
static inline const int *team_nearest(const struct team *team, int thread)
{
    return team->proximity + (ptrdiff_t)thread * team->threads;
}

/*
 * Returns one thread as a team by itself, for work that the threads do independently. It shares the
 * team's memory, and must not be destroyed.
 */
struct team team_member(const struct team *team, int thread);

#endif
