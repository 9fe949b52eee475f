/*
 * Each target writes its bytes to a file and loads that as the program would. It aborts if the
 * parser refuses without a message, or accepts something that is not valid.
 */
#include "tests/fuzz/targets.h"

#include "src/scene/height_unit.h"
#include "src/scene/scene.h"
#include "src/util/input/lengths.h"
#include "src/util/input/osm_order.h"
#include "src/util/input/table.h"
#include "sync/checkpoint/manifest.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void put(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

/* A refusal must be an input error with a message, and an accepted site must be finite. */
static void load(const char *text, size_t size, const char *override)
{
    put("scene.yaml", text, size);
    struct scene scene;
    struct error error = {0};
    const bool ok = scene_load(&scene, "scene.yaml", &override, override != NULL, &error);
    require(ok == !error.kind && (ok || (error.kind == ERROR_INPUT && *error.message)));
    for (size_t i = 0; ok && i < scene.radio.receivers.count; i++) {
        const struct site *site = &scene.radio.receivers.items[i];
        require(isfinite(site->place.x + site->place.y + site->z_m + site->power_dbm) &&
                *site->label.name);
        require(!site->place.is_geographic || fabs(site->place.y) <= 90);
        require(!isnan(antenna_gain_db(site->antenna, 1, 0.1, false)));
    }
    scene_free(&scene);
}

static void load_with(const char *keys)
{
    char *text = text_printf("frequency: 1e8\ntransmitters: [{x: 0, y: 0, height: 9}]\n%s", keys);
    load(text, strlen(text), NULL);
    free(text);
}

/*
 * An input that could name a file outside the folder is skipped. What follows a zero byte is used
 * as the argument of --set.
 */
static void run_scene(const char *bytes, size_t size)
{
    if (memchr(bytes, '/', size) || memchr(bytes, '\\', size))
        return;
    const size_t length = strnlen(bytes, size);
    char *override =
        length < size ? text_printf("%.*s", (int)(size - length - 1), bytes + length + 1) : NULL;
    load(bytes, length, override);
    free(override);
}

static void run_table(const char *bytes, size_t size)
{
    if (memmem(bytes, size, "/", 1))
        return;
    put("table.csv", bytes, size);
    put("table.qth", bytes, size);
    load_with("receivers: table.csv");
    load_with("receivers: table.qth");
    load_with("receivers: {track: table.csv, spacing: 100 km}");
    load_with("terrain: {profile: table.csv}");
    load_with("land_cover: {file: cover.tif, classes: table.csv}");
}

static void run_antenna(const char *bytes, size_t size)
{
    put("antenna.msi", bytes, size);
    put("antenna.az", bytes, size);
    /* The content decides between MSI, NSMA and Radio Mobile's format. */
    load_with("receivers: [{x: 1, y: 1, height: 1, pattern: antenna.msi}]");
    load_with("receivers: [{x: 1, y: 1, height: 1, pattern: antenna.az}]");
}

static void run_height_unit(const char *bytes, size_t size)
{
    char *text = allocated(strndup(bytes, size));
    const double units_m[] = {height_unit_m(text), height_zunits_m(text)};
    for (int i = 0; i < 2; i++)
        require(isnan(units_m[i]) || (units_m[i] >= 0 && isfinite(units_m[i])));
    free(text);
}

static void run_manifest(const char *bytes, size_t size)
{
    put("manifest", bytes, size);
    struct manifest manifest;
    struct error error = {0};
    require(manifest_read(&manifest, ".", &error) == !error.kind);
    free(manifest.pieces.items);
}

/* A document that has been put in order must be taken again. */
static void run_osm(const char *bytes, size_t size)
{
    char *text = text_printf("%.*s", (int)size, bytes), *ordered = osm_in_order(text),
         *again = ordered ? osm_in_order(ordered) : NULL;
    require(!ordered || again);
    free(text);
    free(ordered);
    free(again);
}

static void run_length(const char *bytes, size_t size)
{
    char *text = text_printf("%.*s", (int)size, bytes);
    const double metres = length_from_text(text, 0.3048).metres;
    double levels[2];
    require(isnan(metres) || (metres > 0 && metres <= 1000));
    require(!levels_from_text(text, levels) || levels[0] <= levels[1]);
    free(text);
}

const struct fuzz_target fuzz_targets[] = {
    {"scene", run_scene},       {"table", run_table},
    {"antenna", run_antenna},   {"height_unit", run_height_unit},
    {"manifest", run_manifest}, {"osm", run_osm},
    {"length", run_length},     {0}};
