/*
 * Reads the top-level keys of a radio scene, and rejects combinations that cannot be run. The order
 * of reading matters: the terrain decides how places are read, and the method is checked last.
 */
#include "src/scene/radio_scene.h"

#include "src/util/input/values.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

const char *const polarization_names[] = {"vertical", "horizontal", NULL};
const char *const fading_names[] = {"mean", "exact", NULL};

const char *const method_names[] = {"auto", "volume", "radials", "profile"};

static const struct quantity elevation = {UNIT_LENGTH, -1e6, 1e6};

static void read_area(struct radio_scene *scene, const struct node *node, struct error *error)
{
    struct area_spec *area = &scene->area;
    if (!value_check_keys(node, WORDS("center", "size", "radius"), error))
        return;
    area->origin = node->origin;
    const bool on_profile = scene->terrain.kind == TERRAIN_PROFILE;
    const struct node *radius = node_get(node, "radius");
    if (radius && node_get(node, "size"))
        error_at(error, radius->origin, "an area has a 'size' or a 'radius', but not both");
    area->radius_m = value_number(radius, (struct quantity){UNIT_LENGTH, 1e-3, 1e6}, 0, error);
    area->size_m[X] = area->size_m[Y] = 2 * area->radius_m;
    area->size_count = radius ? 2
                              : value_numbers(value_require(node, "size", error),
                                              (struct quantity){UNIT_LENGTH, 1e-3, 1e6},
                                              on_profile ? 1 : 2, 3, area->size_m, error);
    if (area->size_count == 3 && scene->terrain.kind != TERRAIN_NONE)
        error_at(error, node->origin, "an area has a third size only where there is no terrain");

    const struct node *center = node_get(node, "center");
    if (!value_check_keys(center, WORDS("lat", "lon", "x", "y", "height"), error))
        return;
    area->has_center = true;
    area->center = on_profile ? place_read_on_profile(center, error) : place_read(center, error);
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
    const struct material material = material_read(node_get(item, "material"), "metal", error);
    if (error->kind)
        return;
    const struct obstacle_spec obstacle = {
        item->origin,
        {place_of_list(node_get(item, "from"), from), place_of_list(node_get(item, "to"), to)},
        fmin(from[Z], to[Z]),
        fmax(from[Z], to[Z]),
        material};
    LIST_ADD(&scene->obstacles, obstacle);
}

static void read_resolution(struct radio_scene *scene, const struct node *root, struct error *error)
{
    const struct node *cell = node_get(root, "cell"), *budget = node_get(root, "budget");
    const struct quantity size = {UNIT_LENGTH, 1e-5, 1e4};
    scene->cell_origin = cell ? cell->origin : budget ? budget->origin : root->origin;
    if (cell && cell->kind == NODE_LIST) {
        double sizes_m[2] = {0};
        value_numbers(cell, size, 2, 2, sizes_m, error);
        scene->cell_m = sizes_m[0];
        scene->cell_height_m = sizes_m[1];
    } else {
        scene->cell_m = value_number(cell, size, 0, error);
    }

    if (!budget || value_is_word(budget))
        scene->budget = value_choice(budget, WORDS("normal", "draft", "fine"), error);
    else
        scene->budget_updates =
            value_number(budget, (struct quantity){UNIT_NONE, 1e6, 1e20}, 0, error);

    const struct node *ceiling = node_get(root, "ceiling");
    if (value_is_off(ceiling))
        return;
    scene->ceiling_m = value_number(ceiling, (struct quantity){UNIT_LENGTH, 0.1, 1e5}, 0, error);
    if (ceiling && (scene->terrain.kind == TERRAIN_NONE || scene->terrain.kind == TERRAIN_PROFILE))
        error_at(error, ceiling->origin, "a ceiling needs a terrain file, or flat terrain");
}

static void read_network(struct radio_scene *scene, const struct node *root, struct error *error)
{
    const struct quantity power = {UNIT_POWER, -250, 100};
    scene->sensitivity_dbm = value_number(node_get(root, "sensitivity"), power, -100, error);
    scene->noise_dbm = value_number(node_get(root, "noise"), power, -110, error);
    scene->has_link_matrix = value_switch(node_get(root, "link_matrix"), error);
    const struct node *reciprocity = node_get(root, "reciprocity"),
                      *transmit = node_get(root, "transmit");
    scene->allows_reciprocity =
        value_is_on(reciprocity) ||
        (!value_is_off(reciprocity) && !value_choice(reciprocity, WORDS("auto", "off"), error));
    scene->together = value_choice(transmit, WORDS("in_turn", "together"), error);
    if (!scene->together)
        return;
    if (scene->has_link_matrix || scene->views.impulse_response ||
        scene->terrain.kind == TERRAIN_PROFILE)
        error_at(
            error, transmit->origin,
            "one summed field has no link matrix or impulse response, and is not for a profile");
    for (size_t i = 0; i < scene->antennas.antennas.count; i++)
        if (antenna_is_directional(scene->antennas.antennas.items[i]))
            error_at(error, transmit->origin,
                     "one summed field has no directions, so no antenna may have a pattern");
}

const char *radio_scene_need_for_volume(const struct radio_scene *scene)
{
    if (layers_first_structure(&scene->layers) || scene->obstacles.count > 0)
        return "buildings, walls and obstacles";
    if (views_any(&scene->views))
        return "slices, fields, animations and impulse responses";
    if (scene->together || scene->ceiling_m > 0)
        return "'transmit: together' and 'ceiling'";
    return scene->terrain.kind == TERRAIN_NONE ? "scenes without terrain" : NULL;
}

