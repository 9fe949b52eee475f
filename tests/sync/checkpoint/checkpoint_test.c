/*
 * Interrupts runs with signals, kills, damaged files and a full disk. Each interruption must end in
 * the results of an unbroken run, or in a clear error.
 */
#include "base/numbers.h"
#include "tests/support/background.h"
#include "tests/support/models.h"

#include <signal.h>
#include <unistd.h>

PROGRAM_SUITE(checkpoints);

static const char lattice[] =
    "{lattice: {size: [40, 24, 30], steps: 500, boundary: absorbing}, sources: [{at: [5, 6, 7]}], "
    "probes: [{at: [30, 6, 9]}, {at: [6, 20, 20]}]}";

static const char valley[] =
    "{frequency: 100 MHz, terrain: {flat: 0}, cell: 2 m, area: {center: {x: 0, y: 0}, size: [90, "
    "60]}, ceiling: 30 m, echoes: all,"
    " transmitters: [{x: -20, y: 0, height: 6}, {x: 20, y: 10, height: 4}, {x: 0, y: -9, height: "
    "5}], receivers: [{x: 30, y: -20, height: 2}],"
    " impulse_response: on, animation: on, field: on, slices: [{transmitter: tx2, from: {x: 20, y: "
    "10}, to: "
    "{x: -40, y: 0}}]}";

