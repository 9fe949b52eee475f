/* The defaults and meanings of scene keys, as the manual states them, and the checks between keys.
 */
#include "base/numbers.h"
#include "src/scene/scene.h"
#include "tests/support/program.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(keys);

#define RADIO "frequency: 2 GHz\ntransmitters: [{x: 0, y: 0, height: 10}]\n"
#define LATTICE "lattice: {size: [8, 7, 6], steps: 4}\nsources: [{at: [1, 1, 1]}]\n"

static struct scene scene;

/* The scene lasts until the next call. */
static const struct radio_scene *load(const char *content)
{
    scene_free(&scene);
    write_file("scene.yaml", content);
    struct error error = {0};
    cr_assert(scene_load(&scene, "scene.yaml", NULL, 0, &error), "%s", error.message);
    return &scene.radio;
}

Test(keys, defaults_are_those_of_the_manual)
{
    const struct radio_scene *radio = load(RADIO "obstacles: [{from: [4, 2, 6], to: [1, 5, 3]}]");
    cr_expect(radio->k_factor == 4.0 / 3 && radio->map_height_m == 1.5);
    cr_expect(radio->sensitivity_dbm == -100 && radio->noise_dbm == -110);
    cr_expect(radio->transmitters.items->power_dbm == 30 &&
              radio->transmitters.items->channel == 0);
    cr_expect(radio->polarization == POLARIZATION_VERTICAL && radio->fading == FADING_MEAN);
    cr_expect_str_eq(radio->ground.name, "average");
    const struct obstacle_spec *box = radio->obstacles.items;
    cr_expect_str_eq(box->material.name, "metal");
    const struct place *corners = box->corners;
    cr_expect(fmin(corners[0].x, corners[1].x) == 1 && fmax(corners[0].x, corners[1].x) == 4);
    cr_expect(fmin(corners[0].y, corners[1].y) == 2 && fmax(corners[0].y, corners[1].y) == 5);
    cr_expect(box->base_m == 3 && box->top_m == 6);
    load(LATTICE "equation: diffusion");
    cr_expect(scene.lattice.coefficient == 0.1 && scene.lattice.sources.items->voltage == 1);
}

/* The loss tangent is sigma / (omega epsilon), and a poor conductor loses 1636 sigma / n dB/m. */
Test(keys, grounds_have_the_constants_of_itm)
{
    static const struct {
        const char *name;
        double permittivity, conductivity_s_m;
    } grounds[] = {{"dry", 4, 0.001}, {"average", 15, 0.005},
                   {"wet", 25, 0.02}, {"sea", 81, 5},
                   {"metal", 1, 1e7}, {"{permittivity: 9, conductivity: 0.01}", 9, 0.01}};
    for (size_t i = 0; i < COUNT_OF(grounds); i++) {
        const double complex permittivity =
            material_permittivity(&load(text(RADIO "ground: %s", grounds[i].name))->ground, 2e9);
        expect_near(creal(permittivity), grounds[i].permittivity, 0);
        expect_near(cimag(permittivity) / grounds[i].conductivity_s_m, -17.975 / 2, 0.001);
    }
    expect_near(material_loss_db_m(&scene.radio.ground, 2e9), 1636 * 0.01 / 3, 0.01);
}

/* At latitude 60, a degree of longitude is half as long as one of latitude, 111.195 km. */
Test(keys, a_track_is_measured_on_the_globe_and_spaced_along_its_legs)
{
    write_file("track.csv", "lat,lon,height\n60,179.99,2\n60,-179.99,4\n60.01,-179.99,10\n");
    const struct site *points = load(RADIO "receivers: {track: track.csv}")->receivers.items;
    expect_near(points[1].track_m, 1111.95, 0.01);
    expect_near(points[2].track_m, 2223.9, 0.01);
    expect_near(points[2].z_m, 10, 0);

    points =
        load(RADIO "receivers: {track: track.csv, spacing: 277.9875, power: 7}")->receivers.items;
    expect_near(points[1].place.x, 179.995, 1e-6);
    expect_near(points[1].z_m, 2.5, 1e-3);
    expect_near(points[7].place.y, 60.0075, 1e-6);
    expect_near(points[7].z_m, 8.5, 1e-3);
    expect_near(points[7].power_dbm, 7, 0);

    write_file("track.csv", "x,y\n0,0\n30,40\n");
    points = load(RADIO "receivers: {track: track.csv, spacing: 25}")->receivers.items;
    cr_assert_eq(scene.radio.receivers.count, 3);
    cr_expect(points[1].place.x == 15 && points[1].place.y == 20 && points[1].z_m == 1.5);
}

Test(keys, a_row_of_a_site_list_counts_before_the_entry_of_its_file)
{
    write_file(
        "sites.csv",
        "x,y,asl,tx power (W),antenna gain,feeder loss,channel\n1,2,300,10,8,3,4\n3,4,,,,,\n");
    const struct site *sites =
        load(
            RADIO
            "receivers: {file: sites.csv, height: 6, power: 5, gain: 2, cable_loss: 1, channel: 9}")
            ->receivers.items;
    cr_expect(sites[0].has_altitude && sites[0].z_m == 300 && sites[0].power_dbm == 40 &&
              sites[0].channel == 4);
    cr_expect(!sites[1].has_altitude && sites[1].z_m == 6 && sites[1].power_dbm == 5 &&
              sites[1].channel == 9);
    expect_near(antenna_gain_db(sites[0].antenna, 0, 0, false), 5, 0);
    expect_near(antenna_gain_db(sites[1].antenna, 0, 0, false), 1, 0);

    write_file("sites.geojson",
               "{\"type\": \"FeatureCollection\", \"crs\": {\"type\": \"name\", \"properties\": "
               "{\"name\": "
               "\"EPSG:32632\"}}, \"features\": [{\"type\": \"Feature\", \"properties\": {}, "
               "\"geometry\": "
               "{\"type\": \"Point\", \"coordinates\": [500000, 5000000, 250]}}]}");
    sites = load(RADIO "receivers: sites.geojson")->receivers.items;
    expect_near(sites->place.x, 9, 1e-7);
    expect_near(sites->place.y, 45.153477183, 1e-7);
    cr_expect(sites->has_altitude && sites->z_m == 250);
}

