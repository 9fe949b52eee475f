/* How the coordinates of a layer's file relate to the frame, also where the file does not say. */
#ifndef SRC_CLUTTER_PLACING_H
#define SRC_CLUTTER_PLACING_H

#include "src/support/notes.h"
#include "src/terrain/frame.h"
#include "src/terrain/relief.h"

/* What a layer is put on. */
struct stage {
    const struct frame *frame;
    const struct rectangle *area;
    const struct relief *relief;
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

struct placing {
    void *to_frame, *from_frame; /* NULL where coordinates are metres already */
    double shift_m[2];           /* added to those */
};

/* It needs placing_free() even after a failure. */
bool placing_init(struct placing *placing, const struct layer_file *file,
                  const struct stage *stage);
void placing_free(struct placing *placing);

/* In place. A point that has no image becomes infinite. */
void placing_to_frame(const struct placing *placing, int count, double *x, double *y);
void placing_from_frame(const struct placing *placing, int count, double *x, double *y);

/* Says where the file lies instead. */
void placing_warn_of_miss(const struct layer_file *file, const struct stage *stage);

#endif
