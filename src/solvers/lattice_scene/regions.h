/* A lattice scene as a medium. Its regions continue through the absorber, which lies outside it. */
#ifndef SRC_SOLVERS_LATTICE_SCENE_REGIONS_H
#define SRC_SOLVERS_LATTICE_SCENE_REGIONS_H

#include "src/scene/lattice_scene.h"
#include "src/solvers/wave/problem.h"

struct lattice_medium {
    const struct lattice_scene *scene;
    struct box start; /* around every cell that is kicked, in the grid's indices */
};

struct cell_properties {
    double impedance, permittivity, coefficient;
};

/* How far the grid's indices are ahead of the scene's. */
int lattice_margin(const struct lattice_scene *scene);

/* `at` is in the scene's indices, and may lie outside the lattice. */
struct cell_properties lattice_cell(const struct lattice_scene *scene, const int at[AXES]);

/* Whether a region ends within the cells or next to them. They are in the grid's indices. */
bool lattice_varies_near(const struct lattice_scene *scene, const struct box *cells);

struct wave_medium lattice_wave_medium(struct lattice_medium *medium);

#endif
