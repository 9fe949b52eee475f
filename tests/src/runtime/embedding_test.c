/*
 * Runs the scenarios of the host program in host/, alone and on several ranks. It also tests all
 * kinds of program where OpenMP gives fewer threads than asked, and where their output is lost.
 */
#include "tests/support/program.h"

#include <string.h>

PROGRAM_SUITE(embedding);

/* Returns all that the host has printed. */
static const char *run_host(int ranks, const char *scenarios)
{
    const char *start = ranks ? text("%s -n %d", mpirun(), ranks) : "";
    cr_assert_eq(shell(text("%s %s %s", start, test_program("host"), scenarios)), 0, "%s",
                 read_file("log"));
    return read_file("log");
}

Test(embedding, a_host_runs_looks_and_goes_on_to_the_unbroken_result_in_silence)
{
    for (int ranks = 0; ranks <= 2; ranks += 2)
        cr_expect_str_empty(
            run_host(ranks, "pauses_of_events pauses_of_stencil endings_and_errors"));
}

Test(embedding, signals_are_caught_only_if_asked_and_a_resumed_run_has_the_same_output)
{
    cr_expect_str_empty(run_host(2, "checkpoints_and_signals"));
    expect_in_file("whole/events.txt", "39 11\n");
    cr_expect_str_eq(read_file("whole/events.txt"), read_file("resumed/events.txt"));
}

Test(embedding, handlers_affinity_openmp_and_the_environment_are_left_as_found)
{
    cr_expect_str_empty(run_host(0, "process_is_left_alone"));
}

Test(embedding, simulations_run_side_by_side_on_the_hosts_communicators)
{
    cr_expect_str_empty(run_host(3, "communicators"));
    cr_expect_str_empty(run_host(0, "low_thread_level"));
}

Test(embedding, ebb_main_can_be_called_again_and_starts_from_the_defaults)
{
    for (int i = 0; i < 3; i++) {
        const char *log = run_host(i ? 2 : 0, i < 2 ? "main_twice" : "main_twice_in_mpi");
        cr_expect(strstr(log, "ring: command line: --size needs a value"), "%s", log);
        expect_near(json_number_at("larger/summary.json", "committed"), 20 * 39, 0);
        expect_near(json_number_at("usual/summary.json", "committed"), 12 * 39, 0);
        expect_near(json_number_at("assigned/summary.json", "committed"), 16 * 39, 0);
        expect_near(json_number_at("usual/summary.json", "ranks"), i ? 2 : 1, 0);
    }
}

Test(embedding, simulations_take_turns_to_have_a_profile)
{
    cr_expect_str_empty(run_host(0, "profiles"));
    const char *counted = read_file("out/profile.json");
    expect_near(number_after(counted, "\"sde:::ebbwave::processed\": "), 12 * 39, 0);
}

Test(embedding, a_program_of_the_first_release_passes_its_smaller_model)
{
    cr_expect_str_empty(run_host(0, "released_program"));
}

enum { PROGRAMS = 3 };

/* Returns the command of a scene, an event model or a stencil. */
static const char *program(int index)
{
    write_file("scene.yaml",
               "lattice: {size: [20, 20, 20], steps: 20}\nsources: [{at: [1, 2, 3]}]\n");
    if (index == 0)
        return text("%s run scene.yaml -o out", launcher(0));
    return index == 1
               ? text("%s --lps 50 --end 9 -o out", test_program("../examples/phold"))
               : text("%s --side 16 --steps 9 -o out", test_program("../examples/excitable"));
}

Test(embedding, a_job_runs_on_the_threads_that_openmp_gives_and_says_so)
{
    cr_expect_str_empty(run_host(0, "calls_from_parallel_regions"));
    for (int i = 0; i < PROGRAMS; i++) {
        cr_assert_eq(shell(text("OMP_THREAD_LIMIT=2 %s --threads 3", program(i))), 0);
        expect_in_file("log", "OpenMP gave the job only 2 of 3 threads");
        expect_near(summary_number("threads"), 2, 0);
        const char *checksum = summary_checksum();

        /* The adjustment gives at most a thread for each processor. */
        cr_assert_eq(shell(text("OMP_DYNAMIC=true %s --threads 1024", program(i))), 0);
        expect_near(summary_number("threads"), number_after(read_file("log"), "the job only "), 0);
        cr_expect_str_eq(summary_checksum(), checksum);
    }
}

Test(embedding, standard_output_on_a_full_disk_is_a_failure)
{
    const char *commands[] = {program(0),
                              program(1),
                              text("%s --json", program(2)),
                              text("%s --help", program(1)),
                              text("%s check scene.yaml", launcher(0)),
                              text("%s --help", launcher(0)),
                              text("%s --version", launcher(0))};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        cr_expect_eq(shell(text("{ %s >/dev/full; }", commands[i])), 1, "%s", commands[i]);
        expect_in_file("log", "cannot write to standard output");
    }
}