static char *scene_command(const char *options)
{
    return text("%s run scene.yaml -o out %s", launcher(0), options);
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

/* Runs the command to its end, and keeps the results in "whole". */
static const char *run_unbroken(const char *command)
{
    cr_assert_eq(shell(text("rm -rf out whole && %s && cp -r out whole", command)), 0, "%s",
                 read_file("log"));
    return summary_checksum();
}

/* Compares all files except those that describe the run itself. */
static void expect_same_results(const char *checksum)
{
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(shell("diff -r -x summary.json -x report.html -x coverage.kmz out whole"), 0, "%s",
                 read_file("log"));
}

/*
 * Stops a run twice, and finishes it on yet another layout. A file that matches `pattern` shows
 * that the run is well under way.
 */
static void stop_and_resume(const char *command, const char *first_options, const char *pattern)
{
    const char *checksum = run_unbroken(command);
    cr_assert_eq(shell("rm -r out"), 0);
    background_stop_at(
        2, text("%s --checkpoint-every 0.002 --delay 0.0001 %s", command, first_options), pattern,
        SIGUSR1);
    background_stop_at(0, text("%s --resume --threads 2 --checkpoint-every 0", command), NULL,
                       SIGTERM);
    cr_assert_eq(shell(text("%s -n 3 %s --resume --threads 1", mpirun(), command)), 0, "%s",
                 read_file("log"));
    expect_same_results(checksum);
}

Test(checkpoints, a_signal_stops_a_lattice_and_any_layout_resumes_it)
{
    write_file("scene.yaml", lattice);
    stop_and_resume(scene_command(""), "--grid 1x1x2 --threads 1", "out/checkpoint/*/manifest");
    cr_expect(summary_number("resumed_from_step") > 0 && summary_number("steps") == 500);
    stop_and_resume(text("%s run '%s' -o out --set lattice.steps=1200 --halo-depth 8", launcher(0),
                         source_file("tests/scenes/diffusion.yaml")),
                    "--sync optimistic", "out/checkpoint/*/manifest");
}

/* The second rank is beyond the wave's reach, so it has long finished when its signal comes. */
Test(checkpoints, a_signal_to_an_idle_rank_stops_the_busy_one)
{
    write_file("scene.yaml", "{lattice: {size: [4000, 16, 16], steps: 1900, boundary: fixed}, "
                             "threshold: 150, sources: [{at: [5, 6, 7]}]}");
    background_stop_at(2, scene_command("--grid 2x1x1 --balance off --threads 1 --simd scalar"),
                       NULL, SIGUSR1);
    cr_assert_eq(shell(scene_command("--resume")), 0, "%s", read_file("log"));
    cr_expect(summary_number("resumed_from_step") > 0 &&
              summary_number("resumed_from_step") < 1900);
}

Test(checkpoints, finished_transmitters_are_not_run_again)
{
    write_file("scene.yaml", valley);
    stop_and_resume(scene_command(""), "--groups 1 --threads 1", "out/checkpoint/run-2/manifest");
    const double steps = summary_number("steps"), updates = summary_number("cell_updates");
    cr_expect_gt(summary_number("resumed_from_step"), steps / 4);
    cr_assert_eq(shell("cp whole/summary.json out"), 0);
    cr_expect(steps == summary_number("steps") && updates < 0.7 * summary_number("cell_updates"));
}

Test(checkpoints, radials_go_on_with_the_rays_that_are_left)
{
    write_file("scene.yaml", "{frequency: 100 MHz, terrain: {flat: 0}, cell: 8 m, method: radials, "
                             "radials: 1024, area: {center: {x: 0, y: 0}, size: [160, 160]},"
                             " transmitters: [{x: 0, y: 0, height: 6}, {x: 20, y: 0, height: 9}], "
                             "receivers: [{x: 50, y: 9, height: 2}]}");
    stop_and_resume(scene_command("--checkpoint-every 0.05"), "--threads 1",
                    "out/checkpoint/radials-2/manifest");
    cr_expect_gt(summary_number("resumed_from_step"), summary_number("steps") / 3);
}

Test(checkpoints, a_march_goes_on_with_the_radials_that_are_left)
{
    write_file("scene.yaml", "{frequency: 100 MHz, terrain: {flat: 0}, radials: 1024, budget: "
                             "draft, area: {radius: 300},"
                             " transmitters: [{x: -20, y: 0, height: 6}, {x: 20, y: 0, height: "
                             "9}], receivers: [{x: 50, y: 9, height: 2}]}");
    stop_and_resume(scene_command("--checkpoint-every 0.05"), "--threads 1",
                    "out/checkpoint/march-2/manifest");
    expect_in_file("out/summary.json", "\"solver\": \"march\"");
    cr_expect_gt(summary_number("resumed_from_step"), summary_number("steps") / 3);
}

/* The scene names no solver and no cell, so a fresh run of it is marched. */
Test(checkpoints, one_of_the_lattice_ends_on_the_lattice)
{
    const char *stored = source_file("tests/fixtures/format-1/checkpoints");
    const char *command = text("%s run '%s/open.yaml' -o out", launcher(0), stored);
    const char *checksum = run_unbroken(text("%s --set solver=lattice", command));
    cr_assert_eq(shell(text("cp -r '%s/open' out/checkpoint && %s --resume", stored, command)), 0,
                 "%s", read_file("log"));
    cr_expect_gt(summary_number("resumed_from_step"), 0);
    expect_same_results(checksum);
    run_unbroken(command);
    expect_in_file("out/summary.json", "\"solver\": \"march\"");
}

static const char forest[] = "--columns 30 --rows 20 --nests 300 --mice 250 --deer 8 "
                             "--band-columns 9 --crossing 0.02 --end 300";

Test(checkpoints, relocatable_models_stop_and_resume_too)
{
    stop_and_resume(model_command(0, "lyme", forest), "--threads 2 --cancel lazy",
                    "out/checkpoint/*/manifest");
    cr_expect_gt(summary_number("resumed_from_event"), 0);
    stop_and_resume(model_command(0, "wireless", "--nodes 200 --flows 40 --end 6"),
                    "--threads 1 --sync null", "out/checkpoint/*/manifest");
    cr_expect_eq(shell(model_command(0, "odd_model", "--resume")), 2);
    expect_in_file("log", "does not declare its state to be plain");
}

/*
 * A third of the kills aim at a checkpoint that is being written, and a fifth at one rank of two.
 */
Test(checkpoints, fifty_kills_cost_nothing)
{
    write_file("scene.yaml", lattice);
    const char *commands[] = {scene_command(""), model_command(0, "lyme", forest)};
    int kills = 0, amid_writing = 0, resumed = 0;
    for (uint64_t seed = 0; kills < 50;) {
        const char *command = commands[kills >= 35], *checksum = run_unbroken(command);
        for (int status = 1; status != 0; seed++) {
            const int ranks = seed % 10 == 4 ? 2 : 0;
            resumed += shell("ls out/checkpoint/*/manifest") == 0;
            const struct background run =
                background_start(ranks, text("%s --resume --checkpoint-every 0.003 --threads %d",
                                             command, 1 + (int)(seed % 2)));
            if (seed % 4)
                background_await(run, "out/checkpoint/*/manifest");
            usleep((useconds_t)(scramble(seed) % 25000));
            if (seed % 3 == 0)
                background_await(run, "out/checkpoint/*/*-manifest");
            background_signal(run, ranks ? (int)(seed / 10 % 2) : 0, SIGKILL);
            status = background_end(run);
            cr_assert(status == 0 || status == 128 + SIGKILL || (ranks && status != 124),
                      "seed %lu: status %d\n%s", seed, status, read_file("background.log"));
            cr_assert_str_eq(summary_checksum(), checksum, "seed %lu", seed);
            kills += status != 0;
            amid_writing +=
                shell("ls out/checkpoint/*/*-* | cut -d- -f1 | sort -u | sed -n 2p | grep .") == 0;
            if (status != 0 && (kills % 35 == 0 || kills == 50))
                cr_assert_eq(status = shell(text("%s --resume", command)), 0, "%s",
                             read_file("log"));
        }
        expect_same_results(checksum);
    }
    cr_log_info("%d kills, %d amid a checkpoint; %d runs resumed from one", kills, amid_writing,
                resumed);
    cr_expect(amid_writing > 3 && resumed > 20);
}

static void expect_refused_and_kept(const char *command, int status, const char *cause)
{
    cr_assert_eq(shell("rm -rf before && cp -r out before"), 0);
    cr_expect_eq(shell(command), status, "%s\n%s", command, read_file("log"));
    expect_in_file("log", cause);
    cr_expect_eq(shell("diff -r out before"), 0, "%s", read_file("log"));
}

Test(checkpoints, damage_and_a_full_disk_are_named_and_cost_nothing)
{
    write_file("scene.yaml", lattice);
    const char *checksum = run_unbroken(scene_command(""));
    background_stop_at(0, scene_command("--checkpoint-every 0"), NULL, SIGTERM);
    cr_assert_eq(shell("cp -r out/checkpoint good"), 0);
    static const char *const damage[][2] = {
        {"truncate -s -1 *.placed", ".placed: this file is damaged: it has"},
        {"printf xy | dd of=$(ls *.placed) bs=1 seek=9000 conv=notrunc",
         ".placed: this file is damaged: its checksum is wrong"},
        {"rm *.loose", ".loose: No such file"},
        {"rm manifest", "lattice/manifest: this file is missing"},
        {"truncate -s 100 manifest", "manifest: this file is damaged"},
        {"printf x | dd of=manifest bs=1 seek=41 conv=notrunc", "manifest: this file is damaged"},
        {"printf '\\3' | dd of=manifest bs=1 seek=24 conv=notrunc",
         "has format 3, and this release reads up to 2"},
    };
    for (size_t i = 0; i < COUNT_OF(damage); i++) {
        cr_assert_eq(shell(text("cd out/checkpoint/lattice && %s", damage[i][0])), 0);
        expect_refused_and_kept(text("%s run scene.yaml -o out --resume", launcher(i % 2 ? 0 : 2)),
                                2, damage[i][1]);
        cr_assert_eq(shell("rm -r out/checkpoint && cp -r good out/checkpoint"), 0);
    }
    expect_refused_and_kept(
        text("ulimit -f 200; %s", scene_command("--resume --checkpoint-every 0")), 1,
        "any earlier checkpoint is kept");
    expect_refused_and_kept(scene_command("--resume --set sources.0.voltage=2"), 2,
                            "a change in the scene since");

    run_again(0, "");
    expect_in_file("log", "the checkpoint that was there is now out/checkpoint.1");
    cr_assert_eq(shell("diff -r good out/checkpoint.1 && mv out/checkpoint.1 out/checkpoint"), 0);
    run_again(0, "--resume");
    expect_same_results(checksum);
}

Test(checkpoints, a_users_files_are_neither_removed_nor_moved)
{
    write_file("scene.yaml", lattice);
    cr_assert_eq(shell("mkdir -p mine/checkpoint/lattice mine/checkpoint/empty mine/checkpoint/job "
                       "mine/checkpoint.gone && cd mine && for f in checkpoint/notes.txt "
                       "checkpoint/lattice/my-notes checkpoint/job/manifest checkpoint.gone/a; do "
                       "echo mine >$f; done && cp -r . ../out"),
                 0);
    static const char *const endings[] = {"--resume --checkpoint-every 0.1", ""};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        background_stop_at(0, scene_command("--checkpoint-every 0"),
                           "out/checkpoint/lattice/manifest", SIGTERM);
        run_again(0, endings[i]);
        cr_expect_eq(shell("diff -r mine/checkpoint out/checkpoint && diff -r mine/checkpoint.gone "
                           "out/checkpoint.gone"),
                     0, "%s", read_file("log"));
    }
    cr_expect(exists("out/checkpoint.1/lattice/manifest"));
}

