/*
 * Each rank starts through a small script that writes its process id to a file, so that a signal
 * reaches that rank and never any other process.
 */
#include "tests/support/background.h"

#include <glob.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static bool has_ended(struct background run)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)run.job, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
}

void background_await(struct background run, const char *pattern)
{
    glob_t found;
    for (; !has_ended(run) && glob(pattern, 0, NULL, &found) != 0; usleep(200))
        globfree(&found);
}

struct background background_start(int ranks, const char *command)
{
    write_file("rank.sh",
               text("echo $$ >pid.${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}\nexec %s\n", command));
    unlink("out/.lock"); /* as left by a run that was killed */
    const char *line = text("exec %s sh rank.sh >background.log 2>&1 </dev/null",
                            ranks ? text("%s -n %d", mpirun(), ranks) : "");
    char *arguments[] = {"timeout", "-k", "5", "100", "sh", "-c", (char *)line, NULL};
    struct background run = {0};
    cr_assert_eq(posix_spawnp(&run.job, arguments[0], NULL, NULL, arguments, environ), 0);
    background_await(run, "out/.lock");
    return run;
}

void background_signal(struct background run, int rank, int number)
{
    const long id = strtol(read_file(text("pid.%d", rank)), NULL, 10);
    if (id > 1 && !has_ended(run))
        kill((pid_t)id, number);
}

int background_end(struct background run)
{
    int status = 0;
    cr_assert_eq(waitpid(run.job, &status, 0), run.job);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void background_stop_at(int ranks, const char *command, const char *pattern, int number)
{
    const struct background run = background_start(ranks, command);
    if (pattern)
        background_await(run, pattern);
    background_signal(run, ranks ? ranks - 1 : 0, number);
    cr_assert_eq(background_end(run), 75, "%s\n%s", command, read_file("background.log"));
    expect_in_file("background.log", "run it again with --resume");
}
