/*
 * The figures, tables and advice of a profile, from made-up measurements whose right answers can be
 * worked out by hand. profile_test.c covers the measuring itself.
 */
#include "src/runtime/profile/profile_report.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(profile_figures);

/* Two ranks of two threads run for 10 s each. They compute for 2, 4, 6 and 8 s, and wait otherwise.
 */
static void make_up_threads(struct stopwatch watches[4])
{
    for (int i = 0; i < 4; i++) {
        watches[i].result = (struct thread_profile){
            .rank = i / 2,
            .thread = i % 2,
            .wall_s = 10,
            .phase_s = {[PHASE_COMPUTE] = 2 + 2 * i,
                        [PHASE_SYNCHRONIZATION] = 7 - 2 * i,
                        [PHASE_ROLLBACK] = 1},
            .counts = {[PHASE_COMPUTE] = {100, 7}, [PHASE_ROLLBACK] = {10, 0}},
            .lag_sum = 6 * i,
            .lag_samples = i,
            .lag_max = i == 1 ? 11 : 7};
    }
}

Test(profile_figures, they_follow_from_the_threads_times_in_every_form)
{
    static struct stopwatch watches[4];
    make_up_threads(watches);
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0); /* so that MPI starts no daemon */
    struct profile profile = {
        4, {.count = 2, .names = {"CYCLES", "sde:::ebbwave::rounds"}}, watches};
    struct team team = {.threads = 4, .cpus = 4};
    struct engine engine = {
        .transport = transport_open(&(struct error){0}),
        .team = &team,
        .profile = &profile,
        .runs_events = true, /* so that no bandwidth is measured */
        .totals = {.counts = {[COUNT_UPDATES] = 6000000000, [COUNT_UPDATES_REVERSED] = 2000000000},
                   .step_seconds = 10}};
    struct profile_report report;
    profile_report_gather(&report, &engine, &(struct notes){0});
    engine.runs_events = false;
    team.threads = 2;
    report.bandwidth_bytes_per_s = 24e9;
    report.bandwidth_limit_updates_per_s = 2e9;
    FILE *out = fopen("printed", "w"), *page = fopen("page", "w");
    profile_report_print(out, &report);
    profile_sections_write(page, &report);
    cr_assert(fclose(out) == 0 && fclose(page) == 0 && shell("tr -s ' ' <printed") == 0);

    expect_in_file("log", "rank 1 thread 0 10.000 6.000 0.000 3.000 1.000 0.000\n");
    expect_in_file("log", "share 50.0% 0.0% 40.0% 10.0% 0.0%\n");
    expect_in_file("log", "CYCLES 400 0 0 40 0\nsde:::ebbwave::rounds 14 0 0 0 0\n");
    expect_in_file("log", "Imbalance 1.40 among ranks, 1.20 among a rank's threads");
    expect_in_file("log", "75.0% of the updates were kept");
    expect_in_file("log", "6.0 steps in the mean, 11 at most");
    expect_in_file(
        "log", "24 GB/s measured, enough for 2e+09 unblocked updates a second; the run made 6e+08");
    static const char *const tips[] = {">synchronization 3<", "mean 1.4<",     "mean 1.2<",
                                       ">kept 75<",           ">reversed 25<", ">steps 6<",
                                       "a second 0.6<",       "a second 2<",   "\"n\">400<"};
    for (size_t i = 0; i < sizeof tips / sizeof *tips; i++)
        expect_in_file("page", tips[i]);

    struct error error = {0};
    cr_assert(profile_files_write(&(struct result_folder){".", "."}, &report, &error));
    static const struct {
        const char *path;
        double value;
    } figures[] = {{"rank_imbalance", 1.4},
                   {"thread_imbalance", 1.2},
                   {"rollback_efficiency", 0.75},
                   {"mean_gvt_lag_steps", 6},
                   {"most_gvt_lag_steps", 11},
                   {"updates_per_second", 6e8},
                   {"threads.3.counters.CYCLES", 110},
                   {"threads.3.seconds.compute", 8}};
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        expect_near(json_number_at("profile.json", figures[i].path), figures[i].value, 1e-9);

    struct profile_report_row row;
    cr_assert(profile_report_row(&report, 3, 1, &row) && !profile_report_row(&report, 3, 2, &row));
    cr_expect(!strcmp(row.label, "rank 1") && row.wall_s == 10 && row.phase_s[PHASE_COMPUTE] == 7);
    profile_report_free(&report);
    transport_close(engine.transport);
}

/* All that is left out is as in a run that has nothing to improve. */
struct symptoms {
    const char *advice; /* a part of the only piece of advice */
    double rank_excess, thread_excess, waiting, messages, undone, rate;
    bool is_stepped, has_events, is_crowded, balances;
};

