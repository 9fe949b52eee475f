/*
 * Builds a team from the placement, or from where the OpenMP runtime has put the threads if the
 * user asked it to bind them. Binding relies on OpenMP keeping its threads from one parallel region
 * to the next.
 */
#include "numa/team.h"

#include "base/numbers.h"

#include <assert.h>
#include <omp.h>
#include <stdlib.h>

int team_claim_threads(int threads)
{
    int given = 1;
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() == 0)
        given = omp_get_num_threads();
    omp_set_dynamic(0);
    return given;
}

/* Records the nodes on which the OpenMP runtime has put the threads. */
static void observe_affinities(struct team *team)
{
#pragma omp parallel num_threads(team->threads)
    team->affinities[omp_get_thread_num()] =
        (struct affinity){nodes_of_cpu(max_int(sched_getcpu(), 0)), AFFINITY_ANY_CPU};
}

static bool make_pools(struct team *team)
{
    /* Threads that are bound within a single node need no memory policy. */
    bool one_node = team->binds;
    for (int i = 0; i < team->topology.cpu_count; i++)
        one_node &= team->topology.cpus[i].node == team->topology.cpus[0].node;
    for (int thread = 0; thread < team->threads; thread++) {
        const int node = team->affinities[thread].node;
        if (team->pools[node])
            continue;
        team->pools[node] = pool_create(one_node ? POOL_ANY_NODE : node);
        if (!team->pools[node])
            return false;
        team->nodes++;
    }
    return true;
}

static bool place_threads(struct team *team, struct sharing sharing)
{
    const int threads = team->threads;
    team->affinities = calloc((size_t)threads, sizeof *team->affinities);
    team->proximity = calloc((size_t)threads * (size_t)threads, sizeof *team->proximity);
    team->found_masks = calloc((size_t)threads, sizeof *team->found_masks);
    if (!team->affinities || !team->proximity || !team->found_masks)
        return false;
    if (team->binds)
        placement_assign(&team->topology, sharing, threads, team->affinities);
    else
        observe_affinities(team);
    for (int thread = 0; thread < threads; thread++)
        placement_by_proximity(&team->topology, team->affinities, threads, thread,
                               team->proximity + (ptrdiff_t)thread * threads);
    return make_pools(team);
}

struct team *team_create(const struct topology *topology, struct sharing sharing, int threads)
{
    assert(threads > 0 && sharing.count > 0);
    struct team *team = malloc(sizeof *team);
    if (!team)
        return NULL;
    *team = (struct team){.threads = threads,
                          .binds = omp_get_proc_bind() == omp_proc_bind_false,
                          .cpus = topology->cpu_count,
                          .threads_on_cpus = threads * sharing.count,
                          .topology = *topology};
    if (place_threads(team, sharing))
        return team;
    team_destroy(team);
    return NULL;
}

void team_destroy(struct team *team)
{
    if (!team)
        return;
    for (int node = 0; node < MAX_NODES; node++)
        pool_destroy(team->pools[node]);
    free(team->affinities);
    free(team->found_masks);
    free(team->proximity);
    free(team);
}

static void bind_thread(const struct team *team, int thread)
{
    const struct topology *topology = &team->topology;
    const struct affinity *affinity = &team->affinities[thread];
    cpu_set_t set;
    CPU_ZERO(&set);
    for (const struct cpu *cpu = topology->cpus; cpu < topology->cpus + topology->cpu_count; cpu++)
        if (affinity->cpu == AFFINITY_ANY_CPU ? affinity->node == cpu->node
                                              : affinity->cpu == cpu->id)
            CPU_SET(cpu->id, &set);
    if (sched_getaffinity(0, sizeof set, &team->found_masks[thread]) == 0)
        sched_setaffinity(0, sizeof set, &set);
}

/* A nested region may start new threads each time, and all would inherit the first one's mask. */
static bool can_bind(const struct team *team)
{
    return team->binds && omp_get_level() == 0;
}

void team_bind(const struct team *team)
{
    if (!can_bind(team))
        return;
#pragma omp parallel num_threads(team->threads)
    bind_thread(team, omp_get_thread_num());
}

void team_unbind(const struct team *team)
{
    if (!can_bind(team))
        return;
#pragma omp parallel num_threads(team->threads)
    sched_setaffinity(0, sizeof(cpu_set_t), &team->found_masks[omp_get_thread_num()]);
}

void team_read_masks(const struct team *team, cpu_set_t *masks)
{
    team_bind(team);
#pragma omp parallel num_threads(team->threads)
    sched_getaffinity(0, sizeof *masks, &masks[omp_get_thread_num()]);
    team_unbind(team);
}

struct team team_member(const struct team *team, int thread)
{
    assert(thread >= 0 && thread < team->threads);
    struct team member = *team;
    member.threads = member.nodes = 1;
    member.affinities += thread;
    return member; /* the first thread is nearest to itself, so `proximity` still fits */
}
