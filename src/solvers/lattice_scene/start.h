/*
 * The three initial conditions of a lattice, converted from partial voltages to the two-level form.
 *
 * Time level 0 is the sources. By equation 15 of Seal and Perumalla (2009), the one before it is
 * V_i(-1) = sum over j of R_ij x_ij(0) + T_ji x_ji(0). It enters the first step with a minus sign
 * and is then gone, so it becomes a source term at step 1.
 */
#ifndef SRC_SOLVERS_LATTICE_SCENE_START_H
#define SRC_SOLVERS_LATTICE_SCENE_START_H

#include "src/scene/lattice_scene.h"
#include "src/solvers/wave/problem.h"

struct lattice_start {
    LIST(struct source_term) source_terms;
    struct box extent;      /* bounds all source terms */
    double counts_per_volt; /* the scale of the integer field */
    bool is_bounded;        /* an energy bound proves that the field cannot overflow */
};

/* Computes the scale and the source terms of a scene. The caller frees `source_terms.items`. */
struct lattice_start lattice_start_make(const struct lattice_scene *scene);

#endif
