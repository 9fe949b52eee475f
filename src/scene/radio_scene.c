#include "src/scene/radio_scene.h"

#include "src/scene/file.h"
#include "src/scene/values.h"

#include <math.h>
#include <stdlib.h>

const char *const polarization_names[] = {"vertical", "horizontal", NULL};
const char *const fading_names[] = {"mean", "exact", NULL};

static const struct quantity elevation = {UNIT_LENGTH, -1e6, 1e6};

static bool is_off(const struct node *node)
{
    return value_is(node, "off") || value_is(node, "false");
}

static void read_terrain_files(struct terrain_spec *terrain, const struct node *node,
                               const char *path, struct error *error)
{
    const struct node *file = node_get(node, "file");
    size_t count = file->kind == NODE_LIST ? file->children.count : 1;
    if (count == 0)
        error_at(error, file->origin, "the list of files is empty");
    for (size_t i = 0; i < count; i++) {
        const struct node *item = file->kind == NODE_LIST ? &file->children.items[i] : file;
        LIST_ADD(&terrain->paths, path_beside(path, value_text(item, "", error)));
    }
    terrain->kind = TERRAIN_FILES;
    terrain->crs = value_text(node_get(node, "crs"), NULL, error);

    const double units_m[] = {0, 1, 0.3048};
    terrain->unit_m =
        units_m[value_choice(node_get(node, "unit"), WORDS("auto", "m", "ft"), error)];

    const struct node *sea = node_get(node, "sea_level");
    if (is_off(sea)) {
        terrain->sea = SEA_OFF;
    } else if (sea && !value_is(sea, "auto")) {
        terrain->sea = SEA_GIVEN;
        terrain->sea_level_m = value_number(sea, elevation, 0, error);
    }
}

static void read_terrain(struct terrain_spec *terrain, const struct node *node, const char *path,
                         struct error *error)
{
    if (!value_check_keys(node, WORDS("file", "flat", "profile", "crs", "unit", "sea_level"),
                          error))
        return;
    terrain->origin = node->origin;
    refuse_unsupported(node_get(node, "profile"), "terrain profiles", error);
    const struct node *flat = node_get(node, "flat");
    if (flat && node->children.count == 1) {
        terrain->kind = TERRAIN_FLAT;
        terrain->flat_m = value_number(flat, elevation, 0, error);
    } else if (!flat && node_get(node, "file")) {
        read_terrain_files(terrain, node, path, error);
    } else {
        error_at(error, node->origin, "terrain needs either 'file', or 'flat' alone");
    }
}

static void read_area(struct radio_scene *scene, const struct node *node, struct error *error)
{
    struct area_spec *area = &scene->area;
    if (!value_check_keys(node, WORDS("center", "size"), error))
        return;
    area->origin = node->origin;
    area->size_count =
        value_numbers(value_require(node, "size", error), (struct quantity){UNIT_LENGTH, 1e-3, 1e6},
                      2, 3, area->size_m, error);
    if (area->size_count == 3 && scene->terrain.kind != TERRAIN_NONE)
        error_at(error, node->origin, "an area has a third size only where there is no terrain");

    const struct node *center = node_get(node, "center");
    if (!value_check_keys(center, WORDS("lat", "lon", "x", "y", "height"), error))
        return;
    area->has_center = true;
    area->center = place_read(center, error);
    area->center_height_m = value_number(node_get(center, "height"), elevation, 0, error);
}

static void read_obstacle(struct radio_scene *scene, const struct node *item, struct error *error)
{
    if (!value_check_keys(item, WORDS("from", "to", "material"), error))
        return;
    const struct quantity coordinate = {UNIT_LENGTH, -1e9, 1e9};
    double from[AXES] = {0}, to[AXES] = {0};
    value_numbers(value_require(item, "from", error), coordinate, AXES, AXES, from, error);
    value_numbers(value_require(item, "to", error), coordinate, AXES, AXES, to, error);
    struct obstacle_spec obstacle = {.origin = item->origin};
    obstacle.material = material_read(node_get(item, "material"), "metal", error);
    for (int axis = 0; axis < AXES; axis++) {
        obstacle.from[axis] = fmin(from[axis], to[axis]);
        obstacle.to[axis] = fmax(from[axis], to[axis]);
    }
    LIST_ADD(&scene->obstacles, obstacle);
}

