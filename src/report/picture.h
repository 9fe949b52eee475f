/* The coverage picture: a map with its title, legend, scale and sites. */
#ifndef SRC_REPORT_PICTURE_H
#define SRC_REPORT_PICTURE_H

#include "src/report/shading.h"

typedef LIST(unsigned char) byte_list;

/* A PNG file, for one transmitter or for PICTURE_STRONGEST. free() its items. */
byte_list picture_draw(const struct radio_job *job, size_t transmitter);

#endif
