/*
 * Fills in what the user left open from the machine, and checks the settings against the number of
 * ranks and the MPI library.
 */
#include "src/runtime/engine/setup.h"

#include "base/numbers.h"
#include "numa/machine.h"
#include "numa/masks.h"

#include <assert.h>
#include <inttypes.h>
#include <omp.h>
#include <stdlib.h>

/* The ranks of a node may use this share of its memory for rollback. The field may take 90%. */
static const double rollback_share = 0.05;

/* This limit is shared by all threads of the job, and makes a trace of about 100 MB. */
enum { MAX_TRACE_INTERVALS = 1 << 20 };

/*
 * Ranks that were not bound to cores of their own share the node's. How many cores a host's other
 * ranks need is not known, so beside them a rank takes one.
 */
static int choose_threads(const struct transport *transport, struct sharing sharing)
{
    if (!transport_allows_threads(transport))
        return 1;
    if (getenv("OMP_NUM_THREADS"))
        return omp_get_max_threads();
    if (transport_is_part_of_world(transport))
        return 1;
    int share = machine_online_cpus() / transport_ranks_on_node(transport);
    return max_int(min_int(share, omp_get_num_procs() / sharing.count), 1);
}

/* The warning gives the figures of the rank that lacks the most threads. */
static int claim_threads(int wanted, struct transport *transport, struct notes *notes)
{
    const int given = team_claim_threads(wanted),
              lacking = (int)transport_max(transport, wanted - given);
    if (lacking == 0)
        return given;
    const int asked = (int)transport_max(transport, wanted - given == lacking ? wanted : 0);
    note_warning(notes,
                 "OpenMP gave %s only %d of %d threads, and it runs on those; the cause may be "
                 "OMP_THREAD_LIMIT, OMP_DYNAMIC, or a call from a parallel region",
                 transport_ranks(transport) > 1 ? "a rank" : "the job", asked - lacking, asked);
    return given;
}

static struct team *make_team(const struct settings *settings, struct transport *transport,
                              struct notes *notes)
{
    struct topology topology;
    topology_read(&topology);
    struct sharing sharing = {0};
    sharing.count = transport_count_on_node(transport, topology_key(&topology), &sharing.index);
    const int threads = settings->threads ? settings->threads : choose_threads(transport, sharing);
    return allocated(team_create(&topology, sharing, claim_threads(threads, transport, notes)));
}

/*
 * The launcher, the OpenMP runtime and the system all have a say in where threads run, so only
 * their masks tell whether they share processors. Ranks with fewer threads send empty masks.
 */
static void measure_demand(struct team *team, struct transport *transport)
{
    const int most = (int)transport_max(transport, team->threads),
              count = most * transport_ranks_on_node(transport);
    cpu_set_t *own = allocate((size_t)most, sizeof *own),
              *all = allocate((size_t)count, sizeof *all);
    team_read_masks(team, own);
    transport_gather_on_node(transport, own, most * (int)sizeof *own, all);
    const struct cpu_demand demand = masks_highest_demand(own, team->threads, all, count);
    if (demand.cpus > 0) {
        team->cpus = demand.cpus;
        team->threads_on_cpus = demand.threads;
    }
    free(own);
    free(all);
}

/* Only rank 0 prints warnings, so it must learn of the most oversubscribed rank. */
static void warn_if_oversubscribed(const struct team *team, struct transport *transport,
                                   struct notes *notes)
{
    const double own = (double)team->threads_on_cpus / team->cpus,
                 threads_per_core = transport_max(transport, own);
    if (threads_per_core <= 1)
        return;
    if (transport_max(transport, own > 1 && !team->binds) > 0)
        note_warning(notes,
                     OVERSUBSCRIPTION_WARNING
                     ", up to %.3g on each, where the OpenMP runtime has bound them; unset "
                     "OMP_PROC_BIND and OMP_PLACES, or use OMP_PROC_BIND=spread and bind each rank "
                     "to a core for each of its threads",
                     threads_per_core);
    else
        note_warning(notes,
                     OVERSUBSCRIPTION_WARNING
                     ", up to %.3g on each; use fewer, or if the launcher bound the rank, give it "
                     "more (Open MPI: --map-by slot:PE=%d, or --bind-to none)",
                     threads_per_core, (int)transport_max(transport, own > 1 ? team->threads : 0));
}

static double fixed_delay_s(void *settings)
{
    return ((const struct settings *)settings)->delay_s;
}

bool engine_start_profile(struct engine *engine, const struct settings *settings,
                          const char *const *count_names, int counts, struct error *error)
{
    if (!settings->profiles)
        return true;
    const int64_t threads = (int64_t)engine->team->threads * transport_ranks(engine->transport);
    const struct profile_options wanted = {
        .counter_names = settings->counters,
        .max_intervals = settings->traces ? (size_t)(MAX_TRACE_INTERVALS / threads + 1) : 0,
        .rank = transport_rank(engine->transport),
        .exported_count = counts,
        .exported_names = count_names,
        .is_simulated = transport_is_simulated(),
    };
    engine->profile = profile_create(engine->team, &wanted, error);
    return engine->profile != NULL;
}

bool engine_set_up(struct engine *engine, const struct settings *settings, struct notes *notes,
                   struct error *error)
{
    assert(engine->transport && !engine->team);
    struct transport *transport = engine->transport;
    const int *grid = settings->ranks, ranks = transport_ranks(transport);
    const double rank_bytes = engine_node_memory_bytes(engine) / transport_ranks_on_node(transport);
    *engine = engine_for(settings, transport);
    engine->team = make_team(settings, transport, notes);
    engine->rollback_bytes = (size_t)(settings->rollback_bytes < 0 ? rollback_share * rank_bytes
                                                                   : settings->rollback_bytes);
    measure_demand(engine->team, transport);
    warn_if_oversubscribed(engine->team, transport, notes);
    if (transport_is_simulated())
        note_warning(notes, "this build runs under SimGrid: all times are simulated");
    if (settings->delay_s > 0)
        transport_inject_delay(transport,
                               (struct delay_injection){(void *)settings, fixed_delay_s, NULL});

    const int groups = max_int(settings->groups, 1);
    const int64_t needed = (int64_t)grid[X] * grid[Y] * grid[Z] * groups;
    if (ranks % groups != 0)
        return fail_input(error, "--groups %d must divide the number of ranks, %d", groups, ranks);
    if (needed && needed != ranks)
        return fail_input(error, "--grid %dx%dx%d needs %" PRId64 " ranks, but there are %d",
                          grid[X], grid[Y], grid[Z], needed, ranks);
    if (engine->team->threads > 1 && !transport_allows_threads(transport))
        return fail_input(error,
                          "--threads %d: MPI allows one thread only, since its thread level is "
                          "below MPI_THREAD_SERIALIZED",
                          engine->team->threads);
    return true;
}

void engine_tear_down(struct engine *engine)
{
    if (engine->checkpoints)
        free(engine->checkpoints->folder);
    free(engine->checkpoints);
    profile_destroy(engine->profile);
    team_destroy(engine->team);
}
