/* The colours of a coverage map: bands of received power over shaded terrain. */
#ifndef SRC_REPORT_SHADING_H
#define SRC_REPORT_SHADING_H

#include "src/radio/radio.h"

/* In place of a transmitter's index: at each place, the one that is received best. */
#define PICTURE_STRONGEST SIZE_MAX

struct colour {
    double red, green, blue;
};

/* The lowest and the highest band are open-ended. */
struct level_scale {
    double lowest_dbm, band_db;
    int bands;
};

extern const struct colour no_value_colour;

/* One scale serves all the maps of a run. It has no bands if there are no values. */
struct level_scale shading_scale(const struct radio_job *job);

struct colour shading_band_colour(const struct level_scale *scale, int band);

/* At a point of the frame, for a picture whose pixels are `pixel_m` wide. */
struct colour shading_at(const struct radio_job *job, const struct level_scale *scale,
                         size_t transmitter, const double point_m[2], double pixel_m);

#endif
