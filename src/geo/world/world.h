/*
 * The world is a radio scene placed in its frame: ground, stations and clutter, all in metres. It
 * knows nothing of a solver or its grid.
 */
#ifndef SRC_GEO_WORLD_WORLD_H
#define SRC_GEO_WORLD_WORLD_H

#include "src/geo/clutter/clutter.h"
#include "src/geo/terrain/dem.h"
#include "src/geo/terrain/frame.h"
#include "src/scene/radio_scene.h"
#include "src/util/notes.h"

struct station {
    const struct site *site;
    double at_m[AXES]; /* z is the altitude */
    double height_m;   /* above the ground; in free space, the altitude again */
    bool in_area;
    bool is_enclosed; /* a receiver inside a building or a wall */
};

struct obstacle {
    const struct obstacle_spec *spec;
    double from_m[AXES], to_m[AXES];
    int material;  /* index into the clutter's materials */
    bool is_solid; /* otherwise it is among the clutter's walls or floors */
};

/* These describe the ground within the area. Each share is a fraction of that area. */
struct ground_statistics {
    double lowest_m, mean_m, highest_m;
    double sea_share, void_share, outside_share, unknown_share;
};

struct world {
    const struct radio_scene *scene;
    double wavelength_m;
    bool has_ground, has_map;
    bool is_planar; /* nothing varies along y, and the area has no width */
    struct frame frame;
    struct rectangle area;
    struct dem dem; /* flat at zero in free space */
    struct ground_statistics statistics;
    struct station *transmitters, *receivers; /* one array, in this order */
    size_t transmitter_count, receiver_count;
    LIST(struct obstacle) obstacles; /* those that reach into the area */
    struct clutter *clutter;

    /*
     * A radial is a planar world that borrows the frame and the clutter of the whole one. In that
     * frame, its x = 0 lies at `radial_origin_m`, and its x axis points along the unit vector
     * `heading`.
     */
    bool is_radial;
    double radial_origin_m[2], heading[2];
};

/*
 * Builds the world of a scene, which must outlive it. It needs world_free() even after a failure.
 */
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

static inline size_t world_station_count(const struct world *world)
{
    return world->transmitter_count + world->receiver_count;
}

/* Converts a point of this world to the clutter's frame. The two differ only for a radial. */
static inline void world_frame_point(const struct world *world, double x_m, double y_m,
                                     double point_m[2])
{
    point_m[X] = world->is_radial ? world->radial_origin_m[X] + x_m * world->heading[X] : x_m;
    point_m[Y] = world->is_radial ? world->radial_origin_m[Y] + x_m * world->heading[Y] : y_m;
}

/* Tells whether the world has buildings, walls or obstacles, which cause real echoes. */
bool world_is_built_up(const struct world *world);

/* Returns the effective radius of the earth, which accounts for refraction. */
double world_earth_radius_m(const struct world *world);

bool world_contains(const struct world *world, double x_m, double y_m);

/* Tells whether a pixel can have a value: its ground is known, and it is within a disc-shaped area.
 */
bool world_is_mapped(const struct world *world, const double point_m[2]);

/* Returns how far the curved earth falls below its tangent plane at the area's centre. */
double world_curvature_drop_m(const struct world *world, double x_m, double y_m);

#endif
