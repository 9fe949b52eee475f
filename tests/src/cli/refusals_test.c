/*
 * Requests that cannot be met must end with status 2 and their cause, and doubtful ones must get a
 * warning. These are the checks that only the whole program makes; the scene readers have their
 * own.
 */
#include "base/numbers.h"
#include "numa/machine.h"
#include "tests/support/models.h"

#include <sys/resource.h>

PROGRAM_SUITE(refusals);

static void expect_status_2(const char *command, const char *cause)
{
    cr_expect_eq(shell(command), 2, "%s", command);
    expect_in_file("log", cause);
}

Test(refusals, of_the_command_line)
{
    write_file("scene.yaml", "lattice: {size: [8, 8, 8], steps: 4}\nsources: [{at: [1, 1, 1]}]\n");
    cr_assert_eq(shell("mkdir -p blocked/probes.csv"), 0);
    static const char *const cases[][2] = {
        {"check", "needs a scene file"},
        {"init", "needs a terrain file"},
        {"calibrate out", "a file of measurements"},
        {"check scene.yaml other.yaml", "one scene at a time"},
        {"check scene.yaml --sync stepped,auto", "only 'bench' takes several"},
        {"check scene.yaml --repeats 2", "not an option of 'check'"},
        {"check scene.yaml --quiet=yes", "takes no value"},
        {"check scene.yaml --threads", "needs a value"},
        {"check scene.yaml --groups 2", "must divide"},
        {"check scene.yaml --counters a,,b", "each name needs 1 to 95 "},
        {"check scene.yaml --counters a,b,c,d,e,f,g,h,i,j,k,l", "at most 11,"},
        {"check scene.yaml --counters a,b,c,d,e,f,g,h,i,j,k,a", "does not know"},
        {"run scene.yaml -o blocked", "a folder is in the way"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_status_2(text("%s %s", launcher(0), cases[i][0]), cases[i][1]);
    expect_status_2(text("PMI_SIZE=2 %s bench -o out", launcher(0)), "calls the launcher itself");
    expect_status_2(text("%s check scene.yaml --groups 2", launcher(2)), "is for the transmitters");
    expect_status_2(text("%s run scene.yaml -o out --set send_threshold=0.1 --resume", launcher(2)),
                    "cannot be saved");
    run_again(0, "--set send_threshold=0.1 --resume");
    expect_status_2(text("%s calibrate out scene.yaml", launcher(0)), "only a radio scene");
}

Test(refusals, of_the_example_models)
{
    write_file("queue.yaml", "queue: heap\n");
    write_file("twice.csv", "name,x,y\na,0,0\na,9,0\n");
    write_file("channel.csv", "name,x,y,channels\na,0,0,33\nb,9,0,1\n");
    write_file("zero.csv", "name,x,y,channels\na,0,0,1 0\nb,9,0,1\n");
    write_file("pair.csv", "name,x,y\na,0,0\nb,9,0\n");
    write_file("self.csv", "source,destination\na,a\n");
    write_file("stranger.csv", "source,destination\na,c\n");
    write_file("turned.csv", "site,b,a\na,90,\nb,,90\n");
    static const char *const cases[][3] = {
        {"phold", "--lookahead 0 --mean 0", "time would stand still"},
        {"phold", "--check --sync optimistic", "--check runs sequentially"},
        {"phold", "--lps 2.5", "a whole number"},
        {"phold", "--grid 1x1x1", "unknown option '--grid'"},
        {"phold", "--parameters queue.yaml", "unknown key 'queue'"},
        {"excitable", "--groups 1", "unknown option '--groups'"},
        {"etlm", "--side 60000 --height 2", "too many cells"},
        {"lyme", "--band-start 90 --band-columns 11", "reach beyond the columns"},
        {"lyme", "--nests 5600 --band-columns 10", "more nests or deer than nodes"},
        {"wireless", "--least-exponent 6", "must not be above"},
        {"wireless", "--sites twice.csv", "twice.csv:3: each node needs a name of its own"},
        {"wireless", "--sites zero.csv", "from 1 to 32"},
        {"wireless", "--sites channel.csv", "from 1 to 32"},
        {"wireless", "--sites pair.csv --traffic self.csv", "has no route"},
        {"wireless", "--sites pair.csv --traffic stranger.csv", "'c' is no node"},
        {"wireless", "--sites self.csv", "there is no column 'name'"},
        {"wireless", "--matrix turned.csv", "the order of the rows"},
        {"excitable", "--side 100000 --depth 100000", "of memory on each node"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_status_2(model_command(0, cases[i][0], cases[i][1]), cases[i][2]);
    expect_status_2(text("'%s' --trace", test_program("../examples/phold")), "needs a folder");
    expect_status_2(model_command(2, "phold", "--sync sequential"), "needs one rank");
}

/* A limit on the address space and many threads keep each thread's share small, and quick to fill.
 */
Test(refusals, the_default_budget_of_events_is_four_fifths_of_the_node_over_all_its_ranks)
{
    cr_assert_eq(setrlimit(RLIMIT_AS, &(struct rlimit){3000000000, 3000000000}), 0);
    setenv("MALLOC_ARENA_MAX", "1", 1);
    expect_status_2(model_command(2, "phold", "--lps 1e9 --threads 2"), "does not fit in memory");
    expect_near(number_after(read_file("log"), "--memory is"),
                0.8e-6 * (double)machine_memory_bytes(2) / 2, 5);
}

Test(refusals, a_limit_on_the_address_space_holds_for_each_rank)
{
    if (machine_memory_bytes(2) < 3000000000)
        cr_skip_test("this machine has less memory than the limits allow");
    write_file("scene.yaml",
               "lattice: {size: [600, 600, 600], steps: 4}\nsources: [{at: [1, 1, 1]}]\n");
    const char *limit = "ulimit -v 1464844; export MALLOC_ARENA_MAX=1";
    expect_status_2(text("%s; %s check scene.yaml --threads 1", limit, launcher(0)),
                    "on a node that has 1.5 GB");
    cr_expect_eq(shell(text("%s; %s check scene.yaml --threads 1", limit, launcher(2))), 0, "%s",
                 read_file("log"));
}

#define FIELD                                                                                      \
    "frequency: 30 MHz\nterrain: {flat: 0}\narea: {size: [200, 200]}\ntransmitters: [{x: 0, y: "   \
    "0, height: 5}]\n"

Test(refusals, of_what_the_lattice_cannot_resolve)
{
    expect_refusal("frequency: 100 kHz\ncell: 2\narea: {size: [20, 20]}\ntransmitters: [{x: 0, y: "
                   "0, height: 0}]",
                   "under a thousandth of the wavelength");
    expect_refusal(FIELD "cell: 10\nimpulse_response: on", "need from 1 to 2000 pairs");
    expect_refusal(FIELD "cell: 10\nceiling: 20\nmap: {height: 21}", "is above the ceiling");
    expect_refusal(FIELD "cell: 10\nslices: [{from: {x: 0, y: 0}, to: {x: 6, y: 7}}]",
                   "shorter than a cell");
    expect_refusal(FIELD "cell: 0.8\nobstacles: [{from: [-40, -40, 0], to: [-0.1, 40, 30]}, {from: "
                         "[0.1, -40, 0], to: [40, 40, 30]}]",
                   "is in a gap");

    check_scene(FIELD "cell: 1\nobstacles: [{from: [20, -90, 0], to: [45, 90, 90], material: "
                      "{permittivity: 9, conductivity: 0}}]",
                "--set frequency=300MHz");
    expect_in_file("log", "1 kind(s) of wall");

    write_file("tower.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[1, -30], [40, -30], "
                                "[40, 30], [1, 30], [1, -30]]]}");
    check_scene(FIELD "cell: 10\nbuildings: {file: tower.geojson, height: 900}", "");
    expect_in_file("log", "1 building(s) rise above the grid");
    expect_in_file("log", "from the open cells beside it, first 'tx1', by 5 m");
    check_scene(FIELD "cell: 10\nbuildings: {file: tower.geojson, height: 90}",
                "--set transmitters.0.x=-25");
    cr_expect(!strstr(read_file("log"), "rise above") && !strstr(read_file("log"), "open cells"));
}

Test(refusals, of_an_area_that_only_touches_the_profile)
{
    write_file("ground.csv", "distance,elevation\n0,0\n1000,10\n");
    for (int end = 0; end <= 1000; end += 1000)
        expect_refusal(text("frequency: 30 MHz\nterrain: {profile: ground.csv}\n"
                            "area: {center: {x: %d}, size: [200]}\n"
                            "transmitters: [{x: %d, height: 5}]\n",
                            end ? 1100 : -100, end),
                       "scene.yaml:3:1: the area only touches the profile");
}

Test(refusals, of_one_anchor_more_than_the_limit)
{
    const char *scene = "lattice: {size: [8, 8, 8], steps: 4}\nsources:\n";
    for (int i = 0; i < 1000; i++)
        scene = text("%s- &a%d {at: [1, 1, 1]}\n", scene, i);
    check_scene(scene, "");
    expect_refusal(text("%s- &last {at: [1, 1, 1]}\n", scene), ":1003:3: over 1000 anchors");
}

Test(refusals, and_warnings_name_the_override_that_gave_an_obstacle)
{
    check_scene(FIELD, "--set 'obstacles=[{from: [900, 0, 0], to: [910, 9, 9]}]'");
    expect_in_file("log", "to: [910, 9, 9]}]: this obstacle is outside");
    expect_status_2(
        text("%s check scene.yaml --set 'obstacles=[{from: [-9, -9, 0], to: [9, 9, 9]}]'",
             launcher(0)),
        "inside the obstacle in scene.yaml, --set obstacles=");
}

Test(refusals, of_runs_and_measurements_that_cannot_be_calibrated)
{
    const char *calibrate = text("%s calibrate out measured.csv", launcher(0));
    write_file("measured.csv", "lat,lon,path_loss_db\n1,1,50\n");
    run_scene(FIELD "cell: 40\nreceivers: [{x: 50, y: 0, height: 2}]", "--set map=off");
    expect_status_2(calibrate, "this run has no map");
    run_again(0, "--set transmit=together");
    expect_status_2(calibrate, "a summed field cannot be calibrated");
    run_again(0, "--set 'transmitters=[{x: 0, y: 0, height: 5}, {x: 9, y: 9, height: 5}]'");
    expect_status_2(calibrate, "each row must name one");
    write_file("measured.csv", "site,lat,lon,path_loss_db\ntx1,1,1,50\n");
    expect_status_2(calibrate, "the run is in local metres");
    cr_assert_eq(shell("(echo site,x,y,loss; seq -f tx1,%g,0,50 -80 20 80) >measured.csv && cp "
                       "measured.csv out/residuals.csv"),
                 0);
    expect_status_2(calibrate, "9 row(s) can be used");
    expect_status_2(text("%s calibrate out out/residuals.csv", launcher(0)),
                    "has the name of a result");
}