Test(checkpoints, a_users_file_does_not_choose_the_solver)
{
    cr_assert_eq(shell("mkdir -p out/checkpoint/radials-old && touch out/checkpoint/run-notes.txt"),
                 0);
    run_scene("{frequency: 144 MHz, terrain: {flat: 0}, map: off, transmitters: [{x: 0, y: 0, "
              "height: 9}], receivers: [{x: 90, y: 0, height: 2}]}",
              "--resume");
    expect_in_file("out/summary.json", "\"solver\": \"march\"");
}

Test(checkpoints, a_changed_file_is_named)
{
    write_file("route.csv", "distance_m,elevation_m\n0,0\n400,9\n900,2\n");
    write_file("sites.csv", "x,height\n800,2\n");
    write_file("scene.yaml", "{frequency: 144 MHz, terrain: {profile: route.csv}, cell: 1 m, "
                             "transmitters: [{x: 0, height: 9}], receivers: sites.csv}");
    background_stop_at(0, scene_command("--checkpoint-every 0"), NULL, SIGTERM);
    write_file("sites.csv", "x,height\n800,3\n");
    expect_refused_and_kept(scene_command("--resume"), 2, "a change in the sites since");
    write_file("sites.csv", "Height (m);X\r\n2,0;800\r\n");
    write_file("route.csv", "distance_m,elevation_m\n0,0\n400,8\n900,2\n");
    expect_refused_and_kept(scene_command("--resume"), 2, "a change in the terrain since");
}

