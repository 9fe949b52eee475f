/* Every kind of result file opens in the libraries behind its users' tools. */
#include "tests/support/program.h"

PROGRAM_SUITE(readers);

#define VIEWS "frequency: 100 MHz\ncell: 20\nfield: on\n"

static void open_results(void)
{
    cr_expect_eq(shell(text("%s out", source_file("tests/src/report/open_results.py"))), 0, "%s",
                 read_file("log"));
}

/* The names hold markup, separators, a character beyond U+FFFF and one that is none. */
Test(readers, all_files_open_and_lie_where_the_map_does)
{
    run_scene(VIEWS "terrain: {flat: 20}\narea: {center: {lat: -16.8, lon: 179.999}, radius: 200}\n"
                    "transmitters:\n"
                    "- {name: \"Z\\u00fc <&> \\\"a\\\", \\ud83d\\udce1\\ufffe\", x: -60, y: 0, "
                    "height: 15, pattern: sector}\n"
                    "- {name: '=b;', x: 60, y: 40, height: 10}\n"
                    "receivers: [{name: \"r\\n1\", x: 0, y: 90, height: 2}, {x: 0, y: 900, height: "
                    "2}]\nlink_matrix: on\nanimation: on\nimpulse_response: on\n"
                    "slices: [{from: {x: -100, y: 0}, to: {x: 100, y: 0}}]\n",
              "--trace");
    open_results();
    expect_in_file("log", "field.nc: transverse_mercator");
    expect_in_file("log", "coverage.kmz: 2 Transmitters, 2 Receivers");
}

static double level(double x, double y)
{
    return 20 + 0 * x * y;
}

Test(readers, the_field_keeps_the_projection_of_the_terrain)
{
    write_grid("ground.asc", 20, 20, 20, level);
    run_scene(VIEWS "terrain: {file: ground.asc, crs: '+proj=lcc +lat_0=46 +lon_0=3 +lat_1=45 "
                    "+lat_2=47 +ellps=GRS80'}\narea: {size: [200, 160]}\n"
                    "transmitters: [{x: 30, y: 10, height: 15}]\n",
              "");
    open_results();
    expect_in_file("log", "field.nc: lambert_conformal_conic");
}
