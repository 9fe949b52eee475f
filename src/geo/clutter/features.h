/*
 * Turns the features of one vector layer into clutter shapes, and counts what had to be assumed
 * about them, so that each kind of problem gets one warning.
 */
#ifndef SRC_GEO_CLUTTER_FEATURES_H
#define SRC_GEO_CLUTTER_FEATURES_H

#include "src/geo/clutter/attributes.h"
#include "src/geo/clutter/clutter.h"

/* The caller sets the fields above the counts, and zeroes those. */
struct feature_reader {
    struct clutter *clutter;
    size_t index; /* among the readers of a scene */
    const struct layer_spec *spec;
    const struct layer_context *context;
    struct prisms *prisms; /* takes the buildings, until features_add_buildings() */
    const struct georeference *georeference;
    struct conventions conventions;
    struct rectangle extent; /* of the file, in its own coordinates */
    bool is_converted;       /* from OpenStreetMap, so the user may not expect its tags to count */

    size_t seen, used, outside, other_tags, underground, raised, replaced;
    /* With these names, a feature of several shapes counts once. */
    const char *last_counted, *last_raised;
    double lowest_m, highest_m;
    struct warning_group no_height, no_shape, repaired, no_material, no_volume, no_base, ambiguous,
        in_feet;
};

void features_add(struct feature_reader *reader, OGRFeatureH handle);

/* Turns the prisms of all layers into buildings. Their `source` is an index into `readers`. */
void features_add_buildings(struct feature_reader *readers, struct prisms *prisms);

/* Adds a note on what was read, and warnings on what was assumed, repaired or left out. */
void features_report(const struct feature_reader *reader);

#endif
