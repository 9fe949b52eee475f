/*
 * A checkpoint must not be resumed after any input file has changed. Each case changes one value in
 * one file, and the fingerprint of that kind of input, and no other, must change with it.
 */
#include "base/numbers.h"
#include "src/radio/radio.h"
#include "src/scene/scene.h"
#include "tests/support/program.h"

PROGRAM_SUITE(fingerprints);

static const char *const files[][2] = {
    {"scene.yaml",
     "frequency: 1e8\narea: {center: {x: 0, y: 0}, size: [90, 90]}\nterrain: {file: ground.asc}\n"
     "transmitters: masts.csv\nbuildings: {file: hall.csv, material_field: m}\n"
     "foliage: {file: tree.csv, base: b}\nwalls: wall.csv\nland_cover: {file: cover.asc, classes: "
     "classes.csv}\n"},
    {"masts.csv", "x,y,height,power,gain\n1,2,3,4,5\n"},
    {"ground.asc", "ncols 2\nnrows 2\nxllcorner -50\nyllcorner -50\ncellsize 50\n1 1\n1 3\n"},
    {"cover.asc", "ncols 2\nnrows 2\nxllcorner -50\nyllcorner -50\ncellsize 50\n1 1\n1 3\n"},
    {"classes.csv", "value,height,attenuation,ground\n1,6,0.7,wet\n"},
    {"hall.csv", "WKT,height,m\n\"POLYGON ((10 10, 20 10, 20 20, 10 10))\",7,wood\n"},
    {"tree.csv", "WKT,height,b\n\"POLYGON ((-20 0, -10 0, -10 9, -20 4, -20 0))\",7,3\n"},
    {"wall.csv", "WKT,thickness\n\"LINESTRING (0 -9, 9 -9)\",0.3\n"},
};

/* Replaces the first `old` in one of the files by `changed`. */
static void take_fingerprints(struct fingerprint fingerprints[MAX_FINGERPRINTS], const char *file,
                              const char *old, const char *changed)
{
    for (size_t i = 0; i < COUNT_OF(files); i++)
        write_file(files[i][0], files[i][1]);
    const char *content = read_file(file), *rest = text_after(content, old);
    write_file(file,
               text("%.*s%s%s", (int)(rest - content) - (int)strlen(old), content, changed, rest));
    struct scene scene;
    struct radio_job job = {0};
    struct notes notes = {0};
    struct error error = {0};
    cr_assert(scene_load(&scene, "scene.yaml", NULL, 0, &error) &&
                  world_build(&job.world, &scene.radio, &notes, &error),
              "%s", error.message);
    radio_add_fingerprints(&job, fingerprints);
    world_free(&job.world);
    notes_free(&notes);
    scene_free(&scene);
}

Test(fingerprints, each_value_of_each_file_counts)
{
    static const char *const changes[][4] = {
        {"masts.csv", "1", "6", "sites"},          {"masts.csv", "2", "6", "sites"},
        {"masts.csv", "3", "6", "sites"},          {"masts.csv", "4", "6", "sites"},
        {"masts.csv", "5", "6", "sites"},          {"masts.csv", "height", "altitude", "sites"},
        {"cover.asc", "1 3", "1 1", "cover"},      {"classes.csv", "6", "5", "cover"},
        {"classes.csv", "7", "5", "cover"},        {"classes.csv", "wet", "dry", "cover"},
        {"hall.csv", "7", "8", "buildings"},       {"hall.csv", "wood", "brick", "buildings"},
        {"tree.csv", "4", "5", "foliage"},         {"tree.csv", "7", "8", "foliage"},
        {"tree.csv", "3", "2", "foliage"},         {"wall.csv", "0.3", "0.4", "buildings"},
        {"wall.csv", "9 -9", "9 -8", "buildings"},
    };
    struct fingerprint before[MAX_FINGERPRINTS] = {0};
    take_fingerprints(before, "masts.csv", "", "");
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        struct fingerprint after[MAX_FINGERPRINTS] = {0};
        take_fingerprints(after, changes[i][0], changes[i][1], changes[i][2]);
        for (int kind = 0; kind < MAX_FINGERPRINTS; kind++)
            cr_expect_eq(after[kind].hash != before[kind].hash,
                         strstr(before[kind].name, changes[i][3]) != NULL, "%s, with %s in %s",
                         before[kind].name, changes[i][2], changes[i][0]);
    }
}
