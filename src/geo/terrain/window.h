/* Reads a rectangle of an elevation file in metres, averaged down if need be, without its voids. */
#ifndef SRC_GEO_TERRAIN_WINDOW_H
#define SRC_GEO_TERRAIN_WINDOW_H

#include "src/geo/terrain/elevation_file.h"

/* No dry land is lower than this. The shore of the Dead Sea is at -440 m. */
#define LOWEST_LAND_M (-450.0)

struct window {
    int from[2], span[2]; /* in the file's pixels */
    int size[2];          /* as read, which is at most the span */
    float *heights_m;     /* NaN for voids */
    double guessed_void;  /* a stored number that was taken for a void, or NaN */
    double above_zero_m;  /* if the lowest pixels are at exactly 0, the next height; otherwise 0 */
};

/* Reads the window that `from`, `span` and `size` give. The caller frees its heights. */
bool window_read(struct window *window, const struct elevation_file *file,
                 const struct terrain_spec *spec);

#endif