Test(keys, those_that_contradict_each_other_are_refused)
{
    write_file("route.csv", "distance_m,elevation_m\n0,0\n9,0\n");
    write_file("twice.csv", "distance_m,elevation_m\n0,0\n0,1\n");
    write_file("short.csv", "distance_m,elevation_m\n0,0\n");
    write_file("mixed.csv", "x,y,lat,lon\n0,0,,\n,,1,1\n");
    write_file("strong.az", "0\n0 1.5\n");
    write_file("half.msi", "HORIZONTAL 1\n0 0\n");
    static const char *const cases[][2] = {
        {RADIO "terrain: {flat: 0}\narea: {size: [9, 9, 9]}", "third size"},
        {RADIO "terrain: {flat: 0}\nmap: {height: 0}", "height is 0"},
        {RADIO "terrain: {flat: 0, file: a.tif}", "terrain needs either"},
        {RADIO "terrain: {profile: twice.csv}", "must grow"},
        {RADIO "terrain: {profile: short.csv}", "at least two rows"},
        {RADIO "terrain: {profile: route.csv}\nfoliage: a.shp", "no layers"},
        {RADIO "terrain: {profile: route.csv}\nfield: on", "no further slices"},
        {RADIO "terrain: {flat: 0}\nmethod: radials\nfield: on", "need 'method: volume'"},
        {RADIO "terrain: {flat: 0}\nmethod: radials\nceiling: 50", "need 'method: volume'"},
        {RADIO "terrain: {flat: 0}\nmethod: radials\ntransmit: together", "need 'method: volume'"},
        {RADIO "method: radials", "need 'method: volume'"},
        {RADIO "ceiling: 50", "a ceiling needs"},
        {RADIO "transmit: together\nlink_matrix: on", "no link matrix"},
        {RADIO "transmit: together\nreceivers: [{x: 1, y: 1, height: 1, pattern: dipole}]",
         "no directions"},
        {RADIO "map: off\nanimation: on", "an animation shows the map"},
        {RADIO "slices: [{from: {x: 0, y: 0}, to: {x: 1, y: 0}, transmitter: b}]",
         "no transmitter 'b'"},
        {RADIO "receivers: [{x: 1, y: 1, height: 1, altitude: 1}]", "either height"},
        {RADIO "receivers: [{x: 1, y: 1, lat: 1, lon: 1, height: 1}]", "either lat and lon"},
        {RADIO "receivers: [{x: 1, y: 1, height: 1, beamwidth: 9}]", "need 'pattern: sector'"},
        {RADIO "receivers: [{x: 1, y: 1, height: 1, pattern: strong.az}]", "a field from 0 to 1"},
        {RADIO "receivers: [{x: 1, y: 1, height: 1, pattern: half.msi}]", "and a VERTICAL cut"},
        {RADIO "receivers: {track: mixed.csv}", "throughout"},
        {RADIO "land_cover: {file: a.tif, classes: [{value: 1}, {value: 1}]}", "listed twice"},
        {LATTICE "probes: [{at: [0, 7, 0]}]", "outside the lattice"},
        {LATTICE "regions: [{from: [0, 2, 0], to: [1, 2, 1]}]", "along y a region"},
        {LATTICE "regions: [{from: [0, 0, 0], to: [1, 1, 1], permittivity: 0.9}]",
         "permittivity is 0.9"},
        {"lattice: {size: [8, 8, 8], steps: 1}\nsources: [{at: [1, 1, 1], voltage: 0}]",
         "no source"},
        {"lattice: {size: [8, 8, 8], steps: 1, boundary: closed}\nsources: [{at: [1, 1, 1]}]",
         "closed boundary"},
        {"lattice: {size: [8, 1, 1], steps: 1, boundary: fixed}\nsources: [{at: [1, 0, 0]}]\n"
         "equation: diffusion\ncoefficient: 0.2",
         "at most 1/6"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("scene.yaml", cases[i][0]);
        struct error error = {0};
        scene_load(&scene, "scene.yaml", NULL, 0, &error);
        cr_expect(error.kind && strstr(error.message, cases[i][1]), "%s: %s", cases[i][1],
                  error.message);
        scene_free(&scene);
    }
}

Test(keys, the_first_header_counts_and_its_repetition_is_skipped)
{
    write_file("t.csv", "value,colour\n1,red\nvalue,colour\n4,blue\n");
    cr_expect_eq(load(RADIO "land_cover: {file: t.csv, classes: t.csv}")->layers.classes.count, 2);
}

/* A checkpoint resumes only for a scene with the same hash. */
Test(keys, the_hash_of_a_scene_counts_keys_values_and_the_order_of_lists_but_not_of_keys)
{
    static const char *const variants[] = {
        "area: {size: [8, 9]}\nnoise: -90", "noise: -90\narea: {size: [8, 9]}",
        "area: {size: [9, 8]}\nnoise: -90", "area: {size: [8, 9]}\nnoise: -91",
        "area: {size: [8, 9]}\nsensitivity: -90"};
    uint64_t first = 0;
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        load(text(RADIO "%s", variants[i]));
        first = i ? first : node_hash(&scene.root);
        cr_expect_eq(node_hash(&scene.root) == first, i < 2, "%s", variants[i]);
    }
}
