/*
 * Scenes, site lists and command lines: what is accepted, and that each refusal has status 2 and
 * names the file, the line and the cause.
 */
#include "base/numbers.h"
#include "src/scene/scene.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(input);

#define MAST "transmitters: [{x: 0, y: 0, height: 10}]\n"
#define RADIO "frequency: 433 MHz\n" MAST
#define LATTICE "lattice: {size: [8, 8, 8], steps: 4}\n"

static void load(struct scene *scene, const char *content, const char *const *overrides,
                 size_t count)
{
    write_file("scene.yaml", content);
    struct error error = {0};
    cr_assert(scene_load(scene, "scene.yaml", overrides, count, &error), "%s", error.message);
}

Test(input, units_json_and_overrides)
{
    const char *const overrides[] = {"transmitters.0.power=2 W", "map.height=2ft", "cell="};
    struct scene scene;
    load(&scene,
         "{\n\t\"frequency\": \"1.2GHz\", \"cell\": 3,\n\t\"area\": {\"size\": [\"3 km\", 500]},\n"
         "\t\"transmitters\": [{\"lat\": 1, \"lon\": 250, \"height\": \"100 ft\"}]}",
         overrides, COUNT_OF(overrides));
    const struct site *mast = scene.radio.transmitters.items;
    cr_expect_eq(scene.radio.frequency_hz, 1.2e9);
    cr_expect_eq(scene.radio.area.size_m[X], 3000);
    cr_expect_eq(scene.radio.cell_m, 0);
    cr_expect_eq(mast->place.x, -110);
    cr_expect_float_eq(mast->z_m, 30.48, 1e-9);
    cr_expect_float_eq(mast->power_dbm, 33.01, 0.001);
    cr_expect_float_eq(scene.radio.map_height_m, 0.6096, 1e-9);
    scene_free(&scene);
}

Test(input, a_site_list_as_a_spreadsheet_saves_it)
{
    write_file(
        "sites.csv",
        "\xef\xbb\xbfName; Height;X;Y;Remark\r\n\"a;\"\"b\"\"\";2;10;20;\r\n;;;;\r\n\xc3\xa9;3 "
        "ft;1 km;0;fine");
    struct scene scene;
    load(&scene, RADIO "receivers: sites.csv\n", NULL, 0);
    const struct site *sites = scene.radio.receivers.items;
    cr_assert_eq(scene.radio.receivers.count, 2);
    cr_expect_str_eq(sites[0].label.name, "a;\"b\"");
    cr_expect_eq(sites[0].place.y, 20);
    cr_expect_eq(sites[1].place.x, 1000);
    cr_expect_eq(sites[1].label.origin.line, 4);
    scene_free(&scene);
}

static void expect_load_error(const char *content, const char *message)
{
    write_file("scene.yaml", content);
    struct scene scene;
    struct error error = {0};
    cr_expect_not(scene_load(&scene, "scene.yaml", NULL, 0, &error), "accepted:\n%s", content);
    cr_expect_eq(error.kind, ERROR_INPUT);
    cr_expect(strstr(error.message, message), "no \"%s\" in: %s", message, error.message);
    scene_free(&scene);
}

