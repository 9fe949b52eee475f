/*
 * Finds the MPI launcher (mpirun, srun or aprun) and the cores that it can use, and starts a
 * program under it.
 */
#ifndef SRC_CLI_BENCH_LAUNCHER_H
#define SRC_CLI_BENCH_LAUNCHER_H

#include "base/error.h"
#include "src/util/memory.h"

/* Joins the words into a line that a user can paste into a shell. The caller frees it. */
char *shell_quote(const text_list *words);

enum launcher_kind {
    LAUNCHER_OTHER,
    LAUNCHER_OPEN_MPI,
    LAUNCHER_HYDRA, /* the mpirun of MPICH, and of the MPIs that derive from it */
    LAUNCHER_SRUN,
    LAUNCHER_APRUN,
};

struct launcher {
    enum launcher_kind kind;
    text_list command; /* the launcher, and the user's own arguments to it */
    char *program;     /* the program to start, by default this one */
    int cores, node_cores;
};

/*
 * Finds the launcher and the cores. If `given` is NULL or `cores` is 0, that comes from the batch
 * system or from this machine.
 */
bool launcher_find(struct launcher *launcher, const char *given, int cores, struct error *error);
void launcher_free(struct launcher *launcher);

/* Returns the words of a command, up to and including the program. */
text_list launcher_command(const struct launcher *launcher, int ranks, int threads);

/* Runs a command with all its output in the file `log`. Returns its exit status, or -1. */
int launcher_run(text_list *words, const char *log);

#endif
