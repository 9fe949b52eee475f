/* Starting this program under mpirun, srun or aprun. */
#ifndef SRC_CLI_BENCH_LAUNCHER_H
#define SRC_CLI_BENCH_LAUNCHER_H

#include "base/error.h"
#include "src/util/memory.h"

/* For a user to paste into a shell. To be freed. */
char *shell_quote(const text_list *words);

struct launcher {
    text_list command; /* the launcher, and the user's own arguments to it */
    char *program;     /* this one */
    int cores, node_cores;
};

/* `given` may be NULL, and `cores` 0, to take them from the batch system or from this machine. */
bool launcher_find(struct launcher *launcher, const char *given, int cores, struct error *error);
void launcher_free(struct launcher *launcher);

/* The command up to and including the program. */
text_list launcher_command(const struct launcher *launcher, int ranks, int threads);

/* Runs a command with all its output in the file `log`. Returns its exit status, or -1. */
int launcher_run(text_list *words, const char *log);

#endif
