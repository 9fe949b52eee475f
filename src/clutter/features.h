/* Turns the features of one layer into shapes, and counts all that had to be assumed about them. */
#ifndef SRC_CLUTTER_FEATURES_H
#define SRC_CLUTTER_FEATURES_H

#include "src/clutter/attributes.h"
#include "src/clutter/clutter.h"

/* Zeroed but for the first four. */
struct feature_reader {
    struct clutter *clutter;
    const struct layer_spec *spec;
    const struct stage *stage;
    const struct placing *placing;

    size_t seen, used, outside;
    double lowest_m, highest_m;
    struct cases no_height, no_shape, repaired, no_material, no_volume;
};

void features_add(struct feature_reader *reader, OGRFeatureH handle);

/* Notes what was read, and warns of the rest. */
void features_report(const struct feature_reader *reader);

#endif
