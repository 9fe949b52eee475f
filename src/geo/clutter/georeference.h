/* How the coordinates of a layer's file relate to the frame, also where the file does not say. */
#ifndef SRC_GEO_CLUTTER_GEOREFERENCE_H
#define SRC_GEO_CLUTTER_GEOREFERENCE_H

#include "src/geo/terrain/dem.h"
#include "src/geo/terrain/frame.h"
#include "src/util/notes.h"

/* What a layer is put on. */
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
    const char *given_crs;   /* may be NULL */
    void *own_crs;           /* may be NULL; not taken over */
    struct rectangle extent; /* in its own coordinates */
};

struct georeference {
    void *to_frame, *from_frame; /* NULL where coordinates are metres already */
    double shift_m[2];           /* added to those */
};

/* It needs georeference_free() even after a failure. */
bool georeference_init(struct georeference *georeference, const struct layer_file *file,
                       const struct layer_context *context);
void georeference_free(struct georeference *georeference);

/* In place. A point that has no image becomes infinite. */
void georeference_to_frame(const struct georeference *georeference, int count, double *x,
                           double *y);
void georeference_from_frame(const struct georeference *georeference, int count, double *x,
                             double *y);

/* Says where the file lies instead. */
void georeference_warn_of_miss(const struct layer_file *file, const struct layer_context *context);

#endif
