/* path_loss.tif: a band for each transmitter, in the scene's frame. */
#ifndef SRC_REPORT_GEOTIFF_H
#define SRC_REPORT_GEOTIFF_H

#include "src/radio/radio.h"

bool geotiff_write(const char *path, const struct radio_job *job, struct error *error);

#endif
