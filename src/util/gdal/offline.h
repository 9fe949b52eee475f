/*
 * Keeps GDAL off the network. A local file can name a remote one, as a VRT does, or describe a web
 * service or a database, so it is not enough to look at the paths in a scene.
 */
#ifndef SRC_UTIL_GDAL_OFFLINE_H
#define SRC_UTIL_GDAL_OFFLINE_H

#include <stdbool.h>

/* Blocks the network for the rest of the process. Call it after the drivers are registered. */
void offline_enforce(void);

/* Tells whether any access to the network has been refused since refusals were last forgotten. */
bool offline_has_refused(void);
void offline_forget_refusals(void);

#endif
