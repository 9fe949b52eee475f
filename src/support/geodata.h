/* What all users of GDAL share. Coordinate systems are GDAL's handles, with x east and y north. */
#ifndef SRC_SUPPORT_GEODATA_H
#define SRC_SUPPORT_GEODATA_H

/* Sets GDAL up: quiet, and off the network. */
void geodata_start(void);

/* From what GDAL accepts. NULL if it does not. */
void *crs_from_text(const char *text);

/* Of a file's system. NULL if that is none, or does not lie on the earth. */
void *crs_copy(void *crs);

#endif
