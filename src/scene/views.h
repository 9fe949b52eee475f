/*
 * The outputs of the wave field itself that a scene asks for besides received levels: vertical
 * slices, the whole field, an animation, and impulse responses.
 */
#ifndef SRC_SCENE_VIEWS_H
#define SRC_SCENE_VIEWS_H

#include "src/scene/sites.h"

struct slice_spec {
    struct label label;
    struct place from, to;
    size_t transmitter;
};

struct views {
    struct origin origin; /* where the first of them was asked for */
    LIST(struct slice_spec) slices;
    bool field, animation, impulse_response;
};

void views_read(struct views *views, const struct node *root, const site_list *transmitters,
                struct error *error);
void views_free(struct views *views);

static inline bool views_any(const struct views *views)
{
    return views->slices.count > 0 || views->field || views->animation || views->impulse_response;
}

#endif
