/*
 * Loads the vector files of buildings, foliage or walls into the clutter. Any format that GDAL
 * reads will do, also inside a zip archive.
 */
#ifndef SRC_GEO_CLUTTER_VECTOR_H
#define SRC_GEO_CLUTTER_VECTOR_H

#include "src/geo/clutter/clutter.h"

bool vector_load(struct clutter *clutter, const struct layers *layers,
                 const struct layer_context *context);

/* Returns the file's coordinate system if it is projected, or else NULL. The caller destroys it. */
void *vector_projected_crs(const struct layer_spec *spec);

#endif
