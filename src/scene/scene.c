/*
 * Parses the document, applies the overrides to its tree, checks the format number, and hands the
 * tree to the reader for its kind of scene.
 */
#include "src/scene/scene.h"

#include "src/util/input/document.h"
#include "src/util/input/values.h"

#include <string.h>

static bool is_among(const char *key, const char *const *keys)
{
    while (*keys && strcmp(*keys, key) != 0)
        keys++;
    return *keys != NULL;
}

/*
 * A key with an empty value counts as left out, with two exceptions. Names are text, even if they
 * spell null. And the keys that are lists by nature stay, as does `map`: their readers take them,
 * and they are part of the hash by which a checkpoint knows its scene.
 */
static bool is_kept(const struct node *node)
{
    if (node->kind == NODE_NULL)
        return *node->text && is_among(node->key, WORDS("name", "transmitter"));
    if (node->kind == NODE_MAP)
        return strcmp(node->key, "map") == 0;
    return is_among(node->key,
                    WORDS("transmitters", "receivers", "buildings", "foliage", "walls", "obstacles",
                          "slices", "classes", "file", "sources", "regions", "probes"));
}

bool scene_load(struct scene *scene, const char *path, const char *const *overrides,
                size_t override_count, struct error *error)
{
    *scene = (struct scene){.path = path};
    if (!document_load(path, &scene->root, error))
        return false;
    if (scene->root.kind != NODE_MAP)
        return fail_at(error, scene->root.origin,
                       "a scene is a map of keys, such as 'frequency: 433 MHz'");
    for (size_t i = 0; i < override_count; i++) {
        text_list_add(&scene->override_labels, "%s, --set %s", path, overrides[i]);
        if (!document_override(&scene->root, overrides[i], scene->override_labels.items[i], error))
            return false;
    }
    document_drop_empty(&scene->root, is_kept);

    const struct node *root = &scene->root, *format = node_get(root, "format");
    if (value_in_range(format, UNIT_WHOLE, 1, 1e6, error) > SCENE_FORMAT)
        return fail_at(error, format->origin, "this release reads scenes up to format %d",
                       SCENE_FORMAT);

    /* Either key tells the kind, so that a typing error in one still gets the right hint. */
    scene->is_lattice = node_get(root, "lattice") || node_get(root, "sources");
    if (scene->is_lattice)
        lattice_scene_read(&scene->lattice, root, error);
    else
        radio_scene_read(&scene->radio, root, path, error);
    return !error->kind;
}

void scene_free(struct scene *scene)
{
    lattice_scene_free(&scene->lattice);
    radio_scene_free(&scene->radio);
    node_free(&scene->root);
    text_list_free(&scene->override_labels);
}
