/* Starting this program under mpirun, srun or aprun. */
#ifndef SRC_CLI_BENCH_LAUNCHER_H
#define SRC_CLI_BENCH_LAUNCHER_H

#include "base/error.h"
#include "src/util/memory.h"

/* The words of a command, which it owns. No shell ever reads them. */
typedef LIST(char *) word_list;

void words_add(word_list *words, const char *format, ...) __attribute__((format(printf, 2, 3)));
void words_free(word_list *words);

/* For a user to paste into a shell. To be freed. */
char *words_quoted(const word_list *words);

struct launcher {
    word_list command; /* the launcher, and the user's own arguments to it */
    char *program;     /* this one */
    int cores, node_cores;
};

/* `given` may be NULL, and `cores` 0, to take them from the batch system or from this machine. */
bool launcher_find(struct launcher *launcher, const char *given, int cores, struct error *error);
void launcher_free(struct launcher *launcher);

/* The command up to and including the program. */
word_list launcher_command(const struct launcher *launcher, int ranks, int threads);

/* Runs a command with all its output in the file `log`. Returns its exit status, or -1. */
int launcher_run(word_list *words, const char *log);

#endif
