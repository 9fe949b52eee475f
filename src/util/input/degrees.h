/* Latitudes and longitudes as people write them. */
#ifndef SRC_UTIL_INPUT_DEGREES_H
#define SRC_UTIL_INPUT_DEGREES_H

#include "src/util/input/node.h"

enum coordinate { LATITUDE, LONGITUDE };

/*
 * Decimal degrees; or degrees, minutes and perhaps seconds, as in 37°18'30" or 37:18.5; with a sign
 * or a hemisphere's letter. A longitude comes back between -180 and 180. NULL and errors give 0.
 */
double value_degrees(const struct node *node, enum coordinate coordinate, struct error *error);

#endif
