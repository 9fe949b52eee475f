/*
 * Stops, limits and committed output. However a run ends, it must end at the same time with the
 * same file in every mode and layout, also when it was interrupted on the way.
 */
#include "base/numbers.h"
#include "tests/support/background.h"
#include "tests/support/models.h"

#include <signal.h>
#include <unistd.h>

PROGRAM_SUITE(endings);

/* Compares two parallel modes with the sequential run. The next `turn` takes the other two. */
static void expect_same_in_parallel(const char *model, const char *options, size_t turn)
{
    static const char *const modes[] = {
        "--threads 2 --sync conservative --mapping round-robin", "--threads 3 --sync null",
        "--threads 2 --sync mixed --rollback periodic", "--threads 3 --cancel lazy --delay 0.0001"};
    run_reference(model, options);
    for (size_t i = turn % 2; i < COUNT_OF(modes); i += 2)
        expect_same_run(0, model, text("%s %s", options, modes[i]));
}

/* Returns the number of the ring's lines for events, after checking that their times ascend. */
static int count_event_lines(double *last_time)
{
    int count = 0;
    *last_time = 0;
    char *lines = read_file("out/ring.txt");
    cr_expect_eq(strncmp(lines, "init 0\ninit 1\n", 14), 0);
    for (const char *line; (line = strsep(&lines, "\n"));) {
        const double time = *line >= '0' && *line <= '9' ? strtod(line, NULL) : -1;
        if (time < 0)
            continue;
        cr_assert_geq(time, *last_time);
        *last_time = time;
        count++;
    }
    return count;
}

static const char *const rings[] = {"--lookahead 0.5", "--lookahead 1e9 --crowd 20",
                                    "--lookahead -1 --crowd 20", "--network 1", "--ties 1"};

Test(endings, a_stop_comes_at_one_time_everywhere)
{
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        expect_same_in_parallel("odd_ring", text("%s --stop 20", rings[i]), i);
        double last_time;
        cr_expect_eq(count_event_lines(&last_time), summary_number("committed"));
        expect_near(summary_number("end_time"), last_time, 1e-9 * last_time);
        expect_in_file("out/ring.txt", text("finish 15 at %.17g\n", last_time));
        expect_in_file("out/summary.json", "\"ended_by\": \"model\"");
    }
    cr_expect_eq(summary_number("end_time"), 20);
    cr_expect_eq(summary_number("committed"), 20 * 16);
    const int process = (int)summary_number("stopped_by_process");
    expect_in_file("out/summary.json", text("\"stop_reason\": \"\\\"%d\\\" is late\"", process));
    expect_same_run(3, "odd_ring", "--ties 1 --stop 20 --threads 1");

    run_model(0, "odd_calls", "--handler init --call stop --threads 2");
    expect_in_file("log", "at time 0, stopped by process 5: it was asked to");
}

Test(endings, so_does_the_limit_on_events)
{
    for (size_t i = 0; i < COUNT_OF(rings); i++) {
        expect_same_in_parallel("odd_ring", text("%s --max-events 500", rings[i]), i + 1);
        cr_expect_eq(summary_number("committed"), strstr(rings[i], "ties") ? 512 : 500);
        expect_in_file("out/summary.json", "\"ended_by\": \"max_events\"");
    }
    run_reference("odd_ring", "--lookahead 0 --max-events 500");
    expect_same_run(2, "odd_ring", "--lookahead 0 --max-events 500 --threads 2");
}

Test(endings, a_lattice_that_ends_early_loses_no_object)
{
    static const char *const endings[] = {"--call late_stop --value 9", "--max-events 100",
                                          "--call late_stop --value 27"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        expect_same_in_parallel("odd_calls", text("--lattice 1 %s", endings[i]), i);
        cr_expect_lt(summary_number("end_time"), 30);
        cr_expect_gt(model_total("under_way"), 0);
        cr_expect_eq(model_total("at_nodes") + model_total("under_way"), 24);
    }
}

/*
 * These runs have no end. In the first two, one worker would take minutes to catch up if the other
 * were let ahead. In the last, events turn slow at once, and the count shows how many of those ran,
 * whatever the machine does.
 */
Test(endings, the_limit_on_wall_time_is_one_on_events_that_nobody_knew)
{
    static const char *const runs[][2] = {
        {"--lookahead 1e9 --crowd 1000", "--threads 2 --sync conservative"},
        {"--lookahead 5 --crowd 5000 --sleep 0.002", "--threads 2"},
        {"--network 1", "--threads 3 --sync null"},
        {"--processes 1 --ties 1 --sleep 0.02 --slow-from 900", "--threads 1"}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        run_model(0, "odd_ring", text("%s %s --max-seconds 0.05", runs[i][0], runs[i][1]));
        expect_in_file("out/summary.json", "\"ended_by\": \"max_seconds\"");
        keep_as_reference();
        const double committed = summary_number("committed");
        cr_expect(!strstr(runs[i][0], "sleep") || committed < 1000, "%g", committed);
        expect_same_run(0, "odd_ring",
                        text("%s --threads 1 --max-events %.0f", runs[i][0], committed));
    }
    cr_expect_leq(summary_number("committed"), 904);
}

Test(endings, the_summary_tells_the_end_from_a_lack_of_events)
{
    run_model(0, "odd_sends", "--step 1 --length 3 --threads 2");
    expect_in_file("log", "at time 3, with no event left");
    expect_in_file("out/summary.json", "\"ended_by\": \"no_events\"");
    run_model(0, "odd_sends", "--step 1 --end 2.5 --max-events 3 --threads 2");
    expect_in_file("out/summary.json", "\"ended_by\": \"end\"");
    cr_expect_eq(summary_number("end_time"), 2.5);
    cr_expect_eq(summary_number("last_event_time"), 2);
}

