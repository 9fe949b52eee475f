/*
 * Builds commands as lists of words and starts them with posix_spawnp(), so no shell ever reads
 * them. Each launcher gets its own options for the number of threads and for binding.
 */
#include "src/cli/bench/launcher.h"

#include "base/files.h"
#include "base/numbers.h"
#include "numa/topology.h"
#include "src/util/input/file.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

char *shell_quote(const text_list *words)
{
    static const char safe[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,";
    char *line = NULL;
    size_t length = 0;
    FILE *out = allocated(open_memstream(&line, &length));
    for (size_t i = 0; i < words->count; i++) {
        const char *word = words->items[i], *quote = !*word || word[strspn(word, safe)] ? "'" : "";
        fprintf(out, "%s%s", i ? " " : "", quote);
        for (; *word; word++)
            fputs(*word == '\'' ? "'\\''" : (const char[]){*word, 0}, out);
        fputs(quote, out);
    }
    fclose(out);
    return allocated(line);
}

static bool can_run(const char *name)
{
    if (strchr(name, '/'))
        return access(name, X_OK) == 0;
    bool found = false;
    for (const char *rest = getenv("PATH"); rest && !found;) {
        const size_t length = strcspn(rest, ":");
        found = access(path_printf("%.*s%s%s", (int)length, rest, length ? "/" : "", name).text,
                       X_OK) == 0;
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    return found;
}

static bool launcher_is(const struct launcher *launcher, const char *name)
{
    return strcmp(path_name(launcher->command.items[0]), name) == 0;
}

static int count_from_environment(const char *variable, int fallback)
{
    const char *text = getenv(variable);
    const long number = text ? strtol(text, NULL, 10) : 0;
    return number > 0 && number < 1 << 15 ? (int)number : fallback;
}

bool launcher_find(struct launcher *launcher, const char *given, int cores, struct error *error)
{
    *launcher = (struct launcher){.program = realpath("/proc/self/exe", NULL)};
    const char *rest = given                    ? given
                       : getenv("SLURM_JOB_ID") ? "srun"
                       : can_run("aprun")       ? "aprun"
                                                : "mpirun";
    for (size_t length; (length = strcspn(rest += strspn(rest, " "), " ")) > 0; rest += length)
        text_list_add(&launcher->command, "%.*s", (int)length, rest);
    if (launcher->command.count == 0 || !can_run(launcher->command.items[0]))
        return fail_input(error, "cannot find the launcher '%.200s'; name one with --launcher",
                          launcher->command.count ? launcher->command.items[0] : "");
    if (!launcher->program)
        return fail_system(error, "cannot find this program's own file: %s", strerror(errno));

    struct topology topology;
    topology_read(&topology);
    const bool is_slurm = launcher_is(launcher, "srun");
    launcher->node_cores = is_slurm
                               ? count_from_environment("SLURM_CPUS_ON_NODE", topology.cpu_count)
                               : topology.cpu_count;
    launcher->cores = cores ? cores
                            : launcher->node_cores *
                                  (is_slurm ? count_from_environment("SLURM_JOB_NUM_NODES", 1) : 1);
    launcher->node_cores = min_int(launcher->node_cores, launcher->cores);
    return true;
}

void launcher_free(struct launcher *launcher)
{
    text_list_free(&launcher->command);
    free(launcher->program);
}

/* Under mpirun, ranks that are not bound divide the node's cores among themselves. */
text_list launcher_command(const struct launcher *launcher, int ranks, int threads)
{
    assert(ranks > 0 && threads > 0);
    text_list words = {0};
    for (size_t i = 0; i < launcher->command.count; i++)
        text_list_add(&words, "%s", launcher->command.items[i]);
    text_list_add(&words, "-n");
    text_list_add(&words, "%d", ranks);
    if (launcher_is(launcher, "srun")) {
        text_list_add(&words, "--cpus-per-task=%d", threads);
        text_list_add(&words, "--cpu-bind=cores");
        if ((int64_t)ranks * threads > launcher->cores)
            text_list_add(&words, "--overcommit");
    } else if (launcher_is(launcher, "aprun")) {
        text_list_add(&words, "-d");
        text_list_add(&words, "%d", threads);
        text_list_add(&words, "-cc");
        text_list_add(&words, "depth");
    } else {
        text_list_add(&words, "--bind-to");
        text_list_add(&words, "none");
    }
    text_list_add(&words, "%s", launcher->program);
    return words;
}

int launcher_run(text_list *words, const char *log)
{
    assert(words->count > 0);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     0666);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);

    /*
     * Otherwise Open MPI would refuse a rank on each hardware thread, and any oversubscribed mix.
     */
    setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 0);
    LIST_ADD(words, NULL);
    words->count--;
    pid_t child = 0;
    int status = 0;
    const bool ran =
        posix_spawnp(&child, words->items[0], &files, NULL, words->items, environ) == 0 &&
        waitpid(child, &status, 0) == child;
    posix_spawn_file_actions_destroy(&files);
    return ran && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
