/*
 * Keeps GDAL off the network. A local file can name a remote one, as a VRT does, or describe a web
 * service or a database, so it is not enough to look at the paths in a scene.
 */
#ifndef SRC_UTIL_GDAL_OFFLINE_H
#define SRC_UTIL_GDAL_OFFLINE_H

#include <stdbool.h>

/* After the drivers are registered. It lasts as long as the process. */
void offline_enforce(void);

/* Whether some file has tried. */
bool offline_has_refused(void);

#endif
