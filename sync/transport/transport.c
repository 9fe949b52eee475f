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

enum transport_stage transport_stage(void)
{
    int is_started = 0, is_finalized = 0;
    MPI_Initialized(&is_started);
    MPI_Finalized(&is_finalized);
    return is_finalized ? TRANSPORT_FINALIZED
           : is_started ? TRANSPORT_STARTED
                        : TRANSPORT_UNSTARTED;
}

bool transport_start_mpi(struct error *error)
{
    int level = MPI_THREAD_SINGLE;
    return MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &level) == MPI_SUCCESS ||
           fail_system(error, "cannot start MPI");
}

void transport_finalize_mpi(void)
{
    if (transport_stage() == TRANSPORT_STARTED)
        MPI_Finalize();
}

static int thread_level(void)
{
    int level = MPI_THREAD_SINGLE;
    MPI_Query_thread(&level);
    return level;
}

bool transport_allows_concurrency(void)
{
    return transport_stage() == TRANSPORT_STARTED && thread_level() == MPI_THREAD_MULTIPLE;
}

static bool read_communicator(const void *handle, size_t bytes, MPI_Comm *communicator,
                              struct error *error)
{
    if (transport_stage() != TRANSPORT_STARTED)
        return fail_system(error, transport_stage() == TRANSPORT_UNSTARTED
                                      ? "a communicator needs MPI to have been started"
                                      : "MPI has been finalized, and cannot be started again");
    if (handle && bytes != sizeof(MPI_Comm))
        return fail_system(error, "the host was built with another MPI than this library's, %s",
                           transport_library().text);
    *communicator = handle ? *(const MPI_Comm *)handle : MPI_COMM_WORLD;
    if (*communicator == MPI_COMM_NULL)
        return fail_input(error, "the communicator is MPI_COMM_NULL");
    int is_between_groups = 0;
    MPI_Comm_test_inter(*communicator, &is_between_groups);
    return !is_between_groups || fail_input(error, "the communicator is an intercommunicator");
}

struct transport *transport_join(const void *communicator, size_t bytes, struct error *error)
{
    MPI_Comm given;
    if (!read_communicator(communicator, bytes, &given, error))
        return NULL;
    struct transport *transport = calloc(1, sizeof *transport);
    if (!transport || MPI_Comm_dup(given, &transport->world) != MPI_SUCCESS) {
        free(transport);
        error_set(error, ERROR_SYSTEM, "cannot duplicate the communicator");
        return NULL;
    }

    /* A duplicate inherits the host's handler, but no later call here checks for an error. */
    MPI_Comm_set_errhandler(transport->world, MPI_ERRORS_ARE_FATAL);
    transport->allows_threads =
        thread_level() >= MPI_THREAD_SERIALIZED && !transport_is_simulated();
    init_ranks(transport);
    return transport;
}

struct transport *transport_open(struct error *error)
{
    struct transport *transport =
        transport_start_mpi(error) ? transport_join(NULL, 0, error) : NULL;
    if (transport)
        transport->owns_mpi = true;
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
    const bool has_mpi = !transport->is_self && transport_stage() == TRANSPORT_STARTED;
    if (!has_mpi)
        transport->sending.head = NULL; /* nothing can tell any more whether these have been sent */
    packets_release(transport);
    if (has_mpi) {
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

bool transport_is_part_of_world(const struct transport *transport)
{
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    return transport->ranks < ranks;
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
