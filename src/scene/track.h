/* The way of a moving site, from a GPX or a CSV file. */
#ifndef SRC_SCENE_TRACK_H
#define SRC_SCENE_TRACK_H

#include "src/scene/place.h"

struct waypoint {
    struct place place;
    struct origin origin;
    double height_m; /* above ground; NaN where the file has none */
    double along_m;
    char *time; /* as in the file; owned, and may be NULL */
};

typedef LIST(struct waypoint) track;

/*
 * With a `spacing_m` above 0, gives points that far apart in place of the file's own. `path` must
 * outlive their origins. The track needs track_free() even after a failure.
 */
bool track_read(track *points, const char *path, double spacing_m, struct error *error);
void track_free(track *points);

#endif
