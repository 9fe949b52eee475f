/*
 * The attributes of a vector feature: its name, dimensions and material, with the layer's defaults
 * for what it lacks. OpenStreetMap's tags count as fields.
 */
#ifndef SRC_GEO_CLUTTER_ATTRIBUTES_H
#define SRC_GEO_CLUTTER_ATTRIBUTES_H

#include "src/geo/clutter/parts.h"
#include "src/scene/layers.h"
#include "src/util/notes.h"

#include <ogr_api.h>

/* These say how the fields of one layer are to be understood. */
struct conventions {
    bool has_osm_tags;          /* they also say which features belong to a kind of layer */
    bool has_min_height;        /* that field and its like say where a feature starts */
    bool has_unused_min_height; /* the layer has such a field, but it may mean something else */
};

/* This says what the third coordinate of a feature means, as KML's altitudeMode does. */
enum elevation_mode { Z_IS_UNUSED, Z_IS_HEIGHT, Z_IS_ALTITUDE };

struct attributes {
    double height_m, base_m, thickness_m, radius_m;
    bool has_height, has_bare_height, has_ambiguous_height;
    bool is_underground;
    bool lacks_base; /* it is said to be off the ground, but not how far */
    enum elevation_mode z;
    enum building_role role;
    const struct material *material;
    bool has_unknown_material;
};

struct conventions attributes_conventions(OGRLayerH layer, const struct layer_spec *spec);
struct attributes attributes_read(OGRFeatureH feature, const struct layer_spec *spec,
                                  struct conventions conventions);

/* Tells whether a feature is a polygon that KML extrudes from the ground. */
bool attributes_are_extruded(OGRFeatureH feature);

/* Returns a name for messages, such as "feature 12 (Town hall)". The caller frees it. */
char *attributes_name(OGRFeatureH feature);

/* Tells by its tags whether an OpenStreetMap feature belongs in a layer of this kind. */
bool attributes_match_kind(OGRFeatureH feature, enum layer_kind kind);

/* Fails if the scene names a field that the file's layer lacks. */
bool attributes_check(OGRLayerH layer, const struct layer_spec *spec, struct error *error);

#endif
