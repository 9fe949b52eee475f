/* Writes coverage.kmz for Google Earth, with the received power as an overlay, and the sites. */
#ifndef SRC_REPORT_RADIO_KMZ_H
#define SRC_REPORT_RADIO_KMZ_H

#include "src/radio/radio.h"
#include "src/util/output/folder.h"

/* The world's frame must be georeferenced. */
bool kmz_write(const struct result_folder *folder, const struct radio_job *job,
               struct error *error);

#endif
