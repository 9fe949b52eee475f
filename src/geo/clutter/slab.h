/* A wall or a floor of one material, and what it does to a plane wave. */
#ifndef SRC_GEO_CLUTTER_SLAB_H
#define SRC_GEO_CLUTTER_SLAB_H

#include "src/scene/material.h"

struct slab {
    struct material material;
    double thickness_m;
    bool is_level;
};

/* Magnitudes of the field, as shares of the incident one. */
struct slab_response {
    double reflection, transmission;
};

/* At `angle` from the normal. With `field_along`, the electric field lies in the slab's plane. */
struct slab_response slab_respond(const struct slab *slab, double frequency_hz, double angle,
                                  bool field_along);

#endif
