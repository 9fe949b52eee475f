/* The scenarios of what a host's process keeps: its signals, threads, environment and variables. */
#include "host.h"

#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

struct snapshot {
    void (*handlers[NSIG])(int);
    cpu_set_t masks[2];
    int is_dynamic, max_threads;
    uint64_t environment;
};

static struct snapshot take_snapshot(void)
{
    struct snapshot now = {.is_dynamic = omp_get_dynamic(), .max_threads = omp_get_max_threads()};
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action = {0};
        sigaction(number, NULL, &action);
        now.handlers[number] = action.sa_handler;
    }
    omp_set_dynamic(0);
#pragma omp parallel num_threads(2)
    sched_getaffinity(0, sizeof *now.masks, &now.masks[omp_get_thread_num()]);
    omp_set_dynamic(now.is_dynamic);
    for (char **entry = environ; *entry; entry++) {
        uint64_t hash = 0;
        for (const char *next = *entry; *next; next++)
            hash = hash * 257 + (uint8_t)*next;
        now.environment += hash;
    }
    return now;
}

static void check_unchanged(const struct snapshot *found)
{
    const struct snapshot now = take_snapshot();
    CHECK(memcmp(now.handlers, found->handlers, sizeof now.handlers) == 0);
    CHECK(CPU_EQUAL(&now.masks[0], &found->masks[0]) && CPU_EQUAL(&now.masks[1], &found->masks[1]));
    CHECK(now.is_dynamic == found->is_dynamic && now.max_threads == found->max_threads);
    CHECK(now.environment == found->environment);
}

static void ignore(int number)
{
    (void)number;
}

/* The second thread takes the first processor, which is neither the whole set nor its place. */
static struct snapshot customize_process(void)
{
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = ignore}, NULL);
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = ignore}, NULL);
#pragma omp parallel num_threads(2)
    if (omp_get_thread_num() == 1) {
        cpu_set_t mask;
        sched_getaffinity(0, sizeof mask, &mask);
        for (int cpu = CPU_SETSIZE - 1; CPU_COUNT(&mask) > 1; cpu--)
            CPU_CLR(cpu, &mask);
        sched_setaffinity(0, sizeof mask, &mask);
    }
    omp_set_num_threads(5);
    return take_snapshot();
}

void process_is_left_alone(void)
{
    struct snapshot found = customize_process();
    struct ebb_simulation *simulations[] = {ebb_create(&ring), ebb_stencil_create(&wave)};
    for (int i = 0; i < 2; i++) {
        configured(simulations[i], SETTINGS(.threads = 2, .output = "out", .catch_signals = true));
        check_unchanged(&found);
        omp_set_dynamic(found.is_dynamic = 1);
        CHECK(ebb_run_until(simulations[i], 9) == EBB_OK);
        check_unchanged(&found);
        checksum_at_end(simulations[i]);
        check_unchanged(&found);
    }
}

void calls_from_parallel_regions(void)
{
    const uint64_t of_ring = ring_checksum(NULL),
                   of_wave = checksum_at_end(ebb_stencil_create(&wave));
    struct ebb_simulation *outside = configured(ebb_create(&ring), SETTINGS(.threads = 2));
    omp_set_max_active_levels(1);
#pragma omp parallel num_threads(2)
    {
        const bool is_first = omp_get_thread_num() == 0;
        struct ebb_simulation *inside = configured(
            is_first ? ebb_create(&ring) : ebb_stencil_create(&wave), SETTINGS(.threads = 3));
        const struct ebb_results *results = ebb_read_results(inside);
        CHECK(results->threads == 1 && results->warning_count == 1);
        CHECK(strstr(results->warnings[0], "only 1 of 3 threads") != NULL);
        CHECK(checksum_at_end(inside) == (is_first ? of_ring : of_wave));
        if (is_first)
            check_error(outside, ebb_run(outside), EBB_MISUSE, "only 1 of");
    }
    CHECK(checksum_at_end(outside) == of_ring);
}

/* The test reads the last profile. PAPI has seen its threads and its counter before. */
void profiles(void)
{
    const struct ebb_settings settings = {.threads = 2,
                                          .sync = "conservative",
                                          .output = "out",
                                          .counters = "sde:::ebbwave::processed"};
    for (int i = 0; i < 2; i++) {
        struct ebb_simulation *first = configured(ebb_create(&ring), &settings),
                              *second = ebb_create(&ring);
        check_error(second, ebb_configure(second, SETTINGS(.profile = true)), EBB_BAD_INPUT,
                    "another simulation has a profile");
        ebb_destroy(second);
        CHECK(ebb_run_until(first, 9) == EBB_OK);
        checksum_at_end(first);
    }
}

/* The test compares the folders' summaries. A command line here does not end with NULL. */
void main_twice(void)
{
    const struct snapshot found = customize_process();
    char *larger[] = {"ring", "--quiet", "-o", "larger", "--size", "20", "--threads=2"},
         *usual[] = {"ring", "--quiet", "-o", "usual", "--threads=2"},
         *assigned[] = {"ring", "--quiet", "-o", "assigned", "--threads=2"},
         *stencil[] = {"wave", "--quiet", "--threads=2"}, *wrong[] = {"ring", "-o", "x", "--size"};
    CHECK(ebb_main(&ring, 7, larger) == 0 && ring_size == 20);
    check_unchanged(&found);
    CHECK(ebb_main(&ring, 5, usual) == 0 && ring_size == RING_SIZE);
    ring_size = 16;
    CHECK(ebb_main(&ring, 5, assigned) == 0 && ebb_stencil_main(&wave, 3, stencil) == 0);
    CHECK(ebb_main(&ring, 4, wrong) == EBB_BAD_INPUT);
    check_unchanged(&found);
}
