/*
 * `ebbwave bench`: which mixes of ranks and threads it picks, the figures that it derives from
 * their times, and how it calls each launcher. Shell scripts stand in for srun and aprun.
 */
#include "src/cli/bench/launcher.h"
#include "src/cli/bench/results.h"
#include "tests/support/program.h"

#include <jansson.h>
#include <sched.h>

PROGRAM_SUITE(bench);

static const char scene[] =
    "lattice: {size: [24, 20, 20], steps: 20}\nsources: [{at: [1, 2, 3]}]\n";

static int bench(const char *options)
{
    return shell(text("%s bench -o out %s", launcher(0), options));
}

/* Writes a launcher script that appends its arguments to "calls" and then runs `body`. */
static void write_launcher(const char *name, const char *body)
{
    write_file(name, text("#!/bin/sh\necho \"$*\" >>calls\n%s\n", body));
    cr_assert_eq(shell(text("chmod +x %s", name)), 0);
}

Test(bench, all_mixes_of_few_cores_and_the_full_ones_of_many)
{
    struct error error = {0};
    mix_list few = {0}, many = {0};
    cr_assert(mixes_choose(&few, &(struct mix_choice){NULL, 1, 4, 4, true}, &error));
    cr_expect_eq(few.count, 8);
    cr_assert(mixes_choose(&many, &(struct mix_choice){NULL, 1, 48, 24, true}, &error));
    int full = 0;
    for (size_t i = 0; i < many.count; i++) {
        cr_expect(!many.items[i].is_oversubscribed && many.items[i].threads <= 24);
        full += mix_cores(&many.items[i]) == 48;
    }
    cr_expect_eq(full, 8, "one for each divisor of a node's cores");
    for (int cores = 8; cores <= 9; cores++) { /* eight are still few, and nine are many */
        few.count = 0;
        cr_assert(mixes_choose(&few, &(struct mix_choice){NULL, 1, cores, cores, true}, &error));
        cr_expect_eq(few.count, cores == 8 ? 20 : 10);
    }
    free(few.items);
    free(many.items);
}

Test(bench, the_best_mix_has_the_least_median_and_fits_the_cores)
{
    struct mix items[] = {
        {1, 1, .repeats = 3, .seconds = {9, 8, 1}},
        {1, 2, .repeats = 4, .seconds = {6, 5, 4, 30}},
        {2, 1, .repeats = 3, .seconds = {5, 5, 5}},
        {4, 1, .is_oversubscribed = true, .repeats = 1, .seconds = {2}},
        {1, 1, .is_weak = true, .repeats = 1, .seconds = {1}},
        {2, 1, .is_weak = true, .repeats = 1, .seconds = {1.25}},
    };
    const mix_list mixes = {items, 6, 6};
    cr_expect_eq(mix_spread(&items[1]).median_s, 5.5);
    cr_expect_eq(mixes_best(&mixes), &items[2]);
    cr_expect_eq(mix_speedup(&mixes, &items[2]), 1.6);
    cr_expect_eq(mix_efficiency(&mixes, &items[5]), 0.8);
}

Test(bench, it_repeats_marks_and_names_a_command_that_works)
{
    write_file("it's <b>.yaml", scene);
    cr_assert_eq(
        bench(text("\"it's <b>.yaml\" --launcher %s --cores 2 --mixes 1x1,2x1,3x1 --repeats 2 "
                   "--scaling strong --set lattice.steps=9",
                   mpirun())),
        0, "%s", read_file("log"));
    expect_in_file("log", "oversubscribed");
    json_t *results = json_load_file("out/bench.json", 0, NULL), *mix;
    cr_assert_eq(shell(json_string_value(json_object_get(results, "command"))), 0, "%s",
                 read_file("log"));
    cr_assert_eq(shell("mv out/* results && rmdir out && mv results out"), 0, "no scratch is left");

    cr_assert_eq(json_array_size(json_object_get(results, "mixes")), 3);
    size_t index;
    json_array_foreach (json_object_get(results, "mixes"), index, mix) {
        cr_expect_eq(json_integer_value(json_object_get(mix, "ranks")), (json_int_t)index + 1);
        cr_expect_eq(json_array_size(json_object_get(mix, "seconds")), 2);
        cr_expect_eq(json_is_true(json_object_get(mix, "oversubscribed")), index == 2);
        cr_expect_str_eq(json_string_value(json_object_get(mix, "checksum")), summary_checksum());
    }
    cr_expect_eq(csv_column("bench.csv", "median_s").count, 3);
    cr_expect_null(strstr(read_file("out/bench.html"), "s <b>"));
    json_decref(results);
}

