/*
 * The clutter that a scene names: vector layers of buildings, foliage and walls, and a land-cover
 * raster with its table of classes. src/geo/clutter opens the files.
 */
#ifndef SRC_SCENE_LAYERS_H
#define SRC_SCENE_LAYERS_H

#include "src/scene/material.h"
#include "src/util/input/file.h"

enum layer_kind { LAYER_BUILDINGS, LAYER_FOLIAGE, LAYER_WALLS, LAYER_KINDS };

extern const char *const layer_kind_names[LAYER_KINDS];

/* A measure is a length that is either read from a field of each feature, or the same for all. */
struct measure {
    const char *field; /* may be NULL */
    double fixed_m;    /* NaN unless given as a number */
    double default_m;  /* for a feature that has none */
};

struct layer_spec {
    enum layer_kind kind;
    struct origin origin;
    const char *path;
    const char *layer, *crs; /* NULL: as the file says */
    struct measure height, base, thickness, radius;
    double unit_m; /* the unit of numbers that have none in those fields */
    bool has_unit; /* the scene gives it */
    const char *storeys_field;
    double storey_m;
    struct material material;
    const char *material_field;
    double loss_db_m; /* specific attenuation, for foliage only */
};

struct cover_class {
    int value;
    double height_m; /* canopy height; 0 for open ground */
    double loss_db_m;
    bool has_ground;
    struct material ground;
};

enum { MAX_COVER_CLASSES = 255 };

struct layers {
    LIST(struct layer_spec) vectors;
    LIST(const char *) cover_paths; /* empty without land cover */
    const char *cover_crs;
    struct origin cover_origin;
    LIST(struct cover_class) classes;
};

void layers_read(struct layers *layers, const struct node *root, double frequency_hz,
                 const char *scene_path, input_files *files, struct error *error);
void layers_free(struct layers *layers);

/* Returns the first layer of buildings or walls, or NULL if there is none. */
const struct layer_spec *layers_first_structure(const struct layers *layers);

#endif
