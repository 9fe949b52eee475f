/* A scene file, read and checked as far as that goes without opening its terrain. */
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

    /* What the two above point into. */
    struct node root;
    LIST(char *) override_labels;
};

/* `overrides` are the arguments of --set. The scene needs scene_free() even after a failure. */
bool scene_load(struct scene *scene, const char *path, const char *const *overrides,
                size_t override_count, struct error *error);
void scene_free(struct scene *scene);

#endif
