/*
 * Tests the binding of threads on the machine that runs the tests, also where the launcher or the
 * system restricts it.
 */
#include "numa/masks.h"
#include "numa/team.h"
#include "tests/support/program.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <omp.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

PROGRAM_SUITE(team);

static const char scene[] =
    "lattice: {size: [20, 20, 20], steps: 20}\nsources: [{at: [1, 2, 3]}]\n";

static int own_cpu_count(void)
{
    cpu_set_t set;
    return sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : -1;
}

Test(team, threads_take_their_affinities_and_leave_them)
{
    struct topology topology;
    topology_read(&topology);
    const int threads = topology.cpu_count;
    struct team *team = team_create(&topology, (struct sharing){0, 1}, threads);
    if (!team->binds)
        cr_skip_test("the OpenMP runtime binds the threads");
    team_bind(team);
    int pinned = 0, unpinned = 0;
#pragma omp parallel num_threads(threads) reduction(+ : pinned)
    pinned += own_cpu_count() == 1 && sched_getcpu() == team->affinities[omp_get_thread_num()].cpu;
    team_unbind(team);
#pragma omp parallel num_threads(threads) reduction(+ : unpinned)
    unpinned += own_cpu_count() == threads;
    cr_assert(pinned == threads && unpinned == threads, "%d and %d of %d", pinned, unpinned,
              threads);
    team_destroy(team);
}

Test(team, a_launchers_one_core_is_respected_and_sharing_it_is_a_warning)
{
    write_file("scene.yaml", scene);
    const char *run = text("taskset -c %d %s run scene.yaml -o out", sched_getcpu(), launcher(0));
    cr_assert_eq(shell(text("env -u OMP_NUM_THREADS %s", run)), 0);
    cr_assert(summary_number("threads") == 1 && summary_number("warnings") == 0);
    cr_assert_eq(shell(text("%s --threads 2", run)), 0);
    expect_in_file("out/summary.json", "threads share cores, up to 2 on each");
    cr_assert_eq(shell(text("OMP_PROC_BIND=true %s --threads 3", run)), 0);
    expect_in_file("out/summary.json", "threads share cores, up to 3 on each");
}

/* Each hexadecimal digit is the mask of one thread on a machine of four processors. */
static double threads_per_cpu(const char *digits, int own)
{
    cpu_set_t masks[8];
    const int count = (int)strlen(digits);
    for (int i = 0; i < count; i++) {
        CPU_ZERO(&masks[i]);
        for (int cpu = 0; cpu < 4; cpu++)
            if (strtol((char[]){digits[i], 0}, NULL, 16) >> cpu & 1)
                CPU_SET(cpu, &masks[i]);
    }
    const struct cpu_demand demand = masks_highest_demand(masks, own, masks, count);
    return (double)demand.threads / demand.cpus;
}

Test(team, masks_are_oversubscribed_only_if_no_schedule_gives_each_thread_a_processor)
{
    expect_near(threads_per_cpu("1248", 2), 1, 0);
    expect_near(threads_per_cpu("ff00", 2), 0.5, 0);
    expect_near(threads_per_cpu("13ff", 4), 1, 0);
    expect_near(threads_per_cpu("111f", 3), 3, 0);
    expect_near(threads_per_cpu("1212", 2), 2, 0);
    expect_near(threads_per_cpu("312c", 1), 1.5, 0);
    expect_near(threads_per_cpu("3366", 2), 4.0 / 3, 0);
}

static bool warns(const char *environment, int ranks, int threads)
{
    cr_assert_eq(
        shell(text("env -u OMP_PLACES -u OMP_PROC_BIND %s %s check scene.yaml --threads %d",
                   environment, launcher(ranks), threads)),
        0);
    return strstr(read_file("log"), "up to 2 on each, where the OpenMP runtime has bound them");
}

Test(team, threads_that_openmp_binds_to_one_core_get_a_warning)
{
    if (own_cpu_count() < 2)
        cr_skip_test("this needs two processors");
    write_file("scene.yaml", scene);
    cr_expect(warns("OMP_PLACES=threads OMP_PROC_BIND=master", 0, 2));
    cr_expect(warns("OMP_PLACES=threads OMP_PROC_BIND=true", 2, 1));
    cr_expect(!warns("OMP_PLACES=threads OMP_PROC_BIND=true", 0, 2));
    cr_expect_null(strstr(read_file("log"), "warning"));
}

#define REFUSE(call)                                                                               \
    BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),                                               \
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM)

/* Some containers refuse these calls. The filter holds for this test's process and its children. */
Test(team, a_run_works_where_the_numa_calls_are_refused)
{
    run_scene(scene, "--threads 2");
    const char *checksum = summary_checksum();
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        REFUSE(SYS_mbind),
        REFUSE(SYS_get_mempolicy),
        REFUSE(SYS_set_mempolicy),
        REFUSE(SYS_sched_setaffinity),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog filter = {sizeof rules / sizeof *rules, rules};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) ||
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter))
        cr_skip_test("this system has no seccomp");
    cr_assert(syscall(SYS_get_mempolicy, NULL, NULL, 0, NULL, 0) < 0 && errno == EPERM);
    run_again(0, "--threads 2");
    cr_assert_str_eq(summary_checksum(), checksum);
}
