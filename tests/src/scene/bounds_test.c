/* Each number and count of a scene is accepted at the ends of its range, and refused beyond them.
 */
#include "base/numbers.h"
#include "src/scene/scene.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(bounds);

#define SITE "transmitters: [{x: 0, y: 0, height: 10}]\n"
#define RADIO "frequency: 2 GHz\n" SITE
#define RECEIVER(keys) RADIO "receivers: [{" keys "}]"
#define ANTENNA(keys) RECEIVER("x: 1, y: 1, height: 2, pattern: sector, " keys)
#define LAYER(kind, key) RADIO kind ": {file: any.json, " key ": %s}"
#define CLASS(keys) RADIO "land_cover: {file: any.json, classes: [{" keys "}]}"
#define SOURCE "sources: [{at: [0, 0, 0]}]\n"
#define LATTICE "lattice: {size: [8, 7, 6], steps: 4}\n"
#define REGION(keys) LATTICE SOURCE "regions: [{" keys "}]"
#define HEAT(lattice) "lattice: {steps: 4, " lattice "}\nequation: diffusion\n" SOURCE

/* `scene` has one %s, for the number. */
struct range {
    const char *scene;
    double min, max;
};

static const struct range real_ranges[] = {
    {SITE "frequency: %s", 1e5, 1e11},
    {RADIO "k_factor: %s", 0.1, 1e9},
    {RADIO "cell: %s", 1e-5, 1e4},
    {RADIO "cell: [1, %s]", 1e-5, 1e4},
    {RADIO "budget: %s", 1e6, 1e20},
    {RADIO "threshold: %s", 1, 400},
    {RADIO "sensitivity: %s", -250, 100},
    {RADIO "noise: %s", -250, 100},
    {RADIO "area: {size: [9, %s]}", 1e-3, 1e6},
    {RADIO "area: {size: [9, 9], center: {x: 0, y: 0, height: %s}}", -1e6, 1e6},
    {RADIO "map: {height: %s}", -1e6, 1e6},
    {RADIO "terrain: {flat: 0}\nmap: {height: %s}", 0.01, 1e6},
    {RADIO "terrain: {flat: 0}\nceiling: %s", 0.1, 1e5},
    {RADIO "terrain: {flat: %s}", -1e6, 1e6},
    {RADIO "terrain: {file: any.json, sea_level: %s}", -1e6, 1e6},
    {RADIO "ground: {permittivity: %s, conductivity: 1}", 1, 1e6},
    {RADIO "ground: {permittivity: 2, conductivity: %s}", 0, 1e12},
    {RADIO "obstacles: [{from: [1, 1, 1], to: [2, %s, 2]}]", -1e9, 1e9},
    {RECEIVER("x: %s, y: 1, height: 2"), -1e8, 1e8},
    {RECEIVER("x: 1, y: %s, height: 2"), -1e8, 1e8},
    {RECEIVER("lat: %s, lon: 1, height: 2"), -90, 90},
    {RECEIVER("lat: 1, lon: %s, height: 2"), -180, 360},
    {RECEIVER("x: 1, y: 1, altitude: %s"), -1e6, 1e6},
    {ANTENNA("power: %s"), -200, 200},
    {ANTENNA("gain: %s"), -60, 80},
    {ANTENNA("cable_loss: %s"), 0, 100},
    {ANTENNA("azimuth: %s"), -360, 360},
    {ANTENNA("tilt: %s"), -90, 90},
    {ANTENNA("beamwidth: %s"), 0.1, 360},
    {ANTENNA("vertical_beamwidth: %s"), 0.1, 180},
    {ANTENNA("front_to_back: %s"), 0, 60},
    {RECEIVER("track: track.csv, spacing: %s"), 1e-3, 1e6},
    {LAYER("buildings", "height"), 1e-4, 1000},
    {LAYER("buildings", "default_height"), 1e-4, 1000},
    {LAYER("buildings", "storey_height"), 1e-4, 1000},
    {LAYER("walls", "thickness"), 1e-4, 1000},
    {LAYER("walls", "base"), 0, 1000},
    {LAYER("foliage", "radius"), 1e-4, 1000},
    {LAYER("foliage", "attenuation"), 0, 100},
    {CLASS("value: 1, height: %s"), 0, 1000},
    {CLASS("value: 1, attenuation: %s"), 0, 100},
    {LATTICE SOURCE "send_threshold: %s", -1, 1e30},
    {LATTICE "sources: [{at: [0, 0, 0], voltage: %s}]", -1e30, 1e30},
    {REGION("from: [0, 0, 0], to: [1, 1, 1], impedance: %s"), 1e-6, 1e6},
    {REGION("from: [0, 0, 0], to: [1, 1, 1], permittivity: %s"), 1, 1e6},
    {HEAT("size: [2, 2, 2]") "coefficient: %s", 0, 1.0 / 6},
    {HEAT("size: [2, 1, 2]") "coefficient: %s", 0, 0.25},
    {HEAT("size: [1, 2, 1]") "coefficient: %s", 0, 0.5},
    {HEAT("size: [1, 2, 1], boundary: fixed") "coefficient: %s", 0, 1.0 / 6},
};

