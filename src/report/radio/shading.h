/*
 * The colours that all coverage maps share: bands of received power, over a base map of shaded
 * relief, coasts and clutter.
 */
#ifndef SRC_REPORT_RADIO_SHADING_H
#define SRC_REPORT_RADIO_SHADING_H

#include "src/radio/radio.h"
#include "src/report/draw/canvas.h"

enum { MAX_BANDS = 10 };

/* The lowest and the highest band are open-ended. There are none if there are no values. */
struct level_scale {
    double lowest_db, band_db;
    int bands;
    struct colour colours[MAX_BANDS]; /* reversed for losses, so that strong stays light */
};

extern const struct colour no_value_colour;

/* A place that has only a bound is not covered if that says so, and is otherwise undecided. */
enum bound_kind { BOUND_NONE, BOUND_NOT_COVERED, BOUND_UNDECIDED, BOUND_KINDS };

extern const struct colour bound_colours[BOUND_KINDS];

enum bound_kind shading_bound_kind(const struct radio_job *job, size_t pixel);

/* Gives the least path loss among the pixels of each kind, or NaN if the map has none of it. */
void shading_least_bounds(const struct radio_job *job, double least_db[BOUND_KINDS]);

/* Gives the 1% and 99.5% quantiles of the values that are not NaN, or NaN if there are none. */
void shading_quantiles(const float *values, size_t count, double span[2]);

/* Chooses colour bands of a round width for the values. */
struct level_scale shading_scale_of(const float *values_db, size_t count, bool is_loss);

/* Chooses the bands for the strongest received power. */
struct level_scale shading_scale(const struct radio_job *job);

/* Draws swatches that are `size` high, with levels in dBm beside them. */
void shading_draw_legend(cairo_t *cairo, const struct level_scale *scale, double left, double top,
                         double size);

/* Gives the colour of the strongest power at a point. Returns false where there is no value. */
bool shading_level(const struct radio_job *job, const struct level_scale *scale,
                   const double point_m[2], struct colour *colour);

/*
 * Returns a colour with hill shading, coasts and clutter laid over it, for a picture whose pixels
 * are `pixel_m` wide.
 */
struct colour shading_basemap(const struct world *world, struct colour colour,
                              const double point_m[2], double pixel_m);

#endif
