/*
 * Vector files, through GDAL: opening one, choosing its layer, and reading that into the clutter.
 */
#ifndef SRC_GEO_CLUTTER_VECTOR_H
#define SRC_GEO_CLUTTER_VECTOR_H

#include "src/geo/clutter/clutter.h"

bool vector_load(struct clutter *clutter, const struct layer_spec *spec,
                 const struct layer_context *context);

/* The file's coordinate system if that is a projected one, to be destroyed. Otherwise NULL. */
void *vector_projected_crs(const struct layer_spec *spec);

#endif