static const struct range whole_ranges[] = {
    {RADIO "format: %s", 1, 1},
    {RADIO "radials: %s", 4, 100000},
    {ANTENNA("channel: %s"), 0, 1e9},
    {CLASS("value: %s"), -1e9, 1e9},
    {SOURCE "lattice: {size: [1, %s, 1], steps: 1}", 1, 1e6},
    {SOURCE "lattice: {size: [1, 1, 1], steps: %s}", 0, 1e8},
    {LATTICE "sources: [{at: [%s, 0, 0]}]", 0, 7},
    {LATTICE "sources: [{at: [0, %s, 0]}]", 0, 6},
    {LATTICE SOURCE "probes: [{at: [0, 0, %s]}]", 0, 5},
    {REGION("from: [%s, 0, 0], to: [5, 1, 1]"), 0, 4},
    {REGION("from: [0, 2, 0], to: [1, %s, 1]"), 3, 7},
    {REGION("from: [0, 0, 0], to: [1, 1, %s]"), 1, 6},
};

static void expect_verdict(const char *pattern, double number, bool is_valid)
{
    const char *content = text(pattern, text("%.17g", number));
    write_file("scene.yaml", content);
    struct scene scene = {0};
    struct error error = {0};
    cr_expect_eq(scene_load(&scene, "scene.yaml", NULL, 0, &error), is_valid, "%s\n%s", content,
                 is_valid ? error.message : "is accepted");
    scene_free(&scene);
}

static void expect_range(struct range range, double below, double above)
{
    expect_verdict(range.scene, range.min - below, false);
    expect_verdict(range.scene, range.min, true);
    expect_verdict(range.scene, range.max, true);
    expect_verdict(range.scene, range.max + above, false);
}

Test(bounds, each_number_of_a_scene_has_its_range)
{
    write_file("any.json", "{}");
    write_file("track.csv", "x,y\n0,0\n0.01,0\n");
    for (size_t i = 0; i < COUNT_OF(real_ranges); i++) {
        const struct range range = real_ranges[i];
        expect_range(range, 1e-6 * fabs(range.min) + 1e-12, 1e-6 * range.max);
    }
    for (size_t i = 0; i < COUNT_OF(whole_ranges); i++) {
        expect_range(whole_ranges[i], 1, 1);
        expect_verdict(whole_ranges[i].scene, whole_ranges[i].min + 0.5, false);
    }
}

/* Returns `count` copies of `item`, in which a %d stands for the copy's number. */
static char *repeated(const char *item, int count)
{
    char *all = NULL;
    size_t size;
    FILE *out = open_memstream(&all, &size);
    for (int i = 0; i < count; i++)
        fprintf(out, item, i);
    cr_assert_eq(fclose(out), 0);
    return keep(all);
}

Test(bounds, each_count_reaches_its_limit_and_no_further)
{
    static const struct {
        const char *scene, *file, *item;
        int limit;
    } counts[] = {
        {RADIO "slices: [%s]", NULL, "{from: {x: %d, y: 0}, to: {x: 0, y: 9}},", 16},
        {RADIO "land_cover: {file: t.csv, classes: t.csv}", "value,height\n%s", "%d,1\n", 255},
        {RADIO "receivers: t.csv", "x,y,height%s\n1,2,3\n", ",c%d", 10000 - 3},
        {RADIO "receivers: t.csv", "%sx,y,height\n1,2,3\n", "Title %d\n", 100 - 1},
    };
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        for (int excess = 0; excess <= 1; excess++) {
            const char *items = repeated(counts[i].item, counts[i].limit + excess);
            if (counts[i].file)
                write_file("t.csv", text(counts[i].file, items));
            expect_verdict(text(counts[i].scene, items), 0, !excess);
        }
    }
    const char *anchored = "{x: &a%d 1, y: 1, height: 1},";
    expect_verdict(text(RADIO "receivers: [%s]", repeated(anchored, 1000)), 0, true);
    expect_verdict(text(RADIO "receivers: [%s]", repeated(anchored, 1002)), 0, false);
    write_file("t.csv", "x,y\n0,0\n0,1001\n");
    expect_verdict(RECEIVER("track: t.csv, spacing: %s"), 0.001, false);
    write_file("t.csv", "x,y\n0,0\n0,2e6\n");
    expect_verdict(RECEIVER("track: t.csv, spacing: %s"), 1e4, true);
}

Test(bounds, each_number_of_a_file_has_its_range)
{
    static const struct {
        const char *scene, *name;
        struct range file;
    } files[] = {
        {RADIO "receivers: {track: t.csv}", "t.csv", {"x,y,height\n0,0,%s\n", -1e6, 1e6}},
        {RECEIVER("x: 1, y: 1, height: 1, pattern: t.az"), "t.az", {"0\n0 %s\n", 0, 1.001}},
        {"frequency: 1e8\ntransmitters: [{x: 0, height: 1}]\nterrain: {profile: t.csv}",
         "t.csv",
         {"distance_m,elevation_m\n0,0\n9,%s\n", -11100, 8900}},
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const struct range range = files[i].file;
        const double numbers[] = {range.min - 1e-3, range.min, range.max, range.max + 1e-3};
        for (int k = 0; k < 4; k++) {
            write_file(files[i].name, text(range.scene, text("%.4f", numbers[k])));
            expect_verdict(files[i].scene, 0, k == 1 || k == 2);
        }
    }
}