static void expect_advice(struct symptoms run)
{
    struct team team = {.threads = 2, .cpus = 2, .threads_on_cpus = run.is_crowded ? 3 : 2};
    const struct engine engine = {.team = &team,
                                  .mode = run.is_stepped ? SYNC_STEPPED : SYNC_AUTO,
                                  .runs_events = run.has_events,
                                  .balance = run.balances ? BALANCE_ON : BALANCE_OFF};
    struct profile_report report = {.engine = &engine,
                                    .shares = {[PHASE_COMPUTE] = 1 - run.waiting - run.messages,
                                               [PHASE_SYNCHRONIZATION] = run.waiting,
                                               [PHASE_COMMUNICATION] = run.messages},
                                    .rank_imbalance = 1 + run.rank_excess,
                                    .thread_imbalance = 1 + run.thread_excess,
                                    .rollback_efficiency = 1 - run.undone,
                                    .updates_per_s = 4e9 * run.rate,
                                    .bandwidth_limit_updates_per_s = run.rate > 0 ? 4e9 : NAN};
    profile_report_advise(&report);
    cr_expect(report.advice.count == 1 && strstr(report.advice.items[0], run.advice),
              "%zu piece(s), first \"%s\", for \"%s\"", report.advice.count, report.advice.items[0],
              run.advice);
    profile_report_free(&report);
}

Test(profile_figures, each_cost_gets_its_own_advice_once_it_is_noticeable)
{
    static const struct symptoms runs[] = {
        {"No single cost", .rank_excess = 0.14, .thread_excess = 0.14, .waiting = 0.3,
         .messages = 0.09, .undone = 0.04, .rate = 1},
        {"No single cost", .waiting = 0.05, .messages = 0.04, .is_stepped = true},
        {"3 threads share 2 core(s)", .is_crowded = true},
        {"rank computes 1.16 times as long as the mean. Try --balance on", .rank_excess = 0.16},
        {"look for a slow or shared node", .rank_excess = 0.16, .balances = true},
        {"thread computes 1.16 times", .thread_excess = 0.16},
        {"Barriers and messages take 12%", .waiting = 0.06, .messages = 0.06, .is_stepped = true},
        {"Barriers and messages take 20%", .messages = 0.2, .is_stepped = true},
        {"Threads wait 11%", .waiting = 0.11},
        {"Messages take 11%", .messages = 0.11},
        {"Only 94% of the updates were kept. Try --sync conservative", .undone = 0.06},
        {"Compute takes 91% of the time, at 0.70 times", .waiting = 0.09, .rate = 0.7},
        {"Compute takes 82%", .waiting = 0.09, .messages = 0.09, .rate = 0.7},
        {"Short columns", .rate = 0.7},
        {"The caches carry", .rate = 0.9},
        {"No single cost", .thread_excess = 0.14, .waiting = 0.19, .messages = 0.09, .undone = 0.09,
         .has_events = true},
        {"1.21 times as long as the mean. Try another --mapping", .rank_excess = 0.1,
         .thread_excess = 0.1, .has_events = true},
        {"Threads wait 21% of the time. Declare more lookahead", .waiting = 0.21,
         .has_events = true},
        {"Events between threads take 11%", .messages = 0.11, .has_events = true},
        {"Only 89% of the events", .undone = 0.11, .has_events = true},
    };
    for (size_t i = 0; i < sizeof runs / sizeof *runs; i++)
        expect_advice(runs[i]);
}

/* Five ranks have three threads each. Thread i computes for i seconds, and lags by as many steps.
 */
Test(profile_figures, rows_that_stand_for_several_threads_hold_whole_ranks)
{
    static struct thread_profile threads[15];
    for (int i = 0; i < 15; i++)
        threads[i] = (struct thread_profile){.rank = i / 3,
                                             .thread = i % 3,
                                             .phase_s = {[PHASE_COMPUTE] = i},
                                             .lag_sum = 2 * i,
                                             .lag_samples = 2};
    struct team team = {.threads = 3};
    const struct profile_report report = {.engine = &(struct engine){.team = &team},
                                          .threads = {threads, 15, 15}};
    static const struct {
        size_t max_rows, index;
        const char *label;
        double mean;
    } rows[] = {{15, 7, "rank 2 thread 1", 7},
                {14, 1, "rank 1", 4},
                {4, 1, "ranks 2 to 3", 8.5},
                {4, 2, "rank 4", 13}};
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        struct profile_report_row row;
        cr_assert(profile_report_row(&report, rows[i].max_rows, rows[i].index, &row));
        cr_expect_str_eq(row.label, rows[i].label);
        expect_near(row.phase_s[PHASE_COMPUTE], rows[i].mean, 1e-9);
        expect_near(row.mean_lag_steps, rows[i].mean, 1e-9);
    }
}
