/*
 * Turns the features of one vector layer into clutter shapes, and counts what had to be assumed
 * about them, so that each kind of problem gets one warning.
 */
#ifndef SRC_GEO_CLUTTER_FEATURES_H
#define SRC_GEO_CLUTTER_FEATURES_H

#include "src/geo/clutter/attributes.h"
#include "src/geo/clutter/clutter.h"

/* The caller sets the first four fields, and zeroes the rest. */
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

/* Adds a note on what was read, and warnings on what was assumed, repaired or left out. */
void features_report(const struct feature_reader *reader);

#endif
