/* Land cover: the class of each place in the area, from a raster. */
#ifndef SRC_GEO_CLUTTER_COVER_H
#define SRC_GEO_CLUTTER_COVER_H

#include "src/geo/clutter/georeference.h"
#include "src/scene/layers.h"

/* Zeroed, it has no class anywhere. */
struct cover {
    const struct cover_class *classes;
    size_t class_count;
    double origin_m[2], spacing_m;
    int size[2];
    uint8_t *nodes; /* [y][x]: one more than the index of the class; 0 for none */
};

bool cover_load(struct cover *cover, const struct layers *layers,
                const struct layer_context *context);
void cover_free(struct cover *cover);

/* NULL for none. Beyond the area, the edge goes on. */
const struct cover_class *cover_at(const struct cover *cover, const double point_m[2]);

#endif
