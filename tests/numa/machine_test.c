/* What the process learns about its node, against what the test itself does and limits. */
#include "numa/control_group.h"
#include "numa/machine.h"
#include "numa/pool.h"
#include "numa/team.h"
#include "tests/support/program.h"

#include <sched.h>
#include <stdio.h>
#include <sys/resource.h>

PROGRAM_SUITE(machine);

static double proc_bytes(const char *path, const char *key)
{
    cr_assert_eq(shell(text("cat %s", path)), 0);
    return 1024 * number_after(read_file("log"), key);
}

Test(machine, memory_is_in_bytes_and_a_resource_limit_holds_for_each_process)
{
    const double total = proc_bytes("/proc/meminfo", "MemTotal:");
    cr_expect((double)machine_memory_bytes(1) <= total && machine_memory_bytes(1) > 800e6);
    cr_expect(machine_core_cache_bytes() >= 32 << 10 &&
              machine_shared_cache_bytes() >= machine_core_cache_bytes());
    const uint64_t node = machine_memory_bytes(1);
    for (int i = 0; i < 2; i++) {
        const int resource = i ? RLIMIT_DATA : RLIMIT_AS;
        struct rlimit before;
        cr_assert_eq(getrlimit(resource, &before), 0);
        cr_assert_eq(setrlimit(resource, &(struct rlimit){400000000, before.rlim_max}), 0);
        const uint64_t one = machine_memory_bytes(1), two = machine_memory_bytes(2),
                       many = machine_memory_bytes(1000000);
        cr_assert_eq(setrlimit(resource, &before), 0);
        cr_expect(one == 400000000 && two == 800000000 && many == node);
    }
}

static void describe(const char *path, const char *content)
{
    cr_assert_eq(shell(text("mkdir -p \"$(dirname '%s')\"", path)), 0);
    write_file(path, content);
}

Test(machine, version_1_of_control_groups_limits_the_own_group_and_its_ancestors)
{
    cr_expect_eq(control_group_memory_bytes("."), UINT64_MAX);
    describe("proc/self/cgroup", "5:cpuset:/other\n4:cpu,memory:/slurm/job_7/step_0\n0::/\n");
    describe("proc/self/mountinfo", "1 0 8:1 / / rw - ext4 /dev/sda1 rw\n"
                                    "2 1 0:2 / /set rw - cgroup cgroup rw,cpuset\n"
                                    "3 1 0:3 / /v1 rw shared:9 - cgroup cgroup rw,cpu,memory\n");
    describe("v1/memory.limit_in_bytes", "9223372036854771712\n");
    describe("v1/other/memory.limit_in_bytes", "1\n");
    describe("v1/slurm/job_7/step_0/memory.limit_in_bytes", "7000\n");
    cr_expect_eq(control_group_memory_bytes("."), 7000);
    describe("v1/slurm/job_7/memory.limit_in_bytes", "6000\n");
    cr_expect_eq(control_group_memory_bytes("."), 6000);

    /* A container sees its own group at the mount point, and no ancestor. */
    describe("proc/self/mountinfo", "3 1 0:3 /slurm/job_7 /my\\040job rw - cgroup none rw,memory\n"
                                    "4 1 0:3 /slurm/job /v1/other rw - cgroup none rw,memory\n");
    describe("my job/step_0/memory.limit_in_bytes", "5000\n");
    cr_expect_eq(control_group_memory_bytes("."), 5000);
    describe("my job/memory.stat", "cache 1\nhierarchical_memory_limit 4000\n");
    cr_expect_eq(control_group_memory_bytes("."), 4000);
}

