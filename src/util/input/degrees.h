/* Reads latitudes and longitudes as people write them, in scenes and in tables. */
#ifndef SRC_UTIL_INPUT_DEGREES_H
#define SRC_UTIL_INPUT_DEGREES_H

#include "src/util/input/node.h"

enum coordinate { LATITUDE, LONGITUDE };

/*
 * Reads decimal degrees, or degrees, minutes and perhaps seconds as in 37°18'30" or 37:18.5, with a
 * sign or a hemisphere. A longitude is returned between -180 and 180. A NULL node or an error gives
 * 0.
 */
double value_degrees(const struct node *node, enum coordinate coordinate, struct error *error);

#endif
