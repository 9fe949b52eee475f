/*
 * The attributes of a vector feature: its name, dimensions and material, with the layer's defaults
 * for what it lacks. OpenStreetMap's tags count as fields.
 */
#ifndef SRC_GEO_CLUTTER_ATTRIBUTES_H
#define SRC_GEO_CLUTTER_ATTRIBUTES_H

#include "src/scene/layers.h"
#include "src/util/notes.h"

#include <ogr_api.h>

struct attributes {
    double height_m, base_m, thickness_m, radius_m;
    bool has_height;
    const struct material *material;
    bool has_unknown_material;
};

struct attributes attributes_read(OGRFeatureH feature, const struct layer_spec *spec);

/* Returns a name for messages, such as "feature 12 (Town hall)". The caller frees it. */
char *attributes_name(OGRFeatureH feature);

/* Tells by its tags whether an OpenStreetMap feature belongs in a layer of this kind. */
bool attributes_match_kind(OGRFeatureH feature, enum layer_kind kind);

/* Fails if the scene names a field that the file's layer lacks. */
bool attributes_check(OGRLayerH layer, const struct layer_spec *spec, struct error *error);

#endif
