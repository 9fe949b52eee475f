/* Turns the features of one layer into shapes, and counts all that had to be assumed about them. */
#ifndef SRC_GEO_CLUTTER_FEATURES_H
#define SRC_GEO_CLUTTER_FEATURES_H

#include "src/geo/clutter/attributes.h"
#include "src/geo/clutter/clutter.h"

/* Zeroed but for the first four. */
struct feature_reader {
    struct clutter *clutter;
    const struct layer_spec *spec;
    const struct layer_context *context;
    const struct georeference *georeference;

    size_t seen, used, outside;
    double lowest_m, highest_m;
    struct warning_group no_height, no_shape, repaired, no_material, no_volume;
};

void features_add(struct feature_reader *reader, OGRFeatureH handle);

/* Notes what was read, and warns of the rest. */
void features_report(const struct feature_reader *reader);

#endif
