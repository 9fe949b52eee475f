/*
 * A radial is marched in segments of a few steps. Each has its own step, its own band of angles and
 * its own column, all chosen from the terrain that it crosses.
 */
#ifndef SRC_SOLVERS_MARCH_SEGMENT_H
#define SRC_SOLVERS_MARCH_SEGMENT_H

#include "src/solvers/march/horizon.h"

/* A band of angles is flat over this share of its width. */
#define PASS_SHARE 0.8

/* The crests behind which the spacing is made finer. A sharp one is also a horizon. */
enum crests { CRESTS_NONE, CRESTS_SHARP, CRESTS_ALL };

/* What a budget allows. */
struct accuracy {
    double max_sine;   /* of the steepest angle that is kept */
    double sag;        /* of the ground from a step's chord, over sqrt(wavelength * step) */
    double min_step_m; /* below which no step goes, unless the path is short */
    enum crests crests;
};

/* The heights of a column: `size` points from `bottom_m` up, at the spacing of a rung. */
struct window {
    int size, rung;
    double spacing_m, bottom_m;
    double center_sine; /* of its band of angles; the field is stored with this tilt taken out */
};

struct segment {
    int first, stride, steps; /* it starts at this point of the path, and steps so many points */
    struct window window;
    double half_band;  /* the band has faded out at sines this far from its centre */
    double absorber_m; /* the altitude at which the absorber starts */
    double image_m[2]; /* the depths between which the image fades out */
};

/* What the segments of one radial are chosen from. */
struct segment_plan {
    const struct radial_path *path;
    const struct need *needs;
    const struct accuracy *accuracy;
    int max_stride;
    double source_height_m;
};

/* Returns the segment that starts at the point `first`. */
struct segment segment_choose(const struct segment_plan *plan, int first);

/* The ground under one step, and the sine of the direction in which it reflects the main ray. */
struct chord {
    double slope, sine, reflected_sine;
    double tilt; /* the mean of the sines of that ray and its reflection */
    bool is_lit;
};

struct chord chord_of(const struct radial_path *path, const struct need *needs, int first,
                      int stride);

/* Spacings are multiples of a unit, 2, 3, 4, 6, 8, 12 and so on by the rung, which may be negative.
 */
double rung_spacing_m(const struct world *world, int rung);

#endif