static void read_method(struct radio_scene *scene, const struct node *root, struct error *error)
{
    const struct node *method = node_get(root, "method");
    scene->method = value_choice(method, WORDS("auto", "volume", "radials"), error);
    scene->radials = (int)value_number(node_get(root, "radials"),
                                       (struct quantity){UNIT_WHOLE, 4, 100000}, 0, error);
    if (scene->terrain.kind == TERRAIN_PROFILE) {
        scene->method = METHOD_PROFILE;
        if (scene->layers.vectors.count > 0 || scene->layers.cover_paths.count > 0)
            error_at(error, scene->terrain.origin,
                     "a profile has no place on a map, so it takes obstacles but no layers");
        if (scene->views.slices.count > 0 || scene->views.field || scene->views.animation)
            error_at(error, scene->views.origin,
                     "a profile is drawn as a slice anyway, and has no further slices, field or "
                     "animation");
    } else if (scene->method == METHOD_RADIALS && !value_is(node_get(root, "solver"), "march") &&
               radio_scene_need_for_volume(scene)) {
        error_at(error, method->origin,
                 "radials see only the ground along a line; %s need 'method: volume'",
                 radio_scene_need_for_volume(scene));
    }
}

static void read_map(struct radio_scene *scene, const struct node *map, struct error *error)
{
    const struct node *height = node_get(map, "height");
    scene->has_map = !value_is_off(map) && !value_is_off(height);
    if (!scene->has_map) {
        if (scene->views.animation)
            error_at(error, map->origin, "an animation shows the map, so it needs one");
        if (scene->receivers.count == 0 && !scene->has_link_matrix && !views_any(&scene->views))
            error_at(error, map->origin,
                     "with no map and no receivers there is nothing to compute");
        return;
    }
    if (!value_is_on(map))
        value_check_keys(map, WORDS("height"), error);
    struct quantity allowed = elevation;
    if (scene->terrain.kind != TERRAIN_NONE)
        allowed.min = 0.01;
    scene->map_height_m = value_number(height, allowed, 1.5, error);
}

void radio_scene_read(struct radio_scene *scene, const struct node *root, const char *path,
                      struct error *error)
{
    assert(root->kind == NODE_MAP);
    value_check_keys(root,
                     WORDS("frequency", "polarization", "terrain", "ground", "k_factor", "area",
                           "cell", "budget", "method", "radials", "ceiling", "fading", "threshold",
                           "echoes", "transmitters", "receivers", "map", "buildings", "foliage",
                           "walls", "land_cover", "obstacles", "sensitivity", "noise",
                           "link_matrix", "reciprocity", "transmit", "slices", "field", "animation",
                           "impulse_response", "solver", "refractivity", "troposcatter", "diffuse",
                           "format"),
                     error);
    scene->frequency_hz = value_number(value_require(root, "frequency", error),
                                       (struct quantity){UNIT_FREQUENCY, 1e5, 1e11}, 0, error);
    scene->polarization = value_choice(node_get(root, "polarization"), polarization_names, error);
    scene->fading = value_choice(node_get(root, "fading"), fading_names, error);
    scene->keep_echoes = value_choice(node_get(root, "echoes"), WORDS("auto", "all"), error);
    const struct node *diffuse = node_get(root, "diffuse");
    scene->has_diffuse = !diffuse || value_switch(diffuse, error);
    scene->threshold = threshold_read(root, THRESHOLD_AUTO, error);
    scene->ground = material_read(node_get(root, "ground"), "average", error);
    scene->k_factor = value_number(node_get(root, "k_factor"),
                                   (struct quantity){UNIT_NONE, 0.1, 1e9}, 4.0 / 3, error);
    terrain_spec_read(&scene->terrain, node_get(root, "terrain"), path, &scene->files, error);
    atmosphere_read(&scene->atmosphere, root, path, &scene->files, error);
    scene->area.origin = root->origin;
    read_area(scene, node_get(root, "area"), error);
    read_resolution(scene, root, error);

    scene->antennas.choice = (struct pattern_choice){
        scene->frequency_hz, scene->polarization == POLARIZATION_HORIZONTAL};
    const struct site_reader reader = {path,
                                       scene->terrain.kind == TERRAIN_PROFILE,
                                       &scene->files,
                                       &scene->antennas,
                                       &scene->site_notes,
                                       error};
    const struct node *transmitters = value_require(root, "transmitters", error);
    sites_read(&scene->transmitters, transmitters, SITE_TRANSMITS, &reader);
    if (transmitters && scene->transmitters.count == 0)
        error_at(error, transmitters->origin, "a scene needs at least one transmitter");
    sites_read(&scene->receivers, node_get(root, "receivers"), SITE_RECEIVES, &reader);
    views_read(&scene->views, root, &scene->transmitters, error);
    read_network(scene, root, error);
    read_map(scene, node_get(root, "map"), error);

    const struct node *obstacles = node_get(root, "obstacles");
    for (size_t i = 0; i < value_count(obstacles, error); i++)
        read_obstacle(scene, &obstacles->children.items[i], error);
    layers_read(&scene->layers, root, scene->frequency_hz, path, &scene->files, error);
    read_method(scene, root, error);
    scene->solver = solver_spec_read(scene, root, error);
}

void radio_scene_free(struct radio_scene *scene)
{
    terrain_spec_free(&scene->terrain);
    sites_free(&scene->transmitters);
    sites_free(&scene->receivers);
    notes_free(&scene->site_notes);
    antenna_store_free(&scene->antennas);
    layers_free(&scene->layers);
    views_free(&scene->views);
    text_list_free(&scene->files);
    free(scene->obstacles.items);
    free(scene->atmosphere.rows.items);
}
