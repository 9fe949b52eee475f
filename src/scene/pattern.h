/*
 * An antenna's radiation pattern as a horizontal and a vertical cut, read from an MSI/Planet file
 * or from SPLAT!'s .az and .el files.
 */
#ifndef SRC_SCENE_PATTERN_H
#define SRC_SCENE_PATTERN_H

#include "src/util/input/node.h"

struct cut_sample {
    double angle_deg; /* from 0 to 360, rising */
    double field;     /* 1 at the peak */
};

/* With no samples, the field is 1 everywhere. */
typedef LIST(struct cut_sample) pattern_cut;

struct pattern {
    const char *path;
    pattern_cut horizontal; /* clockwise from the boresight */
    pattern_cut vertical;   /* downward from the horizon in front */
    double gain_dbi;        /* 0 where the file states none */

    /* SPLAT!'s files say how the antenna is mounted. The bearings are from true north. */
    double azimuth_deg, tilt_deg, tilt_azimuth_deg;
};

/*
 * Reads a pattern file. `path` must outlive the pattern, which needs pattern_free() even after a
 * failure.
 */
bool pattern_read(struct pattern *pattern, const char *path, struct error *error);
void pattern_free(struct pattern *pattern);

/* Returns the relative field at any angle, interpolated linearly around the circle. */
double pattern_field(const pattern_cut *cut, double angle_deg);

#endif