static void read_resolution(struct radio_scene *scene, const struct node *root, struct error *error)
{
    const struct node *cell = node_get(root, "cell"), *budget = node_get(root, "budget");
    scene->cell_origin = cell ? cell->origin : budget ? budget->origin : root->origin;
    scene->cell_m = value_number(cell, (struct quantity){UNIT_LENGTH, 1e-5, 1e4}, 0, error);

    const double budgets[] = {5e10, 5e9, 5e11};
    if (!budget || value_is_word(budget))
        scene->budget_updates =
            budgets[value_choice(budget, WORDS("normal", "draft", "fine"), error)];
    else
        scene->budget_updates =
            value_number(budget, (struct quantity){UNIT_NONE, 1e6, 1e20}, 0, error);

    const struct node *method = node_get(root, "method");
    value_choice(method, WORDS("auto", "volume", "radials"), error);
    if (value_is(method, "radials"))
        refuse_unsupported(method, "radials", error);
}

static void read_map(struct radio_scene *scene, const struct node *map, struct error *error)
{
    const struct node *height = node_get(map, "height");
    scene->has_map = !is_off(map) && !is_off(height);
    if (!scene->has_map) {
        if (scene->receivers.count == 0)
            error_at(error, map->origin,
                     "with no map and no receivers there is nothing to compute");
        return;
    }
    value_check_keys(map, WORDS("height"), error);
    struct quantity allowed = elevation;
    if (scene->terrain.kind != TERRAIN_NONE)
        allowed.least = 0.01;
    scene->map_height_m = value_number(height, allowed, 1.5, error);
}

void radio_scene_read(struct radio_scene *scene, const struct node *root, const char *path,
                      struct error *error)
{
    value_check_keys(root,
                     WORDS("frequency", "polarization", "terrain", "ground", "k_factor", "area",
                           "cell", "budget", "method", "fading", "threshold", "echoes",
                           "transmitters", "receivers", "map", "buildings", "foliage", "obstacles",
                           "format"),
                     error);
    refuse_unsupported(node_get(root, "buildings"), "buildings; use obstacles", error);
    refuse_unsupported(node_get(root, "foliage"), "foliage", error);

    scene->frequency_hz = value_number(value_require(root, "frequency", error),
                                       (struct quantity){UNIT_FREQUENCY, 1e5, 1e11}, 0, error);
    scene->polarization = value_choice(node_get(root, "polarization"), polarization_names, error);
    scene->fading = value_choice(node_get(root, "fading"), fading_names, error);
    scene->keep_echoes = value_choice(node_get(root, "echoes"), WORDS("auto", "all"), error);
    scene->threshold = threshold_read(root, THRESHOLD_AUTO, error);
    scene->ground = material_read(node_get(root, "ground"), "average", error);
    scene->k_factor = value_number(node_get(root, "k_factor"),
                                   (struct quantity){UNIT_NONE, 0.1, 1e9}, 4.0 / 3, error);
    read_terrain(&scene->terrain, node_get(root, "terrain"), path, error);
    scene->area.origin = root->origin;
    read_area(scene, node_get(root, "area"), error);
    read_resolution(scene, root, error);

    transmitters_read(&scene->transmitters, value_require(root, "transmitters", error), error);
    const struct node *receivers = node_get(root, "receivers");
    if (receivers && receivers->kind == NODE_TEXT) {
        scene->receivers_path = path_beside(path, value_text(receivers, "", error));
        receivers_read_table(&scene->receivers, scene->receivers_path, error);
    } else {
        receivers_read(&scene->receivers, receivers, error);
    }
    read_map(scene, node_get(root, "map"), error);

    const struct node *obstacles = node_get(root, "obstacles");
    for (size_t i = 0; i < value_count(obstacles, error); i++)
        read_obstacle(scene, &obstacles->children.items[i], error);
}

void radio_scene_free(struct radio_scene *scene)
{
    for (size_t i = 0; i < scene->terrain.paths.count; i++)
        free(scene->terrain.paths.items[i]);
    free(scene->terrain.paths.items);
    sites_free(&scene->transmitters);
    sites_free(&scene->receivers);
    free(scene->receivers_path);
    free(scene->obstacles.items);
}
