/* Opens a vector file, a folder or a zip archive, and chooses the layers in it that a scene means.
 */
#ifndef SRC_GEO_CLUTTER_VECTOR_FILE_H
#define SRC_GEO_CLUTTER_VECTOR_FILE_H

#include "src/scene/layers.h"

#include <gdal.h>

struct vector_layer {
    OGRLayerH layer;
    GDALDatasetH osm; /* if not NULL, the features of all its layers are read from this instead */
};

/* A zeroed struct is closed. */
struct vector_file {
    LIST(struct vector_layer) layers; /* at least one, once it is open */
    LIST(GDALDatasetH) datasets;
    text_list copies; /* the names of files in GDAL's memory */
};

/* The file needs vector_file_close() even after a failure. */
bool vector_file_open(struct vector_file *file, const struct layer_spec *spec, struct error *error);
void vector_file_close(struct vector_file *file);

#endif
