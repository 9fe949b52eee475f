/* A radio scene put in its frame: ground, sites and obstacles in metres, before there is a grid. */
#ifndef SRC_RADIO_WORLD_H
#define SRC_RADIO_WORLD_H

#include "src/scene/radio_scene.h"
#include "src/support/notes.h"
#include "src/terrain/frame.h"
#include "src/terrain/relief.h"

struct station {
    const struct site *site;
    double at_m[AXES]; /* z is the altitude */
    double height_m;   /* above the ground; in free space, the altitude again */
    bool in_area;
};

struct obstacle {
    const struct obstacle_spec *spec;
    double from_m[AXES], to_m[AXES];
};

/* Over the area. Shares are fractions of it. */
struct ground_survey {
    double lowest_m, mean_m, highest_m;
    double sea_share, void_share, outside_share, unknown_share;
};

struct world {
    const struct radio_scene *scene;
    double wavelength_m;
    bool has_ground;
    struct frame frame;
    struct rectangle area;
    struct relief relief; /* flat at zero in free space */
    struct ground_survey survey;
    struct station *transmitters, *receivers; /* as many as in the scene */
    LIST(struct obstacle) obstacles;          /* those that reach into the area */
};

/* The world needs world_free() even after a failure. */
bool world_build(struct world *world, const struct radio_scene *scene, struct notes *notes,
                 struct error *error);
void world_free(struct world *world);

static inline double world_size_m(const struct world *world, int axis)
{
    return world->area.to[axis] - world->area.from[axis];
}

static inline double world_center_m(const struct world *world, int axis)
{
    return (world->area.from[axis] + world->area.to[axis]) / 2;
}

bool world_contains(const struct world *world, double x_m, double y_m);

/* How far the curved earth falls below the plane that touches it at the area's centre. */
double world_drop_m(const struct world *world, double x_m, double y_m);

#endif
