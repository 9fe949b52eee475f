/*
 * Writes the interactive map of report.html, which pans, zooms, switches layers and shows the level
 * under the pointer.
 */
#ifndef SRC_REPORT_RADIO_VIEWER_H
#define SRC_REPORT_RADIO_VIEWER_H

#include "src/radio/radio.h"

#include <stdio.h>

void viewer_write(FILE *out, const struct radio_job *job);

#endif
