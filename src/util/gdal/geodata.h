/*
 * What all users of GDAL share: starting it, explaining its failures, and coordinate reference
 * systems (CRS). A CRS is an OGRSpatialReferenceH with x east and y north, which the caller
 * destroys.
 */
#ifndef SRC_UTIL_GDAL_GEODATA_H
#define SRC_UTIL_GDAL_GEODATA_H

#include <stdbool.h>

/* Lets files be on the network, or refer to it. Call it before any other function here. */
void geodata_allow_network(void);

/* Starts GDAL, unless it is running: silent, and off the network unless that was allowed. */
void geodata_start(void);

/* Returns why a path that the user named cannot be opened, or NULL if it can. It starts GDAL. */
const char *geodata_open_error(const char *path);

/* Starts a new piece of work for the two functions below, as geodata_open_error() also does. */
void geodata_forget_failures(void);

/* Tells whether GDAL has reported a failure on this thread, even if the call then succeeded. */
bool geodata_has_failed(void);

/* Returns why GDAL failed: its first message, and its last if that differs. It is never empty. */
const char *geodata_failure(void);

/*
 * Parses a CRS in any form that GDAL accepts, such as an EPSG code or WKT. Returns NULL if it
 * cannot.
 */
void *crs_from_text(const char *text);

/* Copies a file's CRS. Returns NULL if that is NULL, or is neither geographic nor projected. */
void *crs_copy(void *crs);

#endif
