/*
 * A wall or a floor as a homogeneous dielectric slab, and its reflection and transmission
 * coefficients for a plane wave.
 */
#ifndef SRC_GEO_CLUTTER_SLAB_H
#define SRC_GEO_CLUTTER_SLAB_H

#include "src/scene/material.h"

struct slab {
    struct material material;
    double thickness_m;
    bool is_horizontal;
};

/* These are magnitudes, relative to the incident field. */
struct slab_response {
    double reflection, transmission;
};

/*
 * Returns the coefficients at `angle` radians from the normal. With `is_te`, the electric field is
 * parallel to the slab (TE polarization); otherwise the magnetic field is (TM).
 */
struct slab_response slab_coefficients(const struct slab *slab, double frequency_hz, double angle,
                                       bool is_te);

#endif
