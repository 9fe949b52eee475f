/*
 * The result folder: that its files agree with each other, that a failed run leaves earlier results
 * whole, and that results of format 1 keep their fields.
 */
#include "base/numbers.h"
#include "tests/support/program.h"

#include <math.h>
#include <unistd.h>

PROGRAM_SUITE(results);

/* The receiver stands in the middle of the pixel in column 30, row 9. */
static const char two_masts[] =
    "frequency: 100 MHz\ncell: 10\nterrain: {flat: 5}\narea: {center: {x: 0, y: 0}, size: [400, "
    "300]}\n"
    "transmitters: [{name: '=1+1', x: -150, y: 0, height: 10, power: 40},"
    " {name: '<b>&', x: 150, y: -50, height: 20}]\n"
    "receivers: [{name: 'r', x: 105, y: 55, height: 1.5}]\n";

Test(results, each_transmitter_has_a_band_that_agrees_with_the_table)
{
    run_scene(two_masts, "--quiet");
    cr_expect_str_empty(read_file("log"));
    const struct column_values losses = csv_column("receivers.csv", "path_loss_db");
    const struct column_values powers = csv_column("receivers.csv", "power_dbm");
    cr_assert_eq(losses.count, 2);
    cr_expect_gt(losses.values[0], losses.values[1] + 5);
    cr_expect_float_eq(powers.values[0], 40 - losses.values[0], 0.011);
    for (int band = 1; band <= 2; band++) {
        const struct raster map = read_raster("out/path_loss.tif", band);
        cr_expect_arr_eq(map.to_world, ((double[]){-200, 10, 0, 150, 0, -10}), sizeof map.to_world);
        cr_expect_float_eq(map.values[9 * map.width + 30], losses.values[band - 1], 0.011);
    }
    cr_expect_arr_eq(read_file("out/coverage.png"), "\x89PNG", 4);
    expect_in_file("out/report.html", "data:image/png;base64,iVBORw0KGgo");
}

Test(results, names_stay_text)
{
    run_scene(two_masts, "--set 'receivers.0.name=a,\"b\"'");
    expect_in_file("out/receivers.csv", "\n'=1+1,\"a,\"\"b\"\"\",");
    expect_in_file("out/report.html", "&#60;b&#62;&#38;");
    cr_expect_null(strstr(read_file("out/report.html"), "<b>&"));
}

Test(results, a_failed_run_leaves_earlier_ones_whole)
{
    run_scene(two_masts, "");
    cr_assert_eq(shell("cp -r out before"), 0);
    cr_expect_eq(shell(text("%s run scene.yaml -o out --set frequency=fast", launcher(0))), 2);

    /* The table and the map fit under this limit on file size, and the picture does not. */
    cr_expect_eq(
        shell(text("ulimit -f 32; %s run scene.yaml -o out --set frequency=90MHz", launcher(0))),
        1);
    expect_in_file("log", "cannot write out/coverage.png");
    cr_expect_eq(shell("diff -r before out"), 0, "%s", read_file("log"));
}

Test(results, an_input_is_never_overwritten_and_stale_results_go)
{
    write_file("receivers.csv", "x,y,height\n1,2,3\n");
    write_file("scene.yaml", two_masts);
    cr_expect_eq(shell(text("%s run scene.yaml -o . --set receivers=receivers.csv", launcher(0))),
                 2);
    expect_in_file("log", "would overwrite this input");

    run_again(0, "");
    write_file("out/probes.csv", "mine");
    run_again(0, "--set map=off");
    cr_expect_neq(access("out/path_loss.tif", F_OK), 0);
    expect_in_file("out/probes.csv", "mine");
}

Test(results, the_progress_bar_is_for_terminals_only)
{
    run_scene("lattice: {size: [99, 99, 99], steps: 900}\nsources: [{at: [1, 1, 1]}]\n",
              "--simd scalar");
    cr_expect_null(strchr(read_file("log"), '\r'));
    cr_assert_eq(shell(text("script -qec \"%s run scene.yaml -o out --simd scalar\" /dev/null",
                            launcher(0))),
                 0);
    expect_in_file("log", "\r[###");
    expect_in_file("log", " left");
}

/* A source in a closed box of a few cells with hard walls piles its field up. */
Test(results, overflow_is_an_error)
{
    write_file(
        "scene.yaml",
        "frequency: 299792458\ncell: 0.1\nterrain: {flat: 0}\nground: {permittivity: 1, "
        "conductivity: 0}\n"
        "polarization: horizontal\narea: {center: {x: 0, y: 0}, size: [1.1, 1.1]}\nthreshold: off\n"
        "transmitters: [{x: 0, y: 0, height: 0.05}]\nobstacles:\n"
        "- {from: [0.05, -9, -9], to: [9, 9, 9]}\n- {from: [-9, -9, -9], to: [-0.05, 9, 9]}\n"
        "- {from: [-9, 0.05, -9], to: [9, 9, 9]}\n- {from: [-9, -9, -9], to: [9, -0.05, 9]}\n");
    cr_expect_eq(shell(text("%s run scene.yaml -o out", launcher(0))), 1);
    expect_in_file("log", "left the range of its 32-bit integers");
    cr_expect_neq(access("out/summary.json", F_OK), 0);
}

Test(results, sleep_saves_work_and_keeps_the_map)
{
    write_file("scene.yaml", read_file(source_file("examples/cumberland.yaml")));
    const char *options =
        text("--set terrain.file='%s' --set cell=20", source_file("examples/cumberland.tif"));
    run_again(0, text("%s --set threshold=off", options));
    const double dense_updates = summary_number("cell_updates");
    const struct raster dense = read_raster("out/path_loss.tif", 1);
    run_again(0, options);
    const struct raster sparse = read_raster("out/path_loss.tif", 1);
    int close = 0;
    for (int i = 0; i < dense.width * dense.height; i++)
        close += fabsf(dense.values[i] - sparse.values[i]) <= 0.5;
    cr_expect_geq(close, 0.99 * dense.width * dense.height);
    cr_expect_lt(summary_number("cell_updates"), 0.7 * dense_updates);
}

/*
 * A stored scene of format 1 still runs, and still gives the stored result's fields and levels. The
 * stored 69.1 dB behind the obstacle is wrong, because the stretched wave passed around it. The
 * lattice alone gives 72.0 dB there with cells of 3 m, and 76.4 dB with 1.2 m.
 */
Test(results, format_1_is_kept)
{
    cr_assert_eq(shell(text("cp -r '%s'/. .", source_file("tests/fixtures/format-1"))), 0);
    const struct column_values stored = csv_column("receivers.csv", "path_loss_db");
    char *header = read_file("out/receivers.csv"), *summary = read_file("out/summary.json");
    run_again(0, "");
    expect_in_file("out/receivers.csv", strsep(&header, "\n"));
    for (char *line; (line = strsep(&summary, "\n"));)
        if (strstr(line, "\":"))
            expect_in_file("out/summary.json", strsep(&line, ":"));
    const struct column_values losses = csv_column("receivers.csv", "path_loss_db");
    cr_assert_eq(losses.count, stored.count);
    cr_expect_float_eq(losses.values[0], stored.values[0], 0.5);
    cr_expect(losses.values[1] >= 72.0 && losses.values[1] <= 76.4, "%g dB", losses.values[1]);
}
