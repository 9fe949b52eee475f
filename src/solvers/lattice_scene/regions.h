/*
 * The regions of a lattice scene, as a medium for the wave model. An absorber lies outside the
 * scene's cells, so the grid is then larger than the scene, and the regions extend through it.
 */
#ifndef SRC_SOLVERS_LATTICE_SCENE_REGIONS_H
#define SRC_SOLVERS_LATTICE_SCENE_REGIONS_H

#include "src/scene/lattice_scene.h"
#include "src/solvers/wave/problem.h"

struct lattice_medium {
    const struct lattice_scene *scene;
    struct box start; /* bounds all source terms, in the grid's indices */
};

struct cell_properties {
    double impedance, permittivity, coefficient;
};

/* Returns the absorber's thickness, by which the grid's indices exceed the scene's. */
int lattice_margin(const struct lattice_scene *scene);

/* Returns a cell's properties. `at` is in the scene's indices, and may lie outside the lattice. */
struct cell_properties lattice_cell(const struct lattice_scene *scene, const int at[AXES]);

/* Tells whether a region ends within or next to `cells`, which are in the grid's indices. */
bool lattice_varies_near(const struct lattice_scene *scene, const struct box *cells);

struct wave_medium lattice_wave_medium(struct lattice_medium *medium);

#endif
