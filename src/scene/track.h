/*
 * The route of a moving site, as waypoints with their distance along it. It comes from a table, or
 * from a map file such as GPX. It may have gaps.
 */
#ifndef SRC_SCENE_TRACK_H
#define SRC_SCENE_TRACK_H

#include "src/scene/place.h"
#include "src/util/notes.h"

struct waypoint {
    struct place place;
    struct origin origin;
    double height_m; /* above ground; NaN where the file has none */
    double along_m;
    bool follows_gap;  /* the site did not travel here from the point before */
    bool has_altitude; /* the file has one, though it is not used */
    char *time;        /* as in the file; owned, and may be NULL */
};

typedef LIST(struct waypoint) track;

/*
 * Reads a track. With a `spacing_m` above 0, it is resampled to points that far apart, which start
 * anew after each gap. `layer` may be NULL. `path` must outlive the points' origins. The track
 * needs track_free() even after a failure.
 */
bool track_read(track *points, const char *path, const char *layer, double spacing_m,
                struct notes *notes, struct error *error);
void track_free(track *points);

#endif
