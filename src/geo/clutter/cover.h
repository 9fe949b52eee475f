/*
 * Land cover: a class for each place in the area, resampled from raster files. A class gives the
 * canopy and, optionally, the material of the ground.
 */
#ifndef SRC_GEO_CLUTTER_COVER_H
#define SRC_GEO_CLUTTER_COVER_H

#include "src/geo/clutter/georeference.h"
#include "src/scene/layers.h"

/* A zeroed struct has no class anywhere. */
struct cover {
    const struct cover_class *classes;
    size_t class_count;
    double origin_m[2], spacing_m;
    int size[2];
    uint8_t *nodes; /* [y][x]: one more than the index of the class; 0 for none */
};

/* Loads the land cover. The caller frees `nodes`, even after a failure. */
bool cover_load(struct cover *cover, const struct layers *layers,
                const struct layer_context *context);

/* Returns the class at a point, or NULL. Outside the area, the nearest edge's class applies. */
const struct cover_class *cover_at(const struct cover *cover, const double point_m[2]);

#endif
