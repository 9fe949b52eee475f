/*
 * Profiles of real runs: that the phases add up to the wall time, that delays and counters are
 * charged to the right phase, and that the trace agrees with the totals.
 */
#include "tests/support/program.h"

#include <jansson.h>
#include <sched.h>

PROGRAM_SUITE(profile);

static const char scene[] = "lattice: {size: [120, 96, 64], steps: 300, boundary: fixed}\n"
                            "sources: [{at: [55, 40, 30]}]\n";

static json_t *load(const char *path)
{
    json_error_t error;
    json_t *json = json_load_file(path, 0, &error);
    cr_assert_not_null(json, "%s: %s", path, error.text);
    return json;
}

static double number(json_t *object, const char *key)
{
    cr_assert(json_is_number(json_object_get(object, key)), "no number %s", key);
    return json_number_value(json_object_get(object, key));
}

static void check_thread(json_t *thread, int rank, int index)
{
    cr_expect(number(thread, "rank") == rank && number(thread, "thread") == index);
    cr_expect(number(thread, "cpu") >= 0 && number(thread, "numa_node") >= 0);
    json_t *seconds = json_object_get(thread, "seconds");
    const double sum = number(seconds, "compute") + number(seconds, "communication") +
                       number(seconds, "synchronization") + number(seconds, "rollback") +
                       number(seconds, "other");
    cr_expect_float_eq(sum / number(thread, "wall_seconds"), 1, 0.02);

    /* On any machine, a counter either has a reading or says why not. */
    json_t *cycles = json_object_get(json_object_get(thread, "counters"), "PAPI_TOT_CYC");
    json_t *why = json_object_get(json_object_get(thread, "missing_counters"), "PAPI_TOT_CYC");
    cr_expect(cycles ? !why && json_integer_value(cycles) > 0 : json_string_length(why) > 0);
}

Test(profile, phases_add_up_and_change_no_result)
{
    run_scene(scene, "--threads 1");
    const char *checksum = summary_checksum();
    run_again(2, "--threads 2 --profile --sync optimistic --delay 0.001");
    cr_expect_str_eq(summary_checksum(), checksum);
    expect_in_file("log", "rank 1 thread 1");
    expect_in_file("log", "Advice");
    static const char *const charts[] = {"Where the time went", "Imbalance",
                                         "Rollback efficiency", "GVT lag",
                                         "memory bandwidth",    "Advice"};
    for (size_t i = 0; i < sizeof charts / sizeof *charts; i++)
        expect_in_file("out/report.html", charts[i]);

    json_t *profile = load("out/profile.json"), *threads = json_object_get(profile, "threads");
    cr_expect_gt(json_string_length(json_object_get(profile, "papi_version")), 0);
    cr_expect_gt(number(profile, "memory_bytes_per_second"), 0);
    cr_expect_lt(number(profile, "rollback_efficiency"), 1);
    cr_assert_eq(json_array_size(threads), 4);
    for (int i = 0; i < 4; i++)
        check_thread(json_array_get(threads, (size_t)i), i / 2, i % 2);
    json_decref(profile);

    run_again(0, "--threads 1");
    cr_expect_neq(shell("test -e out/profile.json"), 0, "it was that of the earlier run");
}

Test(profile, a_thread_alone_only_computes)
{
    run_scene(scene, "--threads 1 --profile");
    json_t *profile = load("out/profile.json");
    json_t *seconds =
        json_object_get(json_array_get(json_object_get(profile, "threads"), 0), "seconds");
    cr_expect(number(seconds, "communication") == 0 && number(seconds, "rollback") == 0);
    cr_expect_gt(number(seconds, "compute"),
                 number(seconds, "synchronization") + number(seconds, "other"));
    cr_expect(json_is_null(json_object_get(profile, "mean_gvt_lag_steps")));
    json_decref(profile);
}

Test(profile, an_injected_delay_appears_in_its_phase)
{
    write_file(
        "scene.yaml",
        "lattice: {size: [16, 8, 16], steps: 12, boundary: fixed}\nsources: [{at: [6, 4, 8]}]\n");
    static const char *const parts[] = {"kernel", "poll", "barrier"};
    for (size_t i = 0; i < 3; i++)
        cr_expect_eq(shell(text("%s -n 2 '%s' scene.yaml %s", mpirun(),
                                test_program("slowed_phase"), parts[i])),
                     0, "%s", read_file("log"));
}

