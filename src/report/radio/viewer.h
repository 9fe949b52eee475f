/* The page's map, in which one can pan, zoom, switch layers and read levels. viewer.js runs it. */
#ifndef SRC_REPORT_RADIO_VIEWER_H
#define SRC_REPORT_RADIO_VIEWER_H

#include "src/radio/radio.h"

#include <stdio.h>

void viewer_write(FILE *out, const struct radio_job *job);

#endif
