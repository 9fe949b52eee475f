/*
 * Builds commands as lists of words and starts them with posix_spawnp(), so no shell ever reads
 * them. Each launcher gets its own options for the number of threads and for binding.
 */
#include "src/cli/bench/launcher.h"

#include "base/files.h"
#include "base/numbers.h"
#include "numa/topology.h"
#include "src/util/input/file.h"
#include "src/util/input/values.h"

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

/* Runs a command with no input and all its output in `output`. Returns its exit status, or -1. */
static int spawn(char *const *words, int output)
{
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    pid_t child = 0;
    int status = 0;
    const bool ran = posix_spawnp(&child, words[0], &files, NULL, words, environ) == 0 &&
                     waitpid(child, &status, 0) == child;
    posix_spawn_file_actions_destroy(&files);
    return ran && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* Every MPI calls its launcher mpirun or mpiexec, so only its version tells them apart. */
static enum launcher_kind find_kind(char *program)
{
    if (strcmp(path_name(program), "srun") == 0)
        return LAUNCHER_SRUN;
    if (strcmp(path_name(program), "aprun") == 0)
        return LAUNCHER_APRUN;
    char version[1024] = "";
    FILE *output = tmpfile();
    if (output) {
        spawn((char *[]){program, "--version", NULL}, fileno(output));
        if (pread(fileno(output), version, sizeof version - 1, 0) < 0)
            *version = '\0';
        fclose(output);
    }
    if (strstr(version, "Open MPI") || strstr(version, "OpenRTE"))
        return LAUNCHER_OPEN_MPI;
    return strstr(version, "HYDRA") || strstr(version, "Intel(R) MPI") ? LAUNCHER_HYDRA
                                                                       : LAUNCHER_OTHER;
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

    launcher->kind = find_kind(launcher->command.items[0]);
    topology_leave_openmp_place();
    struct topology topology;
    topology_read(&topology);
    const bool follows_slurm = launcher->kind != LAUNCHER_APRUN && launcher->kind != LAUNCHER_OTHER;
    launcher->node_cores = follows_slurm
                               ? count_from_environment("SLURM_CPUS_ON_NODE", topology.cpu_count)
                               : topology.cpu_count;
    const int nodes = follows_slurm ? count_from_environment("SLURM_JOB_NUM_NODES", 1) : 1;
    launcher->cores = cores ? cores : launcher->node_cores * nodes;
    launcher->node_cores = min_int(launcher->node_cores, launcher->cores);
    return true;
}

void launcher_free(struct launcher *launcher)
{
    text_list_free(&launcher->command);
    free(launcher->program);
}

/* Tells whether the user gave the launcher an option that starts like one of these. */
static bool has_option(const struct launcher *launcher, const char *const *names)
{
    for (size_t i = 1; i < launcher->command.count; i++) {
        const char *word = launcher->command.items[i];
        for (const char *const *name = names; *word == '-' && *name; name++)
            if (strncmp(word + strspn(word, "-"), *name, strlen(*name)) == 0)
                return true;
    }
    return false;
}

static void add_words(text_list *words, const char *const *more)
{
    for (; *more; more++)
        text_list_add(words, "%s", *more);
}

/*
 * mpirun spreads the ranks evenly over the nodes, with consecutive ranks together, and the ranks of
 * a node divide its cores among themselves. mpirun's own binding would not do for every mix: Open
 * MPI 5 refuses a PE=n that spans two sockets. It also refuses an option that is given twice.
 */
static void add_mpirun_options(const struct launcher *launcher, int ranks, int threads,
                               text_list *words)
{
    const bool is_mapped =
        has_option(launcher, WORDS("map-by", "N", "npernode", "npersocket", "pernode", "bynode",
                                   "byslot", "rankfile", "rf", "ppn", "perhost"));
    if (launcher->kind == LAUNCHER_OPEN_MPI && !is_mapped) {
        add_words(words, WORDS("--map-by", "node"));
        if (!has_option(launcher, WORDS("rank-by")))
            add_words(words, WORDS("--rank-by", "slot"));
    }
    /* A slot is a core or a task of the batch job, and a mix may have more ranks than either. */
    if (launcher->kind == LAUNCHER_OPEN_MPI &&
        !has_option(launcher, WORDS("oversubscribe", "nooversubscribe")))
        add_words(words, WORDS("--oversubscribe"));
    if (launcher->kind == LAUNCHER_HYDRA && !is_mapped) {
        const int nodes = divide_up(launcher->cores, launcher->node_cores);
        add_words(words, WORDS("-ppn"));
        text_list_add(words, "%d",
                      min_int(divide_up(ranks, nodes), max_int(launcher->node_cores / threads, 1)));
    }
    bool is_bound = has_option(launcher, WORDS("bind-to", "rankfile", "rf"));
    for (size_t i = 1; i < launcher->command.count; i++)
        is_bound |= strcasestr(launcher->command.items[i], ":PE=") != NULL;
    if (!is_bound)
        add_words(words, WORDS("--bind-to", "none"));
}

text_list launcher_command(const struct launcher *launcher, int ranks, int threads)
{
    assert(ranks > 0 && threads > 0);
    text_list words = {0};
    for (size_t i = 0; i < launcher->command.count; i++)
        text_list_add(&words, "%s", launcher->command.items[i]);
    text_list_add(&words, "-n");
    text_list_add(&words, "%d", ranks);
    if (launcher->kind == LAUNCHER_SRUN) {
        text_list_add(&words, "--cpus-per-task=%d", threads);
        text_list_add(&words, "--cpu-bind=cores");
        if ((int64_t)ranks * threads > launcher->cores)
            text_list_add(&words, "--overcommit");
    } else if (launcher->kind == LAUNCHER_APRUN) {
        text_list_add(&words, "-d");
        text_list_add(&words, "%d", threads);
        add_words(&words, WORDS("-cc", "depth"));
    } else {
        add_mpirun_options(launcher, ranks, threads, &words);
    }
    text_list_add(&words, "%s", launcher->program);
    return words;
}

int launcher_run(text_list *words, const char *log)
{
    assert(words->count > 0);
    const int output = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (output < 0)
        return -1;

    /* This stands for --oversubscribe where a script hides that the launcher is Open MPI's. */
    setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 0);
    LIST_ADD(words, NULL);
    words->count--;
    const int status = spawn(words->items, output);
    close(output);
    return status;
}