/* Software-defined events go through the same event sets as a processor's counters would. */
Test(profile, software_events_are_read_by_phase)
{
    write_file("scene.yaml", scene);
    run_again(2, "--threads 1 --sync optimistic --delay 0.001 --set lattice.steps=60 --counters "
                 "sde:::ebbwave::cell_updates,sde:::ebbwave::cell_updates_reversed,sde:::ebbwave::"
                 "gvt_rounds");
    json_t *profile = load("out/profile.json");
    double updates = 0, reversed = 0;
    for (size_t rank = 0; rank < 2; rank++) {
        json_t *thread = json_array_get(json_object_get(profile, "threads"), rank);
        json_t *counters = json_object_get(thread, "counters");
        json_t *phases = json_object_get(thread, "counters_by_phase");
        updates += number(counters, "sde:::ebbwave::cell_updates");
        reversed +=
            number(json_object_get(phases, "sde:::ebbwave::cell_updates_reversed"), "rollback");
        cr_expect_eq(number(counters, "sde:::ebbwave::gvt_rounds"), summary_number("gvt_rounds"));
    }
    cr_expect_eq(updates, summary_number("cell_updates"));
    cr_expect(reversed > 0 && reversed == summary_number("cell_updates_reversed"));
    json_decref(profile);
}

Test(profile, the_kernels_software_events_are_read_by_default_and_by_phase)
{
    write_file("scene.yaml", scene);
    if (shell(text("%s check scene.yaml --counters perf::TASK-CLOCK", launcher(0))) == 2)
        cr_skip_test("PAPI has no perf events here");
    cr_assert_eq(shell(text("taskset -c %d %s run scene.yaml -o out --threads 2 --profile",
                            sched_getcpu(), launcher(0))),
                 0);
    json_t *profile = load("out/profile.json");
    json_t *thread = json_array_get(json_object_get(profile, "threads"), 1);
    json_t *counters = json_object_get(thread, "counters");
    json_t *missing = json_object_get(thread, "missing_counters");
    if (json_object_get(missing, "perf::TASK-CLOCK"))
        cr_skip_test("perf events are not permitted here");
    const double busy_s = 1e-9 * number(counters, "perf::TASK-CLOCK");
    cr_expect(busy_s > 0 && busy_s < 1.1 * number(thread, "wall_seconds") + 0.01);
    json_t *clock =
        json_object_get(json_object_get(thread, "counters_by_phase"), "perf::TASK-CLOCK");
    cr_expect(number(clock, "compute") > 0 && number(clock, "rollback") == 0);
    cr_expect_geq(number(counters, "perf::PAGE-FAULTS"), 0);

    /* Two threads on one processor must take turns, so a count of 0 would be false. */
    cr_expect(json_object_get(missing, "perf::CONTEXT-SWITCHES") ||
              number(counters, "perf::CONTEXT-SWITCHES") > 0);
    json_decref(profile);
}

Test(profile, an_unknown_counter_is_refused_before_any_work)
{
    write_file("scene.yaml", scene);
    static const char *const names[] = {"PAPI_TOT_CYCLES", "sde:::ebbwave::update", "PAPI_TOT_INS,",
                                        "'<b>'"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        cr_expect_eq(
            shell(text("%s run scene.yaml -o out --counters %s", launcher(i ? 0 : 2), names[i])),
            2);
        expect_in_file("log", "--counters: ");
        cr_expect_neq(shell("test -e out"), 0);
    }
}

Test(profile, the_trace_has_each_threads_phases_in_order)
{
    write_file("scene.yaml", scene);
    run_again(2, "--threads 1 --trace --set lattice.steps=40");
    json_t *trace = load("out/trace.json"), *profile = load("out/profile.json"), *event;
    double ends_us[2] = {0}, compute_us[2] = {0};
    size_t index;
    json_array_foreach (json_object_get(trace, "traceEvents"), index, event) {
        if (strcmp(json_string_value(json_object_get(event, "ph")), "X") != 0)
            continue;
        const int rank = (int)number(event, "pid") - 1;
        cr_assert(rank == 0 || rank == 1);
        cr_assert_geq(number(event, "ts"), ends_us[rank] - 0.01);
        ends_us[rank] = number(event, "ts") + number(event, "dur");
        if (strcmp(json_string_value(json_object_get(event, "name")), "compute") == 0)
            compute_us[rank] += number(event, "dur");
    }
    for (size_t rank = 0; rank < 2; rank++) {
        json_t *thread = json_array_get(json_object_get(profile, "threads"), rank);
        cr_expect_float_eq(1e-6 * compute_us[rank],
                           number(json_object_get(thread, "seconds"), "compute"), 1e-4);
    }
    json_decref(trace);
    json_decref(profile);
}
