/*
 * Open MPI's mpirun sets OMPI_COMM_WORLD_SIZE, and MPICH's sets PMI_SIZE. srun sets
 * SLURM_STEP_NUM_TASKS, which a batch script does not have, however many tasks its job has. aprun
 * sets only each process's number, ALPS_APP_PE.
 */
#include "src/runtime/launch.h"

#include "base/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static long number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

static bool has_mpirun(void)
{
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMI_SIZE");
}

/* Returns the variable that shows this process to be one of several, or NULL. */
static const char *sign_of_several(void)
{
    if (number_in("OMPI_COMM_WORLD_SIZE") > 1)
        return "OMPI_COMM_WORLD_SIZE";
    if (number_in("PMI_SIZE") > 1)
        return "PMI_SIZE";

    /* mpirun starts its daemons through srun or aprun, and its ranks inherit their variables. */
    if (has_mpirun())
        return NULL;

    /* Of the tasks of `srun --pty`, only the first has the terminal and runs what is typed. */
    const bool is_interactive = getenv("SLURM_PTY_PORT") && number_in("SLURM_PROCID") == 0;
    if (number_in("SLURM_STEP_NUM_TASKS") > 1 && !is_interactive)
        return "SLURM_STEP_NUM_TASKS";
    return number_in("ALPS_APP_PE") > 0 ? "ALPS_APP_PE" : NULL;
}

/*
 * Started without a launcher, Open MPI would spawn a daemon that nothing needs. Without the daemon
 * all such processes of a user share one session folder, which one may remove while another is
 * creating it, so each gets its own.
 */
void launch_prepare_mpi(void)
{
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("SLURM_STEP_ID") ||
        getenv("ALPS_APP_PE"))
        return;
    const char *folder = getenv("TMPDIR");
    setenv("OMPI_MCA_orte_top_session_dir",
           path_printf("%s/ompi.%ld.%ld", folder && *folder ? folder : "/tmp", (long)getuid(),
                       (long)getpid())
               .text,
           0);
}

bool launch_check_copies(int ranks, struct error *error)
{
    const char *variable = ranks == 1 ? sign_of_several() : NULL;
    if (!variable)
        return true;
    if (strcmp(variable, "SLURM_STEP_NUM_TASKS") == 0)
        return fail_input(
            error,
            "srun started %ld separate copies, not ranks: its plug-in does not suit "
            "the MPI of this build. Try 'srun --mpi=pmix' or '--mpi=pmi2', or mpirun; "
            "for copies that are meant to be separate, unset %s",
            number_in(variable), variable);
    return fail_input(
        error,
        "the launcher started %.12s separate copies, not ranks: it belongs to another "
        "MPI than this build. Use the launcher of that MPI, or for copies that are "
        "meant to be separate, unset %s",
        has_mpirun() ? getenv(variable) : "several", variable);
}

bool launch_is_under_launcher(void)
{
    return has_mpirun() || sign_of_several();
}

/* Both kinds of mpirun make each process that they start the leader of a process group. */
bool launch_is_mpirun_rank(void)
{
    return has_mpirun() && sign_of_several() && getpgrp() == getpid() &&
           number_in("SLURM_TASK_PID") != getpid() && !getenv("SLURM_PTY_PORT");
}
