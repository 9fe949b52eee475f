/*
 * Runs the example models and the tutorial as their users do. Every mode must give the sequential
 * checksum, the results must agree with theory, and a model's errors must be reported clearly.
 */
#include "base/numbers.h"
#include "tests/support/models.h"

#include <math.h>

PROGRAM_SUITE(models);

/*
 * Compares several modes with the sequential run. Delay injection makes sure that rollbacks occur.
 */
static void check_everywhere(const char *model, const char *size)
{
    static const struct {
        int ranks;
        const char *options;
    } mixes[] = {
        {0, "--check --queue splay"},
        {0, "--threads 3 --sync conservative --queue calendar"},
        {3, "--threads 2 --sync null --queue heap --mapping round-robin"},
        {2, "--threads 1 --sync optimistic --delay 0.0003 --mapping round-robin"},
        {2, "--threads 2 --sync mixed --delay 0.0003 --rollback periodic --cancel lazy --mapping "
            "round-robin"},
    };
    run_model(0, model, text("%s --sync sequential", size));
    const char *checksum = summary_checksum();
    const double committed = summary_number("committed");
    cr_assert_gt(committed, 1000);
    for (size_t i = 0; i < COUNT_OF(mixes); i++) {
        run_model(mixes[i].ranks, model, text("%s %s", size, mixes[i].options));
        cr_expect_str_eq(summary_checksum(), checksum, "%s %s", model, mixes[i].options);
        cr_expect_eq(summary_number("committed"), committed);
        cr_expect_eq(summary_number("rollbacks") > 0, strstr(mixes[i].options, "--delay") != NULL,
                     "%s %s", model, mixes[i].options);
        cr_expect_eq(summary_number("null_messages") > 0, strstr(mixes[i].options, "null") != NULL);
    }
    run_model(0, model, text("%s --seed 2", size));
    cr_expect_str_neq(summary_checksum(), checksum);
}

Test(models, each_example_commits_the_same_events_everywhere)
{
    check_everywhere("phold", "--lps 64 --population 4 --end 10");
    check_everywhere("traffic", "--side 6 --end 100");
    check_everywhere("multiplexer", "--multiplexers 3 --inputs 4 --end 400");
    check_everywhere("etlm", "--side 12 --height 3 --radios 2 --end 12");
}

Test(models, phold_has_its_rate_and_its_remote_share)
{
    run_model(0, "phold",
              "--lps 1000 --end 200 --lookahead 0 --mean 2 --remote 0.5 --threads 2 --json");
    expect_in_file("log", "\"committed\": ");
    cr_expect_float_eq(summary_number("committed"), 1e5, 1500);
    cr_expect_eq(model_total("events"), summary_number("committed"));
    cr_expect_float_eq(summary_number("remote_share"), 0.25, 0.01);
    cr_expect_eq(shell(model_command(0, "phold", "--lookahead 0 --sync conservative --threads 2")),
                 2);
    expect_in_file("log", "needs a lookahead above 0");
    cr_expect_eq(shell(model_command(2, "phold", "--populaton 2")), 2);
    expect_in_file("log", "did you mean --population?");
}

/*
 * The reference is the Markov chain of the queue's length after each departure, and Little's law.
 */
static void check_md1k(double load, int room)
{
    double arrivals[32] = {exp(-load)}, lengths[32] = {1}, sum = 1, mean = 0;
    for (int i = 1; i < room; i++)
        arrivals[i] = arrivals[i - 1] * load / i;
    for (int j = 0; j + 1 < room; j++) {
        lengths[j + 1] = lengths[j] - lengths[0] * arrivals[j];
        for (int i = 1; i <= j; i++)
            lengths[j + 1] -= lengths[i] * arrivals[j + 1 - i];
        lengths[j + 1] /= arrivals[0];
        sum += lengths[j + 1];
    }
    const double accepted = 1 / (lengths[0] / sum + load);
    for (int j = 0; j < room; j++)
        mean += j * lengths[j] / sum * accepted;
    const double delay = (mean + room * (1 - accepted)) / (load * accepted);
    run_model(0, "multiplexer", text("--load %g --buffer %d", load, room));
    cr_log_info("M/D/1/%d at %g: loss %.5f for %.5f, delay %.4f for %.4f", room, load,
                model_total("loss"), 1 - accepted, model_total("mean_delay"), delay);
    cr_expect_float_eq(model_total("loss"), 1 - accepted, 0.03 * (1 - accepted));
    cr_expect_float_eq(model_total("mean_delay"), delay, 0.01 * delay);
}

Test(models, the_multiplexer_agrees_with_queueing_theory)
{
    check_md1k(0.9, 8);
    check_md1k(0.6, 2);
}

Test(models, vehicles_are_parked_for_their_share_of_the_time)
{
    run_model(0, "traffic", "--side 10 --vehicles 5 --parking 30 --end 9000");
    cr_expect_float_eq(model_total("mean_parked"), 500 * 15 / 20.0, 1);
    cr_expect_float_eq(model_total("trips"), 500 * 9000 / 20.0, 1000);
}

/*
 * One radio stands far from the sides. Its six neighbours get 297 each, and only what they send
 * back passes the threshold.
 */