Test(input, scene_errors_name_the_place_and_the_cause)
{
    static const char *const cases[][2] = {
        {"frequncy: 1 GHz\n" MAST,
         "scene.yaml:1:1: unknown key 'frequncy'; did you mean 'frequency'?"},
        {RADIO "receivers: [{latitude: 1}]",
         "scene.yaml:3:14: unknown key 'latitude'; did you mean 'lat'?"},
        {MAST, "the key 'frequency' is missing"},
        {"frequency: 433\n" MAST, "frequency is 433 Hz, but must be from"},
        {"frequency: 5 m\n" MAST, "must be a frequency in Hz, kHz, MHz or GHz, not '5 m'"},
        {RADIO "cell: nan", "cell must be a length"},
        {RADIO "cell: 1\ncell: 2", "scene.yaml:4:1: the key 'cell' is given twice"},
        {RADIO "ground: mud", "ground must be average, dry, wet, sea, metal, concrete"},
        {RADIO "receivers: [{x: 1, y: 1}]", "either height"},
        {RADIO "receivers: [{name: a, x: 1, y: 1, height: 1}, {name: a, x: 2, y: 1, height: 1}]",
         "'a' is already used"},
        {RADIO "map: off", "nothing to compute"},
        {RADIO "format: 2", "reads scenes up to format 1"},
        {RADIO "buildings: {file: a.shp, heigth: 3}", "did you mean 'height'"},
        {RADIO "receivers: none.csv", "none.csv: No such file"},
        {RADIO "area: {size: [1, 2\n", "not valid YAML"},
        {RADIO "# café, caf\xe9\n", "scene.yaml:3: this is not wholly UTF-8"},
        {"", "there is nothing in it"},
        {"a: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested more than"},
        {"latice: {}\nsources: []", "did you mean 'lattice'?"},
        {LATTICE "sources: [{at: [8, 0, 0]}]", "scene.yaml:2:11: [8, 0, 0] is outside the lattice"},
        {LATTICE "sources: [{at: [1, 1.5, 1]}]", "must be a whole number"},
        {LATTICE "sources: [{at: [1, 1, 1]}]\nstart: regularized", "sum to zero"},
        {LATTICE "sources: [{at: [1, 1, 1]}]\nregions: [{from: [0, 0, 0], to: [9, 1, 1]}]",
         "along x a region"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_load_error(cases[i][0], cases[i][1]);

    const char *bomb = "a0: &a0 [1, 1, 1, 1]\n";
    for (int i = 1; i < 20; i++)
        bomb = text("%sa%d: &a%d [*a%d, *a%d, *a%d]\n", bomb, i, i, i - 1, i - 1, i - 1);
    expect_load_error(bomb, "aliases that expand");
}

Test(input, site_list_errors_name_the_line)
{
    static const char *const cases[][2] = {
        {"x,y,height\n1,2,3\n1,two,3\n", "sites.csv:3: y must be a length"},
        {"x,y,height\n1,5,2,3\n", "sites.csv:2: this row has 4 cells"},
        {"x,y,height\n\"1,2,3\n", "sites.csv:2: a quotation mark is never closed"},
        {"1,2,3\n4,5,6\n", "must name the columns"},
        {"x,y,height\n", "no rows"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("sites.csv", cases[i][0]);
        expect_load_error(RADIO "receivers: sites.csv", cases[i][1]);
    }
}

Test(input, impossible_scenes_are_refused_before_running)
{
    expect_refusal(RADIO "area: {center: {x: 900, y: 0}, size: [100, 100]}",
                   "transmitter 'tx1' is outside the area");
    expect_refusal(RADIO "obstacles: [{from: [-1, -1, 0], to: [1, 1, 20]}]",
                   "inside the obstacle on line 3");
    expect_refusal("lattice: {size: [90000, 90000, 90000], steps: 1}\nsources: [{at: [1, 1, 1]}]",
                   "of memory");

    expect_refusal(RADIO "terrain: {flat: 0}\narea: {size: [50 km, 50 km]}\ncell: 0.1",
                   "scene.yaml:5:1: with cells of 0.1 m");
    const char *advice = strstr(read_file("log"), "'cell: ");
    cr_assert_not_null(advice);
    cr_expect_eq(
        shell(text("%s check scene.yaml --set cell=%g", launcher(0), strtod(advice + 7, NULL))), 0);
}

Test(input, usage_errors_have_status_2)
{
    static const char *const cases[][2] = {
        {"", "no command"},
        {"run scene.yaml", "-o DIR"},
        {"check scene.yaml --thread 2", "did you mean --threads?"},
        {"check scene.yaml --threads 0", "must be from 1"},
        {"check scene.yaml --grid 2x1x1", "needs 2 ranks, but there are 1"},
        {"check scene.yaml --grid 2x1", "must be like"},
        {"check scene.yaml --grid 1x0x1", "must be like"},
        {"check scene.yaml --set transmitters.1.x=3", "not an index into a list of 1"},
        {"check scene.yaml --set cel=3", "--set cel=3: unknown key 'cel'"},
        {"run scene.yaml -o scene.yaml/out", "cannot write results there"},
    };
    write_file("scene.yaml", RADIO);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_eq(shell(text("%s %s", launcher(0), cases[i][0])), 2, "%s", cases[i][0]);
        expect_in_file("log", cases[i][1]);
    }
    cr_expect_eq(shell(text("%s --help", launcher(0))), 0);
}

Test(input, check_prints_its_choices_and_a_larger_budget_gives_smaller_cells)
{
    write_file("scene.yaml",
               RADIO "terrain: {flat: 0}\narea: {size: [9 km, 9 km]}\nsolver: lattice\n");
    double cells_m[2];
    for (int fine = 0; fine <= 1; fine++) {
        cr_assert_eq(shell(text("%s check scene.yaml --set budget=%s", launcher(0),
                                fine ? "fine" : "draft")),
                     0);
        const char *line = strstr(read_file("log"), "\nCell ");
        cr_assert_not_null(line);
        cells_m[fine] = strtod(line + 6, NULL);
    }
    cr_expect(cells_m[1] > 0 && cells_m[1] < cells_m[0] / 2);
    expect_in_file("log", "(chosen for the budget)");
    expect_in_file("log", "Memory ");
    expect_in_file("log", "Time estimate ");
}

Test(input, every_example_is_valid)
{
    cr_assert_eq(shell(text("for scene in '%s'/*.yaml; do %s check \"$scene\" || exit; done",
                            source_file("examples"), launcher(0))),
                 0, "%s", read_file("log"));
}
