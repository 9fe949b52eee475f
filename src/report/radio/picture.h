/* Draws coverage.png: a map with its title, legend, scale bar and sites. */
#ifndef SRC_REPORT_RADIO_PICTURE_H
#define SRC_REPORT_RADIO_PICTURE_H

#include "src/radio/radio.h"

/* Returns a PNG file of the strongest received power. free() its items. */
byte_list picture_draw(const struct radio_job *job);

#endif
