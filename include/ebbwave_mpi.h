/*
 * Gives a simulation one of the host's MPI communicators. This is the only header that needs mpi.h,
 * which must be that of the library's own MPI. docs/embedding.md is the guide.
 */
#ifndef EBBWAVE_MPI_H
#define EBBWAVE_MPI_H

#include "ebbwave_host.h"

/* MPI-3 has dropped the C++ bindings, and they would need a further library. */
#ifndef OMPI_SKIP_MPICXX
#define OMPI_SKIP_MPICXX 1
#endif
#ifndef MPICH_SKIP_MPICXX
#define MPICH_SKIP_MPICXX 1
#endif

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ebb_set_communicator() calls this. The size tells Open MPI's handles from MPICH's. */
enum ebb_status ebb_set_communicator_sized(struct ebb_simulation *simulation,
                                           const void *communicator, size_t bytes);

/*
 * Makes the simulation run on a duplicate of `communicator`, and not of MPI_COMM_WORLD. All of its
 * ranks call this once, before ebb_configure().
 */
static inline enum ebb_status ebb_set_communicator(struct ebb_simulation *simulation,
                                                   MPI_Comm communicator)
{
    return ebb_set_communicator_sized(simulation, &communicator, sizeof(MPI_Comm));
}

#ifdef __cplusplus
}
#endif

#endif
