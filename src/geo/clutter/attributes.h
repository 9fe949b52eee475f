/*
 * What a feature's fields say: its name, sizes and material. OpenStreetMap's tags count as fields.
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

/* Such as "feature 12 (Town hall)". To be freed. */
char *attributes_name(OGRFeatureH feature);

/* An OpenStreetMap file holds everything; this picks what belongs in a layer of the kind. */
bool attributes_suit(OGRFeatureH feature, enum layer_kind kind);

/* Refuses a field that the scene names, and that the file's layer lacks. */
bool attributes_check(OGRLayerH layer, const struct layer_spec *spec, struct error *error);

#endif
