/* The places on earth where dry land lies below sea level, which heights alone cannot tell. */
#ifndef SRC_GEO_TERRAIN_LOWLANDS_H
#define SRC_GEO_TERRAIN_LOWLANDS_H

#include <stdbool.h>

/* Tells whether a place is in or near one of the depressions that are more than 10 m deep. */
bool lowlands_has_depression(double lon, double lat);

/* Returns how low polders can be at a place, which is 0 outside the Netherlands. */
double lowlands_polder_floor_m(double lon, double lat);

#endif
