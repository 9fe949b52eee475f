/* The colours of a coverage map: bands of received power over shaded terrain. */
#ifndef SRC_REPORT_RADIO_SHADING_H
#define SRC_REPORT_RADIO_SHADING_H

#include "src/radio/radio.h"
#include "src/report/draw/canvas.h"

/* The lowest and the highest band are open-ended. There are none if there are no values. */
struct level_scale {
    double lowest_db, band_db;
    int bands;
};

extern const struct colour no_value_colour;

/* The values that only the lowest 1% and the highest 0.5% lie beyond. NaN if all are. */
void shading_quantiles(const float *values, size_t count, double span[2]);

struct level_scale shading_scale_of(const float *values_db, size_t count);

/* Of the strongest received power. */
struct level_scale shading_scale(const struct radio_job *job);

struct colour shading_band_colour(const struct level_scale *scale, int band);

/* Swatches that are `size` high, with levels in dBm beside them. */
void shading_draw_legend(cairo_t *cairo, const struct level_scale *scale, double left, double top,
                         double size);

/* The colour of the strongest power at a point of the frame. False where there is no value. */
bool shading_level(const struct radio_job *job, const struct level_scale *scale,
                   const double point_m[2], struct colour *colour);

/*
 * Lays light and shade, coasts and clutter over a colour, for a picture whose pixels are `pixel_m`
 * wide.
 */
struct colour shading_scenery(const struct world *world, struct colour colour,
                              const double point_m[2], double pixel_m);

#endif
