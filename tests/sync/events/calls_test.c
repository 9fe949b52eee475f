/*
 * What handlers may call, and what happens when they get it wrong. Each allowed call must give one
 * result in every mode, and each mistake an error that names the process.
 */
#include "base/numbers.h"
#include "tests/support/background.h"
#include "tests/support/models.h"

#include <signal.h>

PROGRAM_SUITE(calls);

static void expect_failure(int ranks, const char *model, const char *options, const char *message)
{
    cr_expect_eq(shell(model_command(ranks, model, options)), 1, "%s %s", model, options);
    expect_in_file("log", message);
}

Test(calls, those_that_are_allowed_give_one_result_in_every_mode)
{
    static const char *const models[] = {"--lattice 0", "--lattice 1"};
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        run_reference("odd_calls", text("%s --check", models[i]));
        expect_in_file("out/calls.txt", "\ncommit ");
        expect_same_run(0, "odd_calls", text("%s --threads 3 --sync null", models[i]));
        expect_same_run(0, "odd_calls",
                        text("%s --threads 3 --rollback periodic --cancel lazy", models[i]));
        expect_same_run(2, "odd_calls", text("%s --threads 1 --delay 0.0003", models[i]));
        cr_expect_gt(summary_number("undone"), 0);
    }
}

/* --check runs reverse() for every event. */
Test(calls, the_others_are_errors)
{
    static const char *const refused[][2] = {
        {"forward", "lookahead link add"},
        {"reverse", "send retract lookahead link add tally output printf stop"},
        {"commit", "send retract lookahead link stop"},
        {"finish", "send retract lookahead link stop"},
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        char *calls = text("%s", refused[i][1]);
        for (const char *call; (call = strsep(&calls, " "));)
            expect_failure(0, "odd_calls",
                           text("--check --handler %s --call %s", refused[i][0], call),
                           text("%s() may not call ebb_%s()", refused[i][0], call));
    }
    expect_failure(0, "odd_calls", "--handler commit --call send_bytes --threads 2",
                   "commit() may not call ebb_send()");
    expect_failure(0, "odd_calls", "--lattice 1 --handler finish --call node_schedule",
                   "process 5 at time 30: finish() may not call ebb_send()");
    static const char *const on_state[] = {"object_add", "object_next", "objects_under_way"};
    for (size_t i = 0; i < COUNT_OF(on_state); i++)
        expect_failure(0, "odd_calls", text("--lattice 1 --handler commit --call %s", on_state[i]),
                       text("commit() may not call ebb_%s()", on_state[i]));
}

Test(calls, a_distribution_that_cannot_be_is_an_error)
{
    static const char *const draws[] = {"exponential", "normal2",   "gamma",  "gamma2",
                                        "weibull",     "weibull2",  "pareto", "pareto2",
                                        "geometric",   "binomial2", "poisson"};
    const char *options = "--threads 1 --handler init --call %s --value %d";
    for (size_t i = 0; i < COUNT_OF(draws); i++) {
        expect_failure(0, "odd_calls", text(options, draws[i], -1), " of -1");
        expect_failure(0, "odd_calls", text(options, draws[i], 99), " of nan");
    }
    expect_failure(0, "odd_calls", text(options, "chance", 99), "a probability of nan");
    expect_failure(0, "odd_calls", text(options, "normal", 99), "a mean of nan");
    expect_failure(0, "odd_calls", text(options, "geometric", 2), "a probability of 2");
    expect_failure(0, "odd_calls", text(options, "weibull", 0), "a shape of 0");
    expect_failure(0, "odd_calls", text(options, "below", 0),
                   "process 5 at time 0: ebb_below() needs a count above 0");
    run_model(0, "odd_calls", text(options, "exponential", 0));
}

Test(calls, messages_of_any_size_arrive_whole_and_aligned)
{
    run_model(0, "odd_sends", "--case sizes --threads 1");
    run_reference("odd_sends", "--case sizes --largest 4500 --check");
    cr_expect_eq(summary_number("committed"), 4502);
    expect_same_run(0, "odd_sends", "--case sizes --largest 4500 --threads 2 --cancel lazy");
    run_model(2, "odd_sends", "--case sizes --largest 67108864 --threads 1 --end 9");
    cr_expect_eq(model_total("first"), 1 << 26);
    expect_failure(0, "odd_sends", "--case sizes --largest 67108865 --threads 1",
                   "it sends 67108865 bytes to process 1, and a message may have 67108864");
}

Test(calls, only_its_sender_retracts_an_event_and_only_once)
{
    static const char *const modes[] = {"--check", "--threads 2 --delay 0.001"};
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        run_model(0, "odd_sends", text("--case twice %s", modes[i]));
        cr_expect_eq(model_total("first"), 1);
        cr_expect_eq(model_total("second"), 1);
        expect_failure(0, "odd_sends", text("--case foreign %s", modes[i]),
                       "process 1 at time 1: it retracts an event for process 0 at time 5, which "
                       "another process has sent");
    }
}

Test(calls, check_gives_the_least_delay_and_suggests_padding)
{
    run_model(0, "odd_sends", "--case pair --step 0.125 --length 5 --check");
    cr_expect_eq(summary_number("least_delay"), 0.125);
    expect_in_file("log", "0.125 between processes");
    run_model(0, "odd_sends", "--step 0.125 --length 5 --check");
    expect_in_file("log", "no event was sent to another process");
    expect_failure(0, "odd_sends", "--case padded --check", "did not restore bytes 1 to 7");
    expect_in_file("log", "padding");
}

/* A model that outgrew the budget would end with another status. */
static void expect_standstill(const char *options, const char *kind)
{
    cr_expect_eq(shell(model_command(0, "odd_sends", text("%s --memory 150MB", options))), 1, "%s",
                 options);
    expect_in_file("log", " at time 1: time stands still: its send to process ");
    expect_in_file("log", kind);
}

Test(calls, endless_sends_with_no_delay_are_an_error)
{
    expect_standstill("--threads 1", "is number 1000003 in a chain");
    expect_standstill("--threads 2 --case pair --step 1e-30 --max-depth 1000",
                      "too small to move the clock, is number 1001 in a chain");
    expect_standstill("--threads 1 --case all --max-depth 1000", "one of many long chains");
    expect_standstill("--threads 1 --fan 2", "one of ever more chains");
    expect_standstill("--threads 2 --case pair --fan 100 --max-depth 10000", "ever more chains");
    expect_failure(2, "odd_sends", "--threads 1 --case pair --max-depth 1000",
                   "process 1 at time 1: time stands still");
}

/* GVT cannot pass the time of these events, so only halts can commit their records. */
Test(calls, long_chains_that_end_take_little_memory)
{
    run_reference("odd_sends", "--case all --length 90");
    const double sequential_bytes = summary_number("peak_memory_bytes");
    expect_same_run(0, "odd_sends", "--case all --length 90 --threads 2");
    cr_expect_lt(summary_number("peak_memory_bytes"), sequential_bytes + 80e6);
}

Test(calls, a_signal_stops_a_run_whose_time_hardly_moves)
{
    static const char *const chains[] = {"--max-depth 2e9 --case pair", "--step 1e-15"};
    for (size_t i = 0; i < COUNT_OF(chains); i++) {
        const char *options = text("%s --threads 2 --checkpoint-every 0.01", chains[i]);
        background_stop_at(0, model_command(0, "odd_sends", options),
                           "out/checkpoint/events/manifest", SIGTERM);
        cr_assert_eq(shell("rm -r out"), 0);
    }
}
