/* field.nc: path loss throughout the volume, as NetCDF that all ranks write together. */
#ifndef SRC_REPORT_RADIO_FIELD_H
#define SRC_REPORT_RADIO_FIELD_H

#include "src/radio/radio.h"

/* False in a build without PnetCDF. */
extern const bool field_can_be_written;

/* Collective, with the same path on all ranks. */
bool field_write(const char *path, const struct radio_job *job, struct transport *transport,
                 struct error *error);

#endif