Test(endings, the_storage_servers_log_every_write_until_one_is_full)
{
    const char *size = "--servers 5 --clients 3 --capacity 1";
    expect_same_in_parallel("storage", size, 0);
    expect_same_run(2, "storage", text("%s --threads 2 --delay 0.0001", size));
    const struct column_values servers = csv_column("writes.csv", "server"),
                               offsets = csv_column("writes.csv", "offset"),
                               bytes = csv_column("writes.csv", "bytes");
    cr_assert_eq(servers.count, model_total("writes"));
    double stored[5] = {0};
    for (int i = 0; i < servers.count; i++) {
        cr_assert_eq(offsets.values[i], stored[(int)servers.values[i] / 4]);
        stored[(int)servers.values[i] / 4] += bytes.values[i];
    }
    const double fullest = stored[(int)summary_number("stopped_by_process") / 4];
    cr_expect(fullest > 0.9e6 && fullest <= 1e6, "%g", fullest);
    expect_near(model_total("stored_bytes") / servers.count, 4096, 400);
}

static const char interrupted[] = "--stop 4000 --line 30 --crowd 5";

/*
 * Leaves a checkpoint from the middle of the run, and the output up to there or beyond. The delay
 * leaves time for the signal.
 */
static void interrupt(int ranks, const char *options, int number)
{
    cr_assert_eq(shell("rm -rf out"), 0);
    const struct background run = background_start(
        ranks,
        model_command(0, "odd_ring",
                      text("%s %s --checkpoint-every 0.005 --delay 0.005", interrupted, options)));
    background_await(run, "out/checkpoint/events/manifest");
    background_signal(run, 0, number);
    cr_assert_eq(background_end(run), number == SIGTERM ? 75 : 128 + number, "%s",
                 read_file("background.log"));
    cr_assert_neq(access("out/ring.txt", F_OK), 0);
}

Test(endings, they_are_the_same_after_a_signal_or_a_kill)
{
    run_reference("odd_ring", interrupted);
    interrupt(2, "--threads 1", SIGTERM);
    expect_same_run(0, "odd_ring", text("%s --resume --threads 1", interrupted));
    cr_expect_gt(summary_number("resumed_from_event"), 0);

    interrupt(0, "--threads 2", SIGKILL);
    cr_assert_eq(shell("echo written after the checkpoint >>out/ring.txt.partial"), 0);
    cr_assert_eq(shell("cp -r out killed"), 0);
    expect_same_run(2, "odd_ring", text("%s --resume --threads 1 --sync null", interrupted));

    const char *limited = text("%s --max-events 30000", interrupted);
    run_reference("odd_ring", limited);
    cr_assert_eq(shell("rm -r out && mv killed out"), 0);
    expect_same_run(0, "odd_ring", text("%s --resume --threads 2", limited));
    cr_expect_gt(summary_number("resumed_from_event"), 0);
}

static void copy_stored(const char *model)
{
    cr_assert_eq(shell(text("rm -rf out && cp -r '%s/%s' out",
                            source_file("tests/fixtures/format-2"), model)),
                 0);
}

static const char stored_storage[] = "--servers 2 --clients 3 --block 40 --capacity 0.01";

/* The first has types and messages of many sizes, and the second retractions. */
Test(endings, checkpoints_of_format_2_resume)
{
    static const char *const runs[][2] = {{"storage", stored_storage}, {"odd_calls", ""}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        cr_assert_eq(shell("rm -rf out"), 0);
        run_reference(runs[i][0], runs[i][1]);
        copy_stored(runs[i][0]);
        expect_same_run(0, runs[i][0], text("%s --resume --threads 3", runs[i][1]));
        cr_expect_gt(summary_number("resumed_from_event"), 0);
    }
}

Test(endings, a_checkpoint_needs_its_own_part_of_the_output)
{
    static const char *const damages[][2] = {
        {"rm out/writes.csv.partial", "writes.csv.partial: No such file"},
        {"truncate -s 100 out/writes.csv.partial", "writes.csv.partial: this file is damaged"},
        {"sed -i 1s/time/TIME/ out/writes.csv.partial",
         "writes.csv.partial: this file is damaged"}};
    const char *resumed = text("%s --resume --threads 1", stored_storage);
    run_reference("storage", stored_storage);
    for (size_t i = 0; i < COUNT_OF(damages); i++) {
        copy_stored("storage");
        cr_assert_eq(shell(damages[i][0]), 0);
        cr_expect_eq(shell(model_command(i == 0 ? 2 : 0, "storage", resumed)), 2);
        expect_in_file("log", damages[i][1]);
    }

    copy_stored("storage");
    run_model(0, "storage", text("%s --seed 2", stored_storage));
    cr_assert_eq(shell("mv out/checkpoint.1 out/checkpoint"), 0);
    expect_same_run(0, "storage", resumed);
    cr_expect_gt(summary_number("resumed_from_event"), 0);
}

/* `script` gives the run a pseudo-terminal. */
Test(endings, the_progress_line_is_for_terminals_only)
{
    const char *command =
        model_command(0, "odd_ring", "--processes 1 --sleep 0.01 --end 60 --threads 1");
    cr_assert_eq(shell(text("script -qec \"%s\" /dev/null", command)), 0, "%s", read_file("log"));
    const char *line = text_after(read_file("log"), "\rGVT ");
    cr_expect(strtod(line, NULL) > 0 && number_after(line, " of ") == 60);
    cr_expect(number_after(line, " events, ") > 0 && number_after(line, " events, ") < 110);
    cr_expect_eq(number_after(line, " a second, efficiency "), 100);
    expect_in_file("log", "\r\033[K");
    cr_assert_eq(shell(command), 0);
    cr_expect_null(strchr(read_file("log"), '\r'));
}
