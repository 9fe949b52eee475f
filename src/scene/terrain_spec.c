/*
 * Reads the `terrain` key. A path profile is a small table, so it is read here at once; of
 * elevation files only the paths are kept.
 */
#include "src/scene/terrain_spec.h"

#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <float.h>
#include <stdlib.h>

static const struct quantity elevation = {UNIT_LENGTH, -1e6, 1e6};

static void read_terrain_files(struct terrain_spec *terrain, const struct node *node,
                               const char *scene_path, input_files *files, struct error *error)
{
    const struct node *file = node_get(node, "file");
    size_t count = file->kind == NODE_LIST ? file->children.count : 1;
    if (count == 0)
        error_at(error, file->origin, "the list of files is empty");
    for (size_t i = 0; i < count; i++) {
        const struct node *item = file->kind == NODE_LIST ? &file->children.items[i] : file;
        LIST_ADD(&terrain->paths, input_files_add(files, scene_path, item, error));
    }
    terrain->kind = TERRAIN_FILES;
    terrain->crs = value_text(node_get(node, "crs"), NULL, error);

    const double units_m[] = {0, 1, 0.3048, 1200.0 / 3937, 0.1, 0.01, 0.001};
    terrain->unit_m = units_m[value_choice(
        node_get(node, "unit"), WORDS("auto", "m", "ft", "us-ft", "dm", "cm", "mm"), error)];

    const struct node *sea = node_get(node, "sea_level");
    if (value_is_off(sea)) {
        terrain->sea = SEA_OFF;
    } else if (sea && !value_is(sea, "auto")) {
        terrain->sea = SEA_GIVEN;
        terrain->sea_level_m = value_number(sea, elevation, 0, error);
    }
    terrain->voids = value_choice(node_get(node, "voids"), WORDS("auto", "fill", "sea"), error);

    const struct node *nodata = node_get(node, "nodata");
    if (value_is_off(nodata)) {
        terrain->nodata_rule = NODATA_OFF;
    } else if (nodata && !value_is(nodata, "auto")) {
        terrain->nodata_rule = NODATA_GIVEN;
        terrain->nodata = value_in_range(nodata, UNIT_NONE, -FLT_MAX, FLT_MAX, error);
    }
}

static const struct column_kind columns[] = {
    {"distance_m", CELL_NUMBER, .aliases = "distance dist range x"},
    {"elevation_m", CELL_NUMBER,
     .aliases = "elevation elev ground_elevation ground terrain altitude height z"},
    {0},
};

struct profile_target {
    struct terrain_spec *terrain;
    struct error *error;
};

static void add_profile_point(void *context, const struct node *row)
{
    const struct profile_target *target = context;
    struct terrain_spec *terrain = target->terrain;
    const struct node *distance = node_get(row, "distance_m"),
                      *height = node_get(row, "elevation_m");
    if (!distance || !height)
        error_at(target->error, row->origin,
                 "each row of a profile needs distance_m and elevation_m, and its header must name "
                 "them");
    const struct profile_point point = {
        value_number(distance, (struct quantity){UNIT_LENGTH, -1e6, 1e6}, 0, target->error),
        value_number(height, (struct quantity){UNIT_LENGTH, -11100, 8900}, 0, target->error)};
    if (terrain->profile.count > 0 &&
        point.distance_m <= terrain->profile.items[terrain->profile.count - 1].distance_m)
        error_at(target->error, row->origin,
                 "the distance must grow from row to row, but %g m does not", point.distance_m);
    LIST_ADD(&terrain->profile, point);
}

static void read_profile(struct terrain_spec *terrain, const char *path, struct error *error)
{
    terrain->kind = TERRAIN_PROFILE;
    LIST_ADD(&terrain->paths, path);
    if (table_read(path, columns, add_profile_point, &(struct profile_target){terrain, error},
                   error) &&
        terrain->profile.count < 2)
        error_set(error, ERROR_INPUT, "%s: a profile needs at least two rows", path);
}

void terrain_spec_read(struct terrain_spec *terrain, const struct node *node,
                       const char *scene_path, input_files *files, struct error *error)
{
    if (!value_check_keys(
            node, WORDS("file", "flat", "profile", "crs", "unit", "sea_level", "voids", "nodata"),
            error))
        return;
    terrain->origin = node->origin;
    const struct node *flat = node_get(node, "flat"), *profile = node_get(node, "profile");
    if (flat && node->children.count == 1) {
        terrain->kind = TERRAIN_FLAT;
        terrain->flat_m = value_number(flat, elevation, 0, error);
    } else if (profile && node->children.count == 1) {
        read_profile(terrain, input_files_add(files, scene_path, profile, error), error);
    } else if (!flat && !profile && node_get(node, "file")) {
        read_terrain_files(terrain, node, scene_path, files, error);
    } else {
        error_at(error, node->origin, "terrain needs either 'file', or 'flat' or 'profile' alone");
    }
}

void terrain_spec_free(struct terrain_spec *terrain)
{
    free(terrain->paths.items);
    free(terrain->profile.items);
}