Test(bench, with_no_scene_it_scales_both_ways_and_binds_as_srun_and_aprun_need)
{
    const char *body =
        text("ranks=$2; until [ -x \"$1\" ]; do shift; done; exec %s -n $ranks \"$@\"", mpirun());
    write_launcher("srun", body);
    cr_assert_eq(bench("--launcher ./srun --mixes 2x1 --repeats 1"), 0, "%s", read_file("log"));
    expect_in_file("calls", "-n 2 --cpus-per-task=1 --cpu-bind=cores");
    expect_in_file("out/bench.csv", "weak,2,1,auto,1,");
    expect_in_file("out/bench.html", "Weak scaling");

    write_launcher("aprun", body);
    write_file("scene.yaml", scene);
    cr_assert_eq(bench("scene.yaml --launcher './aprun' --mixes 1x2 --repeats 1 --scaling strong"),
                 0);
    expect_in_file("calls", "-n 1 -d 2 -cc depth");
}

Test(bench, checksums_that_differ_are_an_error_and_leave_no_results)
{
    write_file("scene.yaml", scene);
    write_launcher("skewed", text("exec %s \"$@\" --set lattice.steps=$2", mpirun()));
    cr_expect_eq(bench("scene.yaml --launcher ./skewed --mixes 1x1,2x1 --scaling strong"), 1);
    expect_in_file("log", "the checksums differ");
    cr_expect_eq(shell("rmdir out"), 0);
}

