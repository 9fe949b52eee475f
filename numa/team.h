/* A rank's OpenMP threads on their processors, and a pool of memory on each of their nodes. */
#ifndef NUMA_TEAM_H
#define NUMA_TEAM_H

#include "numa/placement.h"
#include "numa/pool.h"

struct team {
    int threads;
    int nodes;  /* that the threads are on */
    bool binds; /* false where OMP_PROC_BIND or OMP_PLACES has placed the threads */
    int cpus;   /* that this rank may use */
    int claims; /* the threads that run on those, of this rank and others */
    struct topology topology;
    struct affinity *affinities;
    int *proximity; /* a row of placement_by_proximity() for each thread */
    struct pool *pools[MAX_NODES];
};

/* NULL when out of memory. */
struct team *team_create(const struct topology *topology, struct sharing sharing, int threads);
void team_destroy(struct team *team);

/*
 * Moves the threads of the next parallel regions to their seats, and back to the whole CPU set.
 * Where the system refuses, they stay where they are.
 */
void team_bind(const struct team *team);
void team_unbind(const struct team *team);

/* Lasts as long as the team. */
static inline struct pool *team_pool(const struct team *team, int thread)
{
    return team->pools[team->affinities[thread].node];
}

static inline const int *team_nearest(const struct team *team, int thread)
{
    return team->proximity + (ptrdiff_t)thread * team->threads;
}

/* One thread as a team by itself, for work that threads do apart. It is not to be destroyed. */
struct team team_member(const struct team *team, int thread);

#endif
