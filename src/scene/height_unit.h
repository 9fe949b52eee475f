/* The names that the makers of elevation files give to their unit of height. */
#ifndef SRC_SCENE_HEIGHT_UNIT_H
#define SRC_SCENE_HEIGHT_UNIT_H

/*
 * Returns the metres in a unit such as "Foot_US", "0.1 m" or "metres above sea level". It is 0 for
 * text that states no unit, such as "unspecified", and NaN for anything else.
 */
double height_unit_m(const char *text);

/* Reads the value of ArcInfo's `Zunits` likewise. A number there is the units in a metre. */
double height_zunits_m(const char *text);

#endif
