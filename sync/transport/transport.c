/*
 * Starts and ends MPI, and creates the transports of parts of the job. Each transport of several
 * ranks has its own communicator, so its messages cannot mix with those of another.
 */
#include "sync/transport/state.h"

#include "base/hash.h"
#include "base/numbers.h"
#include "sync/transport/communicator.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/*
 * Finds the ranks on this node. MPI-2 has no MPI_Comm_split_type(), so two splits use 62 bits of a
 * hash of the node's name.
 */
static void find_node(struct transport *transport)
{
    char name[MPI_MAX_PROCESSOR_NAME];
    int length = 0;
    MPI_Get_processor_name(name, &length);
    const uint64_t hash = hash_bytes(0, name, (size_t)length);

    MPI_Comm candidates;
    MPI_Comm_split(transport->world, (int)(hash & INT_MAX), transport->rank, &candidates);
    MPI_Comm_split(candidates, (int)(hash >> 33), transport->rank, &transport->node);
    MPI_Comm_free(&candidates);
    MPI_Comm_size(transport->node, &transport->ranks_on_node);
}

static void init_ranks(struct transport *transport)
{
    pthread_mutex_init(&transport->lock, NULL);
    MPI_Comm_rank(transport->world, &transport->rank);
    MPI_Comm_size(transport->world, &transport->ranks);
    find_node(transport);
}

/*
 * Without a launcher there is one rank, which needs no network. Open MPI would still load the
 * libraries of all networks, and some of those sleep for a tenth of a second when they are loaded.
 */
static void skip_networks_if_alone(void)
{
    if (getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("SLURM_STEP_ID") ||
        getenv("ALPS_APP_PE") || getenv("OMPI_COMM_WORLD_SIZE"))
        return;
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
}

struct transport *transport_open(struct error *error)
{
    struct transport *transport = calloc(1, sizeof *transport);
    int level = MPI_THREAD_SINGLE;
    skip_networks_if_alone();
    if (!transport || MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level) != MPI_SUCCESS) {
        free(transport);
        error_set(error, ERROR_SYSTEM, "cannot start MPI");
        return NULL;
    }
    transport->allows_threads = level >= MPI_THREAD_SERIALIZED && !transport_is_simulated();
    transport->owns_mpi = true;
    MPI_Comm_dup(MPI_COMM_WORLD, &transport->world);
    init_ranks(transport);
    return transport;
}

struct transport *transport_split(struct transport *whole, int group)
{
    struct transport *transport = transport_calloc(whole, 1, sizeof *transport);
    transport->allows_threads = whole->allows_threads;
    transport->delay_injection = whole->delay_injection;
    MPI_Comm_split(whole->world, group, whole->rank, &transport->world);
    init_ranks(transport);
    return transport;
}

struct transport *transport_self(struct transport *whole)
{
    struct transport *transport = transport_calloc(whole, 1, sizeof *transport);
    *transport =
        (struct transport){.world = whole->world, .ranks = 1, .ranks_on_node = 1, .is_self = true};
    pthread_mutex_init(&transport->lock, NULL);
    return transport;
}

void transport_close(struct transport *transport)
{
    packets_release(transport);
    if (!transport->is_self) {
        MPI_Comm_free(&transport->node);
        MPI_Comm_free(&transport->world);
    }
    if (transport->owns_mpi)
        MPI_Finalize();
    pthread_mutex_destroy(&transport->lock);
    free(transport);
}

MPI_Comm transport_communicator(const struct transport *transport)
{
    return transport->world;
}

_Noreturn void transport_abort(struct transport *transport, const char *why)
{
    fprintf(stderr, "ebbwave: rank %d: %s\n", transport->rank, why);
    MPI_Abort(transport->world, ERROR_SYSTEM);
    abort();
}

void transport_inject_delay(struct transport *transport, struct delay_injection delay_injection)
{
    transport->delay_injection = delay_injection;
}

int transport_rank(const struct transport *transport)
{
    return transport->rank;
}

int transport_ranks(const struct transport *transport)
{
    return transport->ranks;
}

int transport_ranks_on_node(const struct transport *transport)
{
    return transport->ranks_on_node;
}

bool transport_allows_threads(const struct transport *transport)
{
    return transport->allows_threads;
}

bool transport_is_simulated(void)
{
#ifdef EBBWAVE_SIMULATED
    return true;
#else
    return false;
#endif
}

/* MPI-2 can report only the version of the standard. */
struct library_name transport_library(void)
{
    struct library_name name;
    snprintf(name.text, sizeof name.text, "standard %d.%d", MPI_VERSION, MPI_SUBVERSION);
#if MPI_VERSION >= 3
    char whole[MPI_MAX_LIBRARY_VERSION_STRING];
    int length = 0;
    if (MPI_Get_library_version(whole, &length) == MPI_SUCCESS)
        snprintf(name.text, sizeof name.text, "%.*s",
                 min_int((int)strcspn(whole, ",\n"), sizeof name.text - 1), whole);
#endif
    return name;
}
