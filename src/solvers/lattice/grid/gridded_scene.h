/*
 * A world on its grid: what stands in each column, and which cells are solid.
 *
 * A wave inside soil or masonry is too short for the grid, so solids are impedance surfaces. In the
 * absorber, the nearest column of the area goes on. Heights here are grid coordinates.
 */
#ifndef SRC_SOLVERS_LATTICE_GRID_GRIDDED_SCENE_H
#define SRC_SOLVERS_LATTICE_GRID_GRIDDED_SCENE_H

#include "src/solvers/lattice/grid/sheet.h"

/* A cell closer than this to a surface, in cells, counts as solid. */
#define GRIDDED_SKIN 0.01

/* It holds at least one cell along each axis. */
struct solid_box {
    double from[AXES], to[AXES];
    int material;
};

/* What a column has on its ground. Each top is minus infinity where there is no such thing. */
struct column_clutter {
    float roof;
    float canopy_base, canopy_top,
        canopy_drag; /* the last is the imaginary part of a cell's flux */
    float sheet_top; /* no wall or floor touches a link of the cells above this */
    int material;    /* of the building */
};

/* Of a material's level faces, and of its upright ones. */
struct admittances {
    double _Complex level, upright;
};

struct gridded_scene {
    const struct world *world;
    const struct grid *grid;
    double _Complex land, sea;     /* level admittances */
    struct admittances *materials; /* by the clutter's indices, like the next */
    struct sheet *sheets;
    LIST(struct solid_box) boxes;
    bool has_clutter;

    /* For this rank's columns and a rim around them. Elsewhere the same is computed. */
    struct box cached;
    float *ground;
    struct column_clutter *column_clutter;
};

/* What lies under a point in the air. */
struct surface {
    double z;
    double _Complex admittance; /* along the vertical */
};

void gridded_init(struct gridded_scene *gridded, const struct world *world,
                  const struct grid *grid);
void gridded_free(struct gridded_scene *gridded);

/* Caches the columns of a block. It changes no answer. */
void gridded_focus(struct gridded_scene *gridded, const struct box *own_cells);

/* Minus infinity in free space. */
double gridded_ground(const struct gridded_scene *gridded, int x, int y);
struct column_clutter gridded_clutter(const struct gridded_scene *gridded, int x, int y);

static inline bool solid_box_spans(const struct solid_box *box, int axis, int at)
{
    return at >= box->from[axis] - GRIDDED_SKIN && at <= box->to[axis] + GRIDDED_SKIN;
}

/* NULL for none. */
const struct solid_box *gridded_box_at(const struct gridded_scene *gridded, const int at[AXES]);
bool gridded_is_underground(const struct gridded_scene *gridded, const int at[AXES]);
bool gridded_is_solid(const struct gridded_scene *gridded, const int at[AXES]);

struct surface gridded_ground_surface(const struct gridded_scene *gridded, int x, int y);

/* The highest surface below height z in a column. */
struct surface gridded_surface(const struct gridded_scene *gridded, int x, int y, double z);

#endif
