/*
 * Fills in a template with a square area in the middle of the terrain, a transmitter at its centre,
 * and a receiver to the north. Only the file's metadata is read.
 */
#include "src/cli/init.h"

#include "base/files.h"
#include "src/geo/terrain/elevation.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double max_size_m = 3000, degree_m = 111195;

/* The area takes this fraction of the terrain's shorter side, so that it fits even if rotated. */
static const double area_fraction = 0.6;

struct scene_geometry {
    char center[80], north[80]; /* the two sites' places, as YAML */
    double size_m;
};

static void format_place(char text[80], struct place place)
{
    if (place.is_geographic)
        snprintf(text, 80, "lat: %.6f, lon: %.6f", place.y, remainder(place.x, 360));
    else
        snprintf(text, 80, "x: %.1f, y: %.1f", place.x, place.y);
}

/* Chooses the area, with its size rounded down to two digits, and the places of the two sites. */
static struct scene_geometry choose_geometry(const struct elevation_file *file)
{
    const struct place first = elevation_corner(file, 0, 0), last = elevation_corner(file, 1, 1);
    const struct place center = {
        .is_geographic = first.is_geographic, (first.x + last.x) / 2, (first.y + last.y) / 2};
    const double *t = file->to_world;
    const double unit_m =
        file->in_degrees ? degree_m : file->pixel_m / fmin(hypot(t[1], t[4]), hypot(t[2], t[5]));
    const double width_m = unit_m * hypot(t[1], t[4]) * file->size[0] *
                           (file->in_degrees ? cos(center.y * M_PI / 180) : 1);
    const double shorter_m = fmin(width_m, unit_m * hypot(t[2], t[5]) * file->size[1]);
    const double size_m = fmin(max_size_m, area_fraction * shorter_m),
                 step_m = pow(10, floor(log10(size_m)) - 1);
    struct scene_geometry geometry = {.size_m = floor(size_m / step_m) * step_m};
    format_place(geometry.center, center);
    format_place(geometry.north, (struct place){.is_geographic = center.is_geographic,
                                                center.x,
                                                center.y + geometry.size_m / 3 / unit_m});
    return geometry;
}

/*
 * Returns the terrain's path as the scene should name it: relative if it is in or below the scene's
 * folder, and otherwise absolute. The caller frees it.
 */
static char *path_from(const char *scene, const char *terrain)
{
    char *beside = path_beside(scene, "."), *folder = realpath(beside, NULL),
         *absolute = realpath(terrain, NULL);
    const size_t length = folder ? strlen(folder) : 0;
    const bool is_below =
        folder && absolute && strncmp(absolute, folder, length) == 0 && absolute[length] == '/';
    char *path = text_printf("%s", !absolute  ? terrain
                                   : is_below ? absolute + length + 1
                                              : absolute);
    free(beside);
    free(folder);
    free(absolute);
    return path;
}

static void write_scene(FILE *out, const char *terrain, const struct scene_geometry *geometry)
{
    fputs(
        "# A first scene. Change the radio and its place, then: ebbwave run THIS_FILE -o results\n"
        "# `ebbwave check THIS_FILE` says how long that will take. Paths count from this file.\n"
        "format: 1\n\n"
        "frequency: 433 MHz\n"
        "polarization: vertical     # or horizontal\n\n"
        "terrain:\n  file: \"",
        out);
    for (const unsigned char *c = (const unsigned char *)terrain; *c; c++)
        fprintf(out, *c < ' ' || *c == '"' || *c == '\\' ? "\\x%02x" : "%c", *c);
    fprintf(
        out,
        "\"\nground: average            # or dry, wet, sea, metal\n\n"
        "# What is mapped: here, the middle of the terrain. A place is lat and lon, or x and y.\n"
        "area:\n  center: {%s}\n  size: [%g m, %g m]\n"
        "budget: draft              # normal and fine are more exact, and ten times as slow "
        "each\n\n"
        "# A height is above the ground.\n"
        "transmitters:\n  - {name: base, %s, height: 20 m, power: 30 dBm}\n\n"
        "# Or the name of a CSV, KML, GPX or GeoJSON file of sites.\n"
        "receivers:\n  - {name: north, %s, height: 2 m}\n\n"
        "map: {height: 1.5 m}       # or off, for the receivers alone\n"
        "sensitivity: -100 dBm      # what counts as covered\n\n"
        "# buildings: {file: blocks.geojson, height: HEIGHT_FIELD, material: concrete}\n"
        "# foliage: {file: woods.shp, height: 15 m}\n",
        geometry->center, geometry->size_m, geometry->size_m, geometry->center, geometry->north);
}

static void write_file(const char *path, const char *terrain, const struct scene_geometry *geometry,
                       struct error *error)
{
    FILE *out = fopen(path, "wx");
    if (!out) {
        error_set(error, ERROR_INPUT, "%s: %s; name another file with -o", path, strerror(errno));
        return;
    }
    char *relative = path_from(path, terrain);
    write_scene(out, relative, geometry);
    free(relative);
    if (!files_close_synced(out)) {
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
        unlink(path);
    }
}

bool init_write_scene(const char *terrain, const char *path, bool quiet, struct error *error)
{
    const struct terrain_spec spec = {.origin = {"command line", 0, 0}, .paths = {&terrain, 1, 1}};
    elevation_set files = {0};
    struct notes notes = {0};
    if (elevation_open(&files, &spec, &notes, error)) {
        const struct scene_geometry geometry = choose_geometry(files.items);
        write_file(path, terrain, &geometry, error);
    }
    if (!error->kind)
        note_fact(&notes, "Scene", "%s; edit it, and then use ebbwave run", path);
    notes_print(&notes, quiet ? NULL : stdout, stderr);
    notes_free(&notes);
    elevation_close(&files);
    return !error->kind;
}
