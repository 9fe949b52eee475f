/*
 * An antenna's radiation pattern as a horizontal and a vertical cut, read from a file of
 * MSI/Planet, NSMA, Radio Mobile or SPLAT!.
 */
#ifndef SRC_SCENE_PATTERN_H
#define SRC_SCENE_PATTERN_H

#include "src/util/input/node.h"

enum { MIN_GAIN_DBI = -60, MAX_GAIN_DBI = 80 };

struct cut_sample {
    double angle_deg; /* from 0 to 360, rising */
    double field;     /* the product of the two cuts' fields is 1 at the stated gain */
};

/* With no samples, the field is 1 everywhere. */
typedef LIST(struct cut_sample) pattern_cut;

/* A file may hold cuts for several frequencies and polarizations. These say which are wanted. */
struct pattern_choice {
    double frequency_hz;
    bool is_horizontal;
};

struct pattern {
    const char *path;
    pattern_cut horizontal; /* clockwise from the boresight */
    pattern_cut vertical;   /* downward from the horizon in front */
    bool has_gain;
    double gain_dbi; /* 0 where the file states none */

    /* SPLAT!'s files say how the antenna is mounted. The bearings are from true north. */
    double azimuth_deg, tilt_deg, tilt_azimuth_deg;

    text_list warnings;  /* without the file's name */
    bool is_gain_needed; /* a site that uses the file has no gain and no radiated power */
};

/*
 * Reads a pattern file. `path` must outlive the pattern, which needs pattern_free() even after a
 * failure.
 */
bool pattern_read(struct pattern *pattern, const char *path, struct pattern_choice choice,
                  struct error *error);
void pattern_free(struct pattern *pattern);

/* Returns the relative field at any angle, interpolated linearly around the circle. */
double pattern_field(const pattern_cut *cut, double angle_deg);

#endif
