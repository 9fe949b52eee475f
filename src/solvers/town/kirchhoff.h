/* The Fresnel-Kirchhoff integral over what a silhouette leaves open. */
#ifndef SRC_SOLVERS_TOWN_KIRCHHOFF_H
#define SRC_SOLVERS_TOWN_KIRCHHOFF_H

#include "src/solvers/town/silhouette.h"

/* The reflection from the ground, against the direct ray. Fields go as exp(+j omega t). */
struct bounce {
    double _Complex amplitude; /* without the delay */
    double delay;              /* in radians */
};

/* How a wave sees a silhouette. The true one has a stretch of 1 and no ceiling. */
struct wave {
    double stretch;   /* its Fresnel zones are this many times too wide */
    double ceiling_m; /* nothing passes over a top above this altitude */
    double bandwidth; /* the power is the mean over a band with this relative standard deviation */
};

/* These return powers relative to free space. */
double kirchhoff_gain(const struct silhouette *silhouette, struct bounce bounce, struct wave wave);
double two_ray_gain(struct bounce bounce, double bandwidth);
double knife_edge_gain(double v);

#endif
