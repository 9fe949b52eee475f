/* coverage.kmz, for Google Earth: the received power as an overlay, and the sites. */
#ifndef SRC_REPORT_RADIO_KMZ_H
#define SRC_REPORT_RADIO_KMZ_H

#include "src/radio/radio.h"

/* The frame must lie on the earth. */
bool kmz_write(const char *path, const struct radio_job *job, struct error *error);

#endif
