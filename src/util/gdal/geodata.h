/* What all users of GDAL share. Coordinate systems are GDAL's handles, with x east and y north. */
#ifndef SRC_UTIL_GDAL_GEODATA_H
#define SRC_UTIL_GDAL_GEODATA_H

#include <stdbool.h>

/* Before all else here, if files may be on the network, or lead there. */
void geodata_allow_network(void);

/* Sets GDAL up: quiet, and off the network unless that was allowed. */
void geodata_start(void);

/* For a path that a user named: why it cannot be opened, or NULL. Starts GDAL. */
const char *geodata_obstacle(const char *path);

/* Why GDAL's last call failed. */
const char *geodata_failure(void);

/* From what GDAL accepts. NULL if it does not. */
void *crs_from_text(const char *text);

/* Of a file's system. NULL if that is none, or does not lie on the earth. */
void *crs_copy(void *crs);

#endif