Test(machine, version_2_of_control_groups_limits_by_the_lower_of_max_and_high)
{
    describe("proc/self/cgroup", "0::/job/task\n");
    describe("proc/self/mountinfo", "3 1 0:3 / /v2 rw - cgroup2 cgroup2 rw,nsdelegate\n");
    describe("v2/job/task/memory.max", "max\n");
    describe("v2/job/task/memory.high", "max\n");
    cr_expect_eq(control_group_memory_bytes("."), UINT64_MAX);
    describe("v2/job/memory.max", "7000\n");
    cr_expect_eq(control_group_memory_bytes("."), 7000);
    describe("v2/job/memory.high", "6000\n");
    cr_expect_eq(control_group_memory_bytes("."), 6000);
    describe("v2/memory.max", "5000\n");
    cr_expect_eq(control_group_memory_bytes("."), 5000);
}

Test(machine, the_peak_holds_a_large_block_after_it_is_freed)
{
    const size_t bytes = 100000001;
    const double before = (double)machine_peak_memory_bytes();
    struct pool *pool = pool_create(POOL_ANY_NODE);
    char *block = pool_alloc_large(pool, bytes);
    cr_assert_eq((uintptr_t)block % (2 << 20), 0, "it starts on a huge page");
    memset(block, 1, bytes);
    pool_free_large(block, bytes);
    pool_destroy(pool);
    const double peak = (double)machine_peak_memory_bytes();
    cr_expect(peak > (double)bytes && peak < before + 1.1 * (double)bytes, "%g", peak);
}

Test(machine, the_topology_is_the_cpu_set_and_a_team_counts_all_that_share_it)
{
    cpu_set_t set;
    cr_assert_eq(sched_getaffinity(0, sizeof set, &set), 0);
    static struct topology all, other;
    topology_read(&all);
    cr_assert_eq(all.cpu_count, CPU_COUNT(&set));
    for (int i = 0; i < all.cpu_count; i++)
        cr_expect(CPU_ISSET(all.cpus[i].id, &set) && all.cpus[i].core <= all.cpus[i].id);
    cr_expect_eq(all.distance[0][0], 10);
    other = all;
    other.cpus[0].id += TOPOLOGY_MAX_CPUS;
    cr_expect_neq(topology_key(&other), topology_key(&all));

    const struct topology two_nodes = {
        4, {{0, 0, 0}, {1, 1, 0}, {2, 2, 1}, {3, 3, 1}}, {{10, 20}, {20, 10}}};
    struct team *team = team_create(&two_nodes, (struct sharing){0, 1}, 4),
                *shared = team_create(&two_nodes, (struct sharing){1, 2}, 3);
    if (team->binds) {
        cr_expect(team->nodes == 2 && team_pool(team, 0) == team_pool(team, 1) &&
                  team_pool(team, 1) != team_pool(team, 2));
        cr_expect_arr_eq(team_nearest(team, 2), ((int[]){2, 3, 1, 0}), 4 * sizeof(int));
        const struct team member = team_member(team, 3);
        cr_expect(member.threads == 1 && team_pool(&member, 0) == team_pool(team, 3));
        cr_expect(shared->nodes == 1 && shared->threads_on_cpus == 6 && shared->cpus == 4);
    }
    team_destroy(team);
    team_destroy(shared);
}

/* The sizes do not divide an arena, and together they fill more than one. */
Test(machine, blocks_of_any_size_start_on_a_cache_line_and_never_overlap)
{
    enum { BLOCKS = 120 };
    struct pool *pool = pool_create(POOL_ANY_NODE);
    unsigned char *blocks[BLOCKS];
    for (int i = 0; i < BLOCKS; i++) {
        const size_t bytes = 1 + 5003 * (size_t)i;
        blocks[i] = pool_alloc(pool, bytes);
        cr_assert((uintptr_t)blocks[i] % 64 == 0 && pool_of(blocks[i] + bytes - 1) == pool);
        blocks[i][0] = blocks[i][bytes - 1] = (unsigned char)i;
    }
    for (int i = 0; i < BLOCKS; i++)
        cr_assert(blocks[i][0] == i && blocks[i][5003 * (size_t)i] == i);
    pool_destroy(pool);
}
