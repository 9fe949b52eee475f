/*
 * The route of a moving site, as waypoints with their distance along it. It comes from a table, or
 * from a map file such as GPX.
 */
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
 * Reads a track. With a `spacing_m` above 0, it is resampled to points that far apart. `path` must
 * outlive the points' origins. The track needs track_free() even after a failure.
 */
bool track_read(track *points, const char *path, double spacing_m, struct error *error);
void track_free(track *points);

#endif
