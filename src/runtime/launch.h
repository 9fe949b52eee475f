/* What the launcher's environment variables say about this process, and the start of MPI. */
#ifndef SRC_RUNTIME_LAUNCH_H
#define SRC_RUNTIME_LAUNCH_H

#include "base/error.h"

/* Starts MPI, unless somebody has. The environment is left as it was found. */
bool launch_start_mpi(struct error *error);

/*
 * Fails if a launcher started several processes, though MPI counts only `ranks`, and that is 1.
 * Each of those copies would do the whole job, and write to the same folder.
 */
bool launch_check_copies(int ranks, struct error *error);

/* Tells whether this process runs under mpirun, or is one of several that another launcher started.
 */
bool launch_is_under_launcher(void);

/*
 * Tells whether mpirun started this very process as one of several ranks. The commands of a script
 * that it started are not ranks until they start MPI, which only one of them may do.
 */
bool launch_is_mpirun_rank(void);

#endif
