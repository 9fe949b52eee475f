/* Writes field.nc, the path loss throughout the volume, as a NetCDF file. */
#ifndef SRC_REPORT_RADIO_FIELD_H
#define SRC_REPORT_RADIO_FIELD_H

#include "src/radio/radio.h"

/* This is false in a build without PnetCDF. */
extern const bool field_can_be_written;

/* Writes the file. It is collective, and all ranks must pass the same path. */
bool field_write(const char *path, const struct radio_job *job, struct transport *transport,
                 struct error *error);

#endif
