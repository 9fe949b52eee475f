/*
 * A lattice scene: a box of cells with regions, point sources and probes, all in grid units. It
 * describes the papers' experiments with the wave equation, or a diffusion problem.
 */
#ifndef SRC_SCENE_LATTICE_SCENE_H
#define SRC_SCENE_LATTICE_SCENE_H

#include "base/grid.h"
#include "src/scene/common.h"

enum boundary { BOUNDARY_PERIODIC, BOUNDARY_FIXED, BOUNDARY_ABSORBING, BOUNDARY_CLOSED };
enum start { START_REST, START_REGULARIZED, START_RAW };

extern const char *const boundary_names[], *const start_names[];

/* A region leaves the impedance or the permittivity unchanged where that is zero. */
struct region {
    struct box cells;
    double impedance, permittivity;
    double coefficient; /* diffusion coefficient; NaN leaves it unchanged */
};

struct source {
    int at[AXES];
    double voltage;
};

struct probe_spec {
    struct label label;
    int at[AXES];
};

struct lattice_scene {
    struct origin origin; /* where the `lattice` key was written */
    struct box cells;
    int steps;
    enum boundary boundary;
    bool diffuses;
    double coefficient; /* diffusion coefficient outside the regions, in cells^2 per step */
    enum start start;
    struct threshold threshold;
    double send_threshold;       /* in volts; 0 or less: every change is sent */
    LIST(struct region) regions; /* a later one overrides an earlier one */
    LIST(struct source) sources;
    LIST(struct probe_spec) probes;
};

void lattice_scene_read(struct lattice_scene *scene, const struct node *root, struct error *error);
void lattice_scene_free(struct lattice_scene *scene);

#endif