Test(checkpoints, a_folder_has_one_run_at_a_time_and_half_published_results_are_completed)
{
    write_file("scene.yaml", lattice);
    const char *checksum = run_unbroken(scene_command(""));
    const struct background first = background_start(0, scene_command("--checkpoint-every 0"));
    background_await(first, "out/checkpoint/*/manifest");
    background_signal(first, 0, SIGSTOP);
    cr_expect_eq(shell(scene_command("--set lattice.steps=1")), 2);
    expect_in_file("log", "out: another run is using this folder");
    background_signal(first, 0, SIGCONT);
    cr_expect_eq(background_end(first), 0);
    expect_same_results(checksum);

    cr_assert_eq(shell("mkdir out/.complete out/.writing-abcdef && mv out/summary.json "
                       "out/probes.csv out/.complete && echo old >out/probes.csv"),
                 0);
    background_stop_at(0, scene_command("--checkpoint-every 0"), NULL, SIGTERM);
    cr_expect(exists("out/summary.json") && !exists("out/.writing-abcdef"));
    cr_expect_str_eq(read_file("out/probes.csv"), read_file("whole/probes.csv"));
}

/* A plane that release 0.1.0 began keeps its higher sleep threshold, so its last bits differ. */
static void expect_same_levels(void)
{
    const struct raster map = read_raster("out/path_loss.tif", 1),
                        whole = read_raster("whole/path_loss.tif", 1);
    for (int i = 0; i < map.width * map.height; i++)
        cr_assert_float_eq(map.values[i], whole.values[i], 0.01, "pixel %d", i);
    cr_expect_eq(shell("cmp out/receivers.csv whole/receivers.csv"), 0);
}

Test(checkpoints, those_of_format_1_resume)
{
    const char *stored = source_file("tests/fixtures/format-1/checkpoints");
    const char *commands[][2] = {
        {"lattice", text("%s run '%s/lattice.yaml' -o out", launcher(0), stored)},
        {"profile", text("%s run '%s/profile.yaml' -o out", launcher(0), stored)},
        {"radials", text("%s run '%s/radials.yaml' -o out", launcher(0), stored)},
        {"traffic", model_command(0, "traffic", "--side 3 --end 100000")},
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *checksum = run_unbroken(commands[i][1]);
        cr_assert_eq(shell(text("cp -r '%s/%s' out/checkpoint && %s --resume", stored,
                                commands[i][0], commands[i][1])),
                     0, "%s", read_file("log"));
        cr_expect_gt(summary_number(i < 3 ? "resumed_from_step" : "resumed_from_event"), 0, "%s",
                     commands[i][0]);
        if (i == 1 || i == 2)
            expect_same_levels();
        else
            expect_same_results(checksum);
    }
}