Test(bench, a_bad_launcher_or_option_is_refused_before_any_work)
{
    write_launcher("copier", "shift 4; \"$@\"; \"$@\"");
    static const char *const cases[][2] = {
        {"--launcher no-such-launcher", "cannot find the launcher"},
        {"--launcher ./copier --cores 2", "separate copies"},
        {"--mixes 2x", "--mixes must be"},
        {"--threads 2", "not an option of 'bench'"},
        {"missing.yaml", "missing.yaml"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_expect_eq(bench(cases[i][0]), 2, "%s", cases[i][0]);
        expect_in_file("log", cases[i][1]);
    }
    cr_expect_null(strstr(read_file("calls"), " run "));
}

Test(bench, every_form_of_the_results_has_the_same_figures)
{
    struct mix items[] = {
        {2, 1, SYNC_AUTO, .checksum = "c", .repeats = 3, .seconds = {9, 8, 6}},
        {2, 2, SYNC_AUTO, .checksum = "c", .repeats = 3, .seconds = {5, 4, 7}},
        {2, 1, SYNC_AUTO, .is_weak = true, .repeats = 1, .seconds = {1}},
        {8, 1, SYNC_AUTO, .is_weak = true, .repeats = 1, .seconds = {2}},
    };
    const struct bench_results results = {&(mix_list){items, 4, 4}, "scene", "command", 8};
    struct error error = {0};
    cr_assert(bench_results_write(&results, &(struct result_folder){".", "."}, &error));
    expect_in_file("bench.csv", "strong,2,2,auto,3,5,4,7,1.6,0.8,c,false\n");
    expect_in_file("bench.csv", "weak,8,1,auto,1,2,2,2,2,0.5,");
    expect_near(json_number_at("bench.json", "best.median_seconds"), 5, 0);
    expect_near(json_number_at("bench.json", "best.speedup"), 1.6, 0);
    expect_near(json_number_at("bench.json", "weak_mixes.1.efficiency"), 0.5, 0);
    expect_in_file("bench.html", "<b>2 x 2, auto</b>");
    expect_in_file("bench.html", "speed-up<b>1.60<");
    expect_in_file("bench.html", "stepping 5</title>");
    expect_in_file("bench.html", ">5 s, 80%<");

    FILE *out = fopen("printed", "w");
    bench_results_print(out, &results, "out");
    cr_assert(fclose(out) == 0 && shell("tr -s ' ' <printed") == 0);
    expect_in_file("log", "strong 2 2 auto 5.000 4.000 7.000 1.60 80%\n");
    expect_in_file("log", "2 rank(s) of 2 thread(s), auto; 1 other(s) are within its spread");
}

Test(bench, a_slurm_job_gives_the_cores_and_a_mix_must_fit_a_node)
{
    write_launcher("srun", "");
    setenv("SLURM_CPUS_ON_NODE", "12", 1);
    setenv("SLURM_JOB_NUM_NODES", "3", 1);
    struct launcher found;
    struct error error = {0};
    cr_assert(launcher_find(&found, "./srun", 0, &error));
    cr_expect(found.cores == 36 && found.node_cores == 12);
    for (int ranks = 6; ranks <= 7; ranks++) {
        text_list words = launcher_command(&found, ranks, 6);
        const char *line = keep(shell_quote(&words));
        cr_expect(strstr(line, "--cpus-per-task=6") &&
                      !strstr(line, "--overcommit") == (ranks == 6),
                  "%s", line);
        text_list_free(&words);
    }
    launcher_free(&found);

    mix_list mixes = {0};
    cr_assert(mixes_choose(&mixes, &(struct mix_choice){"3x12,1x13", 1, 36, 12, true}, &error));
    cr_expect(mixes.items[0].is_oversubscribed && !mixes.items[1].is_oversubscribed);
    free(mixes.items);
}

static void expect_options(const char *given, int ranks, int threads, const char *wanted)
{
    struct launcher found;
    cr_assert(launcher_find(&found, given, 0, &(struct error){0}));
    text_list words = launcher_command(&found, ranks, threads);
    free(words.items[--words.count]);
    cr_expect_str_eq(keep(shell_quote(&words)), text("%s -n %d%s", given, ranks, wanted));
    text_list_free(&words);
    launcher_free(&found);
}

Test(bench, each_mpirun_spreads_a_mix_over_the_nodes_unless_the_user_maps_it)
{
    setenv("SLURM_CPUS_ON_NODE", "12", 1);
    setenv("SLURM_JOB_NUM_NODES", "3", 1);
    write_launcher("ompi", "echo 'mpirun (Open MPI) 5.0.11'");
    write_launcher("hydra", "echo 'HYDRA build details:'");
    expect_options("./ompi", 6, 6, " --map-by node --rank-by slot --oversubscribe --bind-to none");
    expect_options("./ompi --map-by numa", 6, 6, " --oversubscribe --bind-to none");
    expect_options("./ompi --map-by slot:PE=6", 6, 6, " --oversubscribe");
    expect_options("./hydra", 6, 6, " -ppn 2 --bind-to none");
    expect_options("./hydra", 3, 4, " -ppn 1 --bind-to none");
    expect_options("./hydra", 36, 1, " -ppn 12 --bind-to none");
    expect_options("./hydra -ppn 1 -bind-to numa", 6, 6, "");
}

Test(bench, a_mix_whose_threads_turn_out_to_share_cores_is_marked)
{
    cpu_set_t set;
    if (sched_getaffinity(0, sizeof set, &set) != 0 || CPU_COUNT(&set) < 2)
        cr_skip_test("this needs two processors");
    write_file("scene.yaml", scene);
    setenv("OMP_PLACES", "threads", 1);
    setenv("OMP_PROC_BIND", "true", 1);
    cr_assert_eq(bench(text("scene.yaml --launcher %s --mixes 1x2,2x1 --repeats 1 --scaling strong",
                            mpirun())),
                 0, "%s", read_file("log"));
    expect_in_file("log", "warning: with 2 rank(s) of 1 thread(s), threads share cores");
    expect_in_file("out/bench.csv", ",false\nstrong,2,1,");
    expect_in_file("out/bench.csv", ",true\n");
}

/* This launcher runs nothing. It notes each lattice, and reports a time that it makes up. */
Test(bench, by_default_it_takes_three_rounds_and_grows_the_weak_lattice_with_the_cores)
{
    write_launcher("pretend", "echo Parallelism $2; for last; do :; done; out=${last#--output=}\n"
                              "[ $6 = run ] || exit 0\n"
                              "head -n 1 \"$7\" >>lattices; mkdir -p \"$out\"; sleep 0.02\n"
                              "echo '{\"checksum\": \"c\", \"cell_updates\": 7, \"seconds\": "
                              "{\"total\": 99, \"step\": '$2'}}' >\"$out/summary.json\"");
    cr_assert_eq(
        bench("--launcher ./pretend --cores 4 --mixes 1x1,3x1 --sync stepped,mixed --delay 0.5"), 0,
        "%s", read_file("log"));
    expect_in_file("out/bench.csv", "strong,3,1,stepped,3,3,3,3,");
    expect_in_file("out/bench.csv", "weak,3,1,mixed,3,3,3,3,1,0.3333,");
    expect_in_file("calls", "--threads=1 --sync=mixed --delay=0.5");
    expect_near(json_number_at("out/bench.json", "best.cell_updates"), 7, 0);
    expect_in_file("lattices", "size: [96, 192, 192]");
    expect_in_file("lattices", "size: [288, 192, 192]");
}

Test(bench, a_model_gets_its_own_options_and_a_failed_run_gives_its_cause)
{
    const char *model = text("'%s' --mixes 1x1 --repeats 1", test_program("../examples/phold"));
    cr_assert_eq(bench(text("%s --set lps=200 --set end=20", model)), 0, "%s", read_file("log"));
    expect_in_file("out/bench.json", "3688");
    cr_expect_eq(bench(text("%s --set lps=0.5", model)), 2);
    expect_in_file("log", "a whole number");
}
