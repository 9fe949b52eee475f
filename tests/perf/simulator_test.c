/*
 * Tests the simulators against closed forms and real runs. It also runs the schedulers on more
 * ranks than the other tests can start, and there any failure repeats exactly.
 */
#include "base/numbers.h"
#include "tests/support/program.h"

PROGRAM_SUITE(simulator);

/* Leaves the result where a real run leaves its summary. */
static void run_simulator(const char *name, const char *subject, const char *options)
{
    cr_assert_eq(shell(text("mkdir -p out && (timeout 100 '%s' '%s' %s >out/summary.json)",
                            test_program(text("../perf/simulation/%s", name)), subject, options)),
                 0, "%s %s: %s", subject, options, read_file("log"));
}

static void simulate(const char *scene, const char *options)
{
    run_simulator("simulator", scene, options);
}

static const char plate[] =
    "lattice: {size: [16, 8, 16], steps: 400}\nsources: [{at: [3, 1, 1]}]\n";

Test(simulator, time_follows_the_counted_work_and_the_network)
{
    write_file("scene.yaml", plate);
    simulate("scene.yaml", "--update 1e-9");
    cr_expect_float_eq(summary_number("seconds"), 16 * 8 * 16 * 400 * 1e-9, 1e-8);

    /* Each exchange costs a send, the latency and a receive, and the end of the run a few more. */
    static const int depths[] = {1, 4};
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        simulate("scene.yaml", text("--ranks 2 --grid 2x1x1 --noise --update 0 --bandwidth 1000GB "
                                    "--latency 100us --overhead 10us --halo-depth %d",
                                    depths[i]));
        const double exchanges = summary_number("seconds") / 120e-6 - 400.0 / depths[i];
        cr_expect(exchanges >= 0 && exchanges < 6, "%g too many", exchanges);
    }
}

Test(simulator, repeats_itself_exactly)
{
    write_file("scene.yaml", plate);
    static const char options[] = "--ranks 3 --threads 2 --sync optimistic --set lattice.steps=40";
    simulate("scene.yaml", options);
    const char *first = read_file("out/summary.json");
    cr_expect_gt(summary_number("rollbacks"), 0);
    simulate("scene.yaml", options);
    cr_expect_str_eq(read_file("out/summary.json"), first);
}

Test(simulator, many_ranks_and_threads_give_the_checksum_of_a_real_run)
{
    static const char *const cases[][2] = {
        {"cube", "--ranks 60 --grid 5x4x3 --halo-depth 7 --sync optimistic"},
        {"cube", "--ranks 27 --grid 3x3x3 --halo-depth 2 --sync mixed --rollback-memory 0"},
        {"sleepy", "--ranks 21 --grid 7x3x1 --halo-depth 8 --sync mixed"},
        {"sleepy", "--ranks 12 --balance cyclic --sync optimistic"},
        {"sleepy", "--threads 16"},
        {"columns", "--ranks 12 --halo-depth 3 --sync optimistic"},
        {"diffusion", "--ranks 6 --grid 2x3x1 --halo-depth 12 --sync optimistic --delay 100us "
                      "--balance off --rollback-memory 128kB"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *scene = source_file(text("tests/scenes/%s.yaml", cases[i][0]));
        if (i == 0 || strcmp(cases[i][0], cases[i - 1][0]) != 0)
            run_scene(read_file(scene), "--threads 1");
        const char *checksum = summary_checksum();
        simulate(scene, cases[i][1]);
        cr_expect_str_eq(summary_checksum(), checksum, "%s", cases[i][1]);
        cr_expect_eq(summary_number("halo_depth") > 1, strstr(cases[i][1], "halo-depth") != NULL);
    }
}

/* A table over all processes alone would add more than half. */
Test(simulator, a_rank_of_an_event_model_needs_no_more_memory_in_a_larger_job)
{
    static const char *const cases[][2] = {
        {"network", "null"}, {"tiles", "conservative"}, {"strips", "conservative"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *model = cases[i][0], *mode = cases[i][1];
        run_simulator("event_simulator", model, text("%s 9", mode));
        const double setup = summary_number("setup_bytes"), run = summary_number("run_bytes");
        run_simulator("event_simulator", model, text("%s 64", mode));
        cr_expect_lt(summary_number("setup_bytes"), 1.2 * setup, "%s", model);
        cr_expect_lt(summary_number("run_bytes"), 1.2 * run, "%s", model);
        cr_expect_eq(summary_number("migrations") > 0, strcmp(model, "strips") == 0);
        const char *checksum = summary_checksum();
        run_simulator("event_simulator", model, "sequential 1 64");
        cr_expect_str_eq(summary_checksum(), checksum, "%s", model);
    }
}

Test(simulator, a_mapping_that_changes_its_answers_gives_the_sequential_checksum)
{
    run_simulator("event_simulator", "dealt", "sequential 1 7");
    const char *checksum = summary_checksum();
    run_simulator("event_simulator", "dealt", "optimistic 7");
    cr_expect_str_eq(summary_checksum(), checksum);
}
