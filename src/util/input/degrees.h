/* Reads latitudes and longitudes as people write them, in scenes and in tables. */
#ifndef SRC_UTIL_INPUT_DEGREES_H
#define SRC_UTIL_INPUT_DEGREES_H

#include "src/util/input/node.h"

enum coordinate { LATITUDE, LONGITUDE };

/*
 * Reads decimal degrees, or degrees, minutes and perhaps seconds as in 37°18'30", 37-18-30 or
 * 37:18.5, with a sign or a hemisphere. A longitude is returned between -180 and 180. A NULL node
 * or an error gives 0.
 */
double value_degrees(const struct node *node, enum coordinate coordinate, struct error *error);

/* Parses the same notations, but keeps the angle as it is written. Returns NaN if it is none. */
double degrees_from_text(const char *text, enum coordinate coordinate);

/*
 * Reads a latitude and a longitude from one text: two angles, a point in WKT, or a Maidenhead
 * locator, which gives the centre of its square. `first` says which of two angles comes first,
 * where no hemisphere tells. The result is indexed by the coordinate.
 */
void value_degree_pair(const struct node *node, enum coordinate first, double degrees[2],
                       struct error *error);

/* Returns the number of characters of a Maidenhead locator, or 0 if the text is none. */
int locator_length(const char *text);

#endif
