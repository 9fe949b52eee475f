/* Pictures of the wave itself, as PNG files. free() their items. */
#ifndef SRC_REPORT_RADIO_PLOTS_H
#define SRC_REPORT_RADIO_PLOTS_H

#include "src/radio/radio.h"

/* Of a profile: the field over the ground, and the loss along the route. */
byte_list plot_route(const struct radio_job *job);

byte_list plot_slices(const struct radio_job *job);

/* Of the first few links. */
byte_list plot_echoes(const struct radio_job *job);

/* An animated one. */
byte_list plot_wavefront(const struct radio_job *job);

#endif
