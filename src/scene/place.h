/* A point on the map, as the user wrote it. */
#ifndef SRC_SCENE_PLACE_H
#define SRC_SCENE_PLACE_H

#include "src/scene/node.h"

struct place {
    bool is_geographic;
    double x, y; /* longitude and latitude, if geographic */
};

struct place place_read(const struct node *map, struct error *error);

/* On a terrain profile, where a place has `x` alone. */
struct place place_read_on_profile(const struct node *map, struct error *error);

#endif
