/*
 * The three starts of a lattice, carried from partial voltages over to the two-level form.
 *
 * Level 0 is the sources. The level before it is, by equation 15 of Seal and Perumalla,
 * V_i(-1) = sum over j of R_ij x_ij(0) + T_ji x_ji(0). It enters the first step with a minus sign
 * and is then gone, so it becomes a kick at step 1.
 */
#ifndef SRC_SOLVERS_LATTICE_SCENE_START_H
#define SRC_SOLVERS_LATTICE_SCENE_START_H

#include "src/scene/lattice_scene.h"
#include "src/solvers/wave/problem.h"

struct lattice_start {
    LIST(struct source_term) source_terms;
    struct box extent;      /* around the kicks */
    double counts_per_volt; /* the scale of the integer field */
    bool is_bounded;        /* the energy proves that the field cannot overflow */
};

/* free() the kicks' items. */
struct lattice_start lattice_start_make(const struct lattice_scene *scene);

#endif