Test(models, etlm_follows_the_two_algorithms)
{
    run_model(0, "etlm", "--side 101 --height 3 --radios 1 --amplitude 1000 --threshold 200");
    cr_expect_eq(model_total("cells_reached"), 7);
    cr_expect_float_eq(model_total("displacement"),
                       900 + 6 * 0.9 * 297 + 6 * 0.9 * (297 - 0.33 * 0.9 * 297), 1e-6);
}

Test(models, a_small_budget_slows_a_run_and_a_model_that_cannot_fit_says_so)
{
    const char *options = "--lps 200 --end 3 --lookahead 0.01 --threads 1 --delay 0.0002";
    run_model(2, "phold", options);
    const char *checksum = summary_checksum();
    const double rounds = summary_number("gvt_rounds");
    run_model(2, "phold", text("%s --memory 11kB", options));
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_gt(summary_number("gvt_rounds"), 2 * rounds);
    cr_expect_eq(shell(model_command(2, "phold", text("%s --memory 8kB", options))), 2);
    expect_in_file("log", "the model itself does not fit in memory");
    cr_expect_eq(shell(model_command(0, "odd_model", "--case flood --memory 1MB --threads 2")), 2);
    expect_in_file("log", "the model itself does not fit in memory");
}

Test(models, a_bad_send_names_the_process_and_the_time_unless_it_is_rolled_back)
{
    static const char *const cases[][2] = {
        {"past", "it sends to process 3 into the past"},
        {"soon", "it sends to process 0 with a delay of 0.25, under its lookahead of 0.5"},
        {"unknown", "it sends to the unknown process 4"},
        {"nan", "it sends to process 0 with a delay that is not a number"},
        {"link", "it sends to process 0, to which it has declared no link"},
        {"total", "forward() may not call ebb_add()"},
        {"reaction", "it sends to process 3 with a delay of 0.25, but the link from process 0 "
                     "declared a reaction of 1"},
        {"retract", "it retracts an event for process 0 at time 2.75, under its lookahead"},
    };
    static const char *const modes[] = {"--sync sequential", "--threads 2 --sync optimistic",
                                        "--threads 2 --sync null"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_eq(shell(model_command(i % 3 && i < 3 ? 2 : 0, "odd_model",
                                         text("--case %s %s", cases[i][0], modes[i % 3]))),
                     1, "%s", cases[i][0]);
        expect_in_file("log", text("process 3 at time %s: %s",
                                   strcmp(cases[i][0], "reaction") ? "2.5" : "1.5", cases[i][1]));
    }
    run_model(2, "odd_model", "--threads 1 --delay 0.02");
    cr_expect_eq(summary_number("undone"), 1);
    cr_expect_eq(summary_number("committed"), 3);

    cr_expect_eq(shell(model_command(0, "odd_model", "--case reverse --check")), 1);
    expect_in_file("log", "process 3 at time 1.5: reverse() did not restore bytes 4 to 4 of the "
                          "state: they were 00 and are 07. The event was send 1 of process 0");
}

/* The errors are in units of each distribution's standard deviation, over 80,000 draws. */
Test(models, the_distributions_have_their_means_and_variances)
{
    run_model(0, "odd_model", "--case random");
    for (int i = 0; i < 20; i++)
        cr_expect_float_eq(model_total(text("%c", 'a' + i)), 0, i % 2 ? 0.06 : 0.015, "total %d",
                           i);
}

Test(models, profile_and_bench_work_for_them)
{
    run_model(2, "phold",
              "--lps 200 --lookahead 0 --end 20 --threads 1 --delay 0.0002 --trace --counters "
              "sde:::ebbwave::processed");
    expect_in_file("log", "of the events were kept");
    expect_in_file("out/trace.json", "\"rollback\"");
    expect_in_file("out/profile.json", "sde:::ebbwave::processed");
    const char *checksum = summary_checksum();
    cr_assert_eq(shell(text("%s bench '%s' -o out --launcher %s --mixes 1x1,2x1 --repeats 1 --set "
                            "lps=200 --set lookahead=0 --set end=20",
                            launcher(0), test_program("../examples/phold"), mpirun())),
                 0, "%s", read_file("log"));
    expect_in_file("out/bench.json", checksum);
    expect_in_file("log", "phold --threads=1 --sync=auto --lps=200");
}

Test(models, the_tutorial_compiles_and_its_commands_agree)
{
    const char *extract = "sed -n '/^```%s$/,/^```$/p' '%s' | grep -v '^```' >%s";
    cr_assert_eq(shell(text(extract, "c", source_file("docs/tutorial.md"), "ring.c")), 0);
    cr_assert_eq(shell(text(extract, "sh", source_file("docs/tutorial.md"), "run.sh")), 0);
    cr_assert_eq(shell(text("sed -i 's|^mpirun|%s|' run.sh && BUILD='%s' sh -e run.sh >printed",
                            mpirun(), test_program(".."))),
                 0, "%s", read_file("log"));
    cr_expect_eq(shell("grep Checksum printed | uniq -c | grep '^ *4 '"), 0, "%s",
                 read_file("printed"));
    cr_expect_eq(shell("grep '^served *3[23][0-9]\\{4\\}$' printed"), 0, "%s",
                 read_file("printed"));
}
