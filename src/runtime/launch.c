/*
 * Open MPI's mpirun sets OMPI_COMM_WORLD_SIZE, and MPICH's sets PMI_SIZE. srun sets
 * SLURM_STEP_NUM_TASKS, which a batch script does not have, however many tasks its job has. aprun
 * sets only each process's number, ALPS_APP_PE.
 */
#include "src/runtime/launch.h"

#include "base/files.h"
#include "src/util/memory.h"
#include "sync/transport/transport.h"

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
 * creating it, so each gets its own. It would also load the libraries of all networks, and some of
 * those sleep for a tenth of a second when they are loaded.
 */
static void prepare_open_mpi(void)
{
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (has_mpirun() || getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("SLURM_STEP_ID") ||
        getenv("ALPS_APP_PE"))
        return;
    const char *folder = getenv("TMPDIR");
    setenv("OMPI_MCA_orte_top_session_dir",
           path_printf("%s/ompi.%ld.%ld", folder && *folder ? folder : "/tmp", (long)getuid(),
                       (long)getpid())
               .text,
           0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
}

/* Returns the name of each variable, followed by its value. */
static text_list copy_environment(void)
{
    text_list copy = {0};
    for (char **entry = environ; entry && *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (!equals)
            continue;
        text_list_add(&copy, "%.*s", (int)(equals - *entry), *entry);
        text_list_add(&copy, "%s", equals + 1);
    }
    return copy;
}

static void restore_environment(const text_list *found)
{
    text_list now = copy_environment();
    for (size_t i = 0; i < now.count; i += 2) {
        size_t j = 0;
        while (j < found->count && strcmp(found->items[j], now.items[i]) != 0)
            j += 2;
        if (j == found->count)
            unsetenv(now.items[i]);
    }
    for (size_t i = 0; i < found->count; i += 2) {
        const char *value = getenv(found->items[i]);
        if (!value || strcmp(value, found->items[i + 1]) != 0)
            setenv(found->items[i], found->items[i + 1], 1);
    }
    text_list_free(&now);
}

/* MPI sets variables of its own too, which would mislead an MPI program that the host starts. */
bool launch_start_mpi(struct error *error)
{
    if (transport_stage() != TRANSPORT_UNSTARTED)
        return true;
    text_list found = copy_environment();
    prepare_open_mpi();
    const bool ok = transport_start_mpi(error);
    restore_environment(&found);
    text_list_free(&found);
    return ok;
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
