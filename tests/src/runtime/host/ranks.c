/* The scenarios of a host that starts and finalizes MPI itself. */
#include "host.h"

static int start_mpi(int wanted_level)
{
    int level = 0, rank = 0;
    MPI_Init_thread(NULL, NULL, wanted_level, &level);
    CHECK(level == wanted_level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

void main_twice_in_mpi(void)
{
    start_mpi(MPI_THREAD_SERIALIZED);
    main_twice();
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}

static struct ebb_simulation *ring_on(MPI_Comm communicator, uint64_t seed)
{
    struct ebb_simulation *simulation = ebb_create(&ring);
    CHECK(ebb_set_communicator(simulation, communicator) == EBB_OK);
    check_error(simulation, ebb_set_communicator(simulation, communicator), EBB_MISUSE, "has one");
    return configured(simulation, SETTINGS(.seed = seed));
}

static void check_ranks_that_differ(int rank)
{
    struct ebb_simulation *simulation = ring_on(MPI_COMM_WORLD, 1);
    check_error(simulation, ebb_run_until(simulation, rank), EBB_MISUSE, "differs");
    ebb_destroy(simulation);
    simulation = ebb_create(&ring);
    check_error(simulation, ebb_configure(simulation, SETTINGS(.seed = (uint64_t)rank + 1)),
                EBB_BAD_INPUT, "the ranks differ in the seed");
    ebb_destroy(simulation);
}

/* Of three ranks, the first and the last run one simulation, and the middle one another. */
void communicators(void)
{
    const int rank = start_mpi(MPI_THREAD_MULTIPLE);
    const uint64_t seed = 7 + (uint64_t)rank % 2;
    MPI_Comm part;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, -rank, &part);
    struct ebb_simulation *whole = ring_on(MPI_COMM_WORLD, 7), *own = ring_on(part, seed);
    MPI_Comm_free(&part);
    CHECK(ebb_run_until(own, 3 + rank % 2) == EBB_OK && ebb_run_until(whole, 9) == EBB_OK);
    const struct ebb_results *results = ebb_read_results(own);
    CHECK(results->ranks == 2 - rank % 2 && results->rank == (rank == 0));
    const uint64_t of_own = checksum_at_end(own), of_whole = checksum_at_end(whole);
    CHECK((of_own == of_whole) == (seed == 7));
    CHECK(of_own == checksum_at_end(ring_on(MPI_COMM_SELF, seed)));
    check_ranks_that_differ(rank);

    own = ebb_create(&ring);
    check_error(own, ebb_set_communicator(own, MPI_COMM_NULL), EBB_BAD_INPUT, "MPI_COMM_NULL");
    check_error(own, ebb_run(own), EBB_BAD_INPUT, "MPI_COMM_NULL");
    ebb_destroy(own);
    whole = ring_on(MPI_COMM_WORLD, 1);
    CHECK(ebb_run_until(whole, 9) == EBB_OK);
    MPI_Finalize();
    check_error(whole, ebb_run(whole), EBB_FAILED, "MPI has been finalized");
    ebb_destroy(whole);
}

void low_thread_level(void)
{
    start_mpi(MPI_THREAD_SINGLE);
    struct ebb_simulation *simulation = configured(ebb_create(&ring), NULL);
    CHECK(ebb_read_results(simulation)->threads == 1);
    checksum_at_end(simulation);
    simulation = ebb_create(&ring);
    check_error(simulation, ebb_configure(simulation, SETTINGS(.threads = 2)), EBB_BAD_INPUT,
                "MPI_THREAD_SERIALIZED");
    ebb_destroy(simulation);
    MPI_Finalize();
}
