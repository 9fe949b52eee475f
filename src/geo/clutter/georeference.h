/*
 * The transformation between the coordinates of a layer's file and the frame. If the file names no
 * usable coordinate system, one is inferred and the user is warned.
 */
#ifndef SRC_GEO_CLUTTER_GEOREFERENCE_H
#define SRC_GEO_CLUTTER_GEOREFERENCE_H

#include "src/geo/terrain/dem.h"
#include "src/geo/terrain/frame.h"
#include "src/util/notes.h"

/* The context holds the frame, area and ground that a layer is loaded onto, and where its messages
 * go. */
struct layer_context {
    const struct frame *frame;
    const struct rectangle *area;
    const struct dem *dem;
    bool has_ground;
    struct notes *notes;
    struct error *error;
};

struct layer_file {
    const char *path;
    struct origin origin;
    const char *given_crs;   /* from the scene; may be NULL */
    void *own_crs;           /* from the file; borrowed, and may be NULL */
    struct rectangle extent; /* in its own coordinates */
};

struct georeference {
    void *to_frame, *from_frame; /* NULL where coordinates are metres already */
    double shift_m[2];           /* added to such coordinates */
    bool in_degrees, in_feet;    /* the file's coordinates */
};

/* Sets up the transformation, which needs georeference_free() even after a failure. */
bool georeference_init(struct georeference *georeference, const struct layer_file *file,
                       const struct layer_context *context);
void georeference_free(struct georeference *georeference);

/* These transform points in place. A point that cannot be transformed becomes infinite. */
void georeference_to_frame(const struct georeference *georeference, int count, double *x,
                           double *y);
void georeference_from_frame(const struct georeference *georeference, int count, double *x,
                             double *y);

/* Warns that the file does not overlap the area, and says where it lies. */
void georeference_warn_no_overlap(const struct layer_file *file,
                                  const struct layer_context *context);

#endif
