/* Draws the views of the wave. Each function returns a PNG file, whose items are to be freed. */
#ifndef SRC_REPORT_RADIO_PLOTS_H
#define SRC_REPORT_RADIO_PLOTS_H

#include "src/radio/radio.h"

/* Draws a profile's field over the ground, and the loss along the route. */
byte_list plot_route(const struct radio_job *job);

byte_list plot_slices(const struct radio_job *job);

/* Draws the impulse responses of the first few links. */
byte_list plot_echoes(const struct radio_job *job);

/* Draws the moving wave front, as an animated PNG. */
byte_list plot_wavefront(const struct radio_job *job);

#endif
