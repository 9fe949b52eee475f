/* What the launcher's environment variables say about how this process was started. */
#ifndef SRC_RUNTIME_LAUNCH_H
#define SRC_RUNTIME_LAUNCH_H

#include "base/error.h"

/* Sets the variables that Open MPI needs where there is no launcher. Call it before MPI starts. */
void launch_prepare_mpi(void);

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
