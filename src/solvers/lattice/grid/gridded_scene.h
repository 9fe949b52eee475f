/*
 * A world on its grid: what stands in each column, and which cells are solid.
 *
 * A wave inside soil or masonry is too short for the grid, so solids are impedance surfaces. In the
 * absorber, the nearest column of the area is repeated. Heights here are grid coordinates.
 */
#ifndef SRC_SOLVERS_LATTICE_GRID_GRIDDED_SCENE_H
#define SRC_SOLVERS_LATTICE_GRID_GRIDDED_SCENE_H

#include "src/solvers/lattice/grid/sheet.h"

#include <math.h>

/* A cell closer than this to a surface, in cells, counts as solid. */
#define SURFACE_TOLERANCE 0.01

/*
 * This is a solid obstacle, or one column of a raised building, in grid coordinates. It holds at
 * least one cell along each axis.
 */
struct solid_box {
    double from[AXES], to[AXES];
    int material;
};

/* This describes what stands on the ground of a column. A top is minus infinity where there is no
 * such thing. */
struct column_clutter {
    float roof;
    float raised_top; /* of the highest building with open air beneath it */
    float canopy_base, canopy_top;
    float canopy_loss; /* the imaginary part of the flux of a cell within the canopy */
    float sheet_top;   /* no wall or floor touches a link of the cells above this */
    int material;      /* the building's material */
};

/* These are the surface admittances of a material's horizontal and vertical faces. */
struct admittances {
    double _Complex horizontal, vertical;
};

struct gridded_scene {
    const struct world *world;
    const struct grid *grid;
    double _Complex land, sea;     /* admittances of horizontal ground */
    struct admittances *materials; /* indexed like the clutter's materials */
    struct sheet *sheets;          /* indexed like the clutter's slabs */
    LIST(struct solid_box) boxes;
    bool has_clutter;

    /* This rank's columns and a margin are cached. Other columns are computed on demand. */
    struct box cached;
    float *ground;
    struct column_clutter *column_clutter;
};

/* This describes the surface under a point in the air. */
struct surface {
    double z;
    double _Complex admittance; /* along the vertical */
};

void gridded_init(struct gridded_scene *gridded, const struct world *world,
                  const struct grid *grid);
void gridded_free(struct gridded_scene *gridded);

/* Caches the columns of a block. This changes no result, but no other thread may be reading. */
void gridded_cache_block(struct gridded_scene *gridded, const struct box *own_cells);

/* Returns the height of the ground, which is minus infinity in free space. */
static inline double gridded_ground(const struct gridded_scene *gridded, int x, int y)
{
    const struct box *cached = &gridded->cached;
    const size_t east = (size_t)(x - cached->from[X]), north = (size_t)(y - cached->from[Y]);
    if (east < (size_t)box_length(cached, X) && north < (size_t)box_length(cached, Y))
        return gridded->ground[east * (size_t)box_length(cached, Y) + north];
    if (!gridded->world->has_ground)
        return -INFINITY;
    return (float)grid_ground(gridded->grid, gridded->world, x, y);
}

struct column_clutter gridded_clutter(const struct gridded_scene *gridded, int x, int y);

static inline bool solid_box_spans(const struct solid_box *box, int axis, int at)
{
    return at >= box->from[axis] - SURFACE_TOLERANCE && at <= box->to[axis] + SURFACE_TOLERANCE;
}

/* Finds the obstacle or the raised building that holds a cell, and tells whether there is one. */
bool gridded_box_at(const struct gridded_scene *gridded, const int at[AXES],
                    struct solid_box *found);

static inline bool gridded_is_underground(const struct gridded_scene *gridded, const int at[AXES])
{
    return at[Z] <= gridded_ground(gridded, at[X], at[Y]) + SURFACE_TOLERANCE;
}

bool gridded_is_solid(const struct gridded_scene *gridded, const int at[AXES]);

struct surface gridded_ground_surface(const struct gridded_scene *gridded, int x, int y);

/* Returns the highest surface at or below height z in a column: ground, roof or obstacle. */
struct surface gridded_surface(const struct gridded_scene *gridded, int x, int y, double z);

#endif
