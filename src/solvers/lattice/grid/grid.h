/*
 * The grid of a radio scene.
 *
 * A grid with large cells carries a wave s times longer than the true one. Making its vertical cell
 * sqrt(s) times smaller than the horizontal one, and treating the cells as cubes, stretches the
 * scene upward by sqrt(s). At small angles that restores the Fresnel number of every ridge.
 *
 * The scene's cell is a tenth of that wave. Open terrain needs fewer cells than that, so it gets a
 * coarse grid: one with the same wave and the same stretch, whose cells are larger on every axis.
 *
 * Grid coordinates are in cells, with cell i centred on i.
 */
#ifndef SRC_SOLVERS_LATTICE_GRID_GRID_H
#define SRC_SOLVERS_LATTICE_GRID_GRID_H

#include "src/geo/world/world.h"

enum {
    CELLS_PER_WAVELENGTH = 10,
    SPONGE_CELLS = 24, /* the depth of the lossy layer above a ceiling */
};

/*
 * The pulse's spectrum is a Gaussian whose standard deviation is this share of the frequency. A
 * shorter pulse would keep fewer tiles active, but dispersion would delay its high frequencies.
 */
#define PULSE_RELATIVE_WIDTH 0.22

/* With any fewer, dispersion makes the levels depend on the direction by half a decibel. */
#define COARSE_CELLS_PER_WAVELENGTH 7.5

/* An unrevised grid is a full one, on which a checkpoint of release 0.1.0 goes on as it began. */
enum grid_kind { GRID_FULL, GRID_COARSE, GRID_UNREVISED };

struct grid {
    double cell_m[AXES];
    double origin_m[AXES]; /* the centre of cell 0, on the earth's tangent plane */
    double stretch;
    double wavelength;         /* in cells */
    double omega;              /* in radians a step */
    double grazing_wavenumber; /* in radians a cell, as waves at small angles see it */
    bool is_planar;            /* one cell along y */
    bool is_coarse, is_unrevised;
    int absorber_cells[SIDES]; /* the absorber's depth on each side, or 0 */
    int cells[AXES];
    struct box inner; /* the user's area; unless it is coarse, its columns are the map's pixels */
};

/* Returns the ratio of a cell's width to its height, for cells that are `cell_m` wide. */
double grid_stretch_for(const struct world *world, double cell_m);

/* Lays a grid over the world. Returns false if it has more cells than any machine could use. */
bool grid_make(struct grid *grid, const struct world *world, double cell_m);

/* Tells whether a coarse grid is as good as that of grid_make(). */
bool grid_may_be_coarse(const struct world *world, double cell_m);

/* Does what grid_make() does, with a coarse grid. */
bool grid_make_coarse(struct grid *grid, const struct world *world, double cell_m);

/* Does what grid_make() does, with a grid of any kind. */
bool grid_make_kind(struct grid *grid, const struct world *world, double cell_m,
                    enum grid_kind kind);

/* Tells whether runs on a grid add the power that a canopy scatters. */
static inline bool grid_scatters(const struct grid *grid, const struct world *world)
{
    return world->clutter->canopy_top_m > 0 && !grid->is_unrevised;
}

/*
 * Converts a point whose z is an altitude to grid coordinates, allowing for the earth's curvature.
 */
void grid_locate(const struct grid *grid, const struct world *world, const double point_m[AXES],
                 double at[AXES]);

/* Converts one grid coordinate to metres. For z, that is the height over the tangent plane. */
static inline double grid_metres(const struct grid *grid, int axis, double at)
{
    return grid->origin_m[axis] + at * grid->cell_m[axis];
}

/* Converts grid coordinates back to a point, as the inverse of grid_locate(). */
void grid_point(const struct grid *grid, const struct world *world, const double at[AXES],
                double point_m[AXES]);

/* Gives the centre of a column in metres, or that of the nearest column in the area. */
void grid_column_m(const struct grid *grid, double x, double y, double point_m[2]);

/*
 * Returns the grid height of the ground. Outside the area the ground continues level, as the
 * perfectly matched layer requires.
 */
double grid_ground(const struct grid *grid, const struct world *world, double x, double y);

#endif
