/* Marches a column along a path, and reads the power at the targets that it passes. */
#ifndef SRC_SOLVERS_MARCH_STEPPER_H
#define SRC_SOLVERS_MARCH_STEPPER_H

#include "src/solvers/march/image.h"
#include "src/solvers/views.h"

/* What one thread keeps from radial to radial. */
struct march_workspace {
    struct march_column column;
    boundary_list boundaries;
};

/* The state of the march on one radial.  */
struct stepper {
    struct march_workspace *workspace;
    const struct radial_path *path;
    const struct need *needs;
    const struct accuracy *accuracy;
    double source_m;
    const struct target *target, *targets_end; /* those that are still ahead */
    const struct slice *slice;                 /* of the targets that are columns of a picture */
};

/* Takes the steps of the next segment, and adds to the targets' results. */
void stepper_run(struct stepper *stepper, const struct segment *segment);

#endif
