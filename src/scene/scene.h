/*
 * A scene file of either kind, radio or lattice. It is read and checked as far as that is possible
 * without opening its elevation files and layers.
 */
#ifndef SRC_SCENE_SCENE_H
#define SRC_SCENE_SCENE_H

#include "src/scene/lattice_scene.h"
#include "src/scene/radio_scene.h"

enum { SCENE_FORMAT = 1 };

struct scene {
    const char *path;
    bool is_lattice;
    struct lattice_scene lattice;
    struct radio_scene radio;

    /* These own the text that the two scenes above point into. */
    struct node root;
    text_list override_labels;
};

/*
 * Loads a scene and applies `overrides`, the arguments of --set. The scene needs scene_free() even
 * after a failure.
 */
bool scene_load(struct scene *scene, const char *path, const char *const *overrides,
                size_t override_count, struct error *error);
void scene_free(struct scene *scene);

#endif
