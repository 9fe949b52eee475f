/* A lattice scene: the papers' experiments, in grid units. */
#ifndef SRC_SCENE_LATTICE_SCENE_H
#define SRC_SCENE_LATTICE_SCENE_H

#include "base/grid.h"
#include "src/scene/common.h"

enum boundary { BOUNDARY_PERIODIC, BOUNDARY_FIXED, BOUNDARY_ABSORBING, BOUNDARY_CLOSED };
enum start { START_REST, START_REGULARIZED, START_RAW };

extern const char *const boundary_names[], *const start_names[];

/* Zero stands for a property that the region leaves as it is. */
struct region {
    struct box cells;
    double impedance, permittivity;
    double coefficient; /* of diffusion; here it is NaN that changes nothing */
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
    struct origin origin; /* of the `lattice` key */
    struct box cells;
    int steps;
    enum boundary boundary;
    bool diffuses;
    double coefficient; /* of diffusion outside the regions, in cells squared a step */
    enum start start;
    struct threshold threshold;
    double send_threshold;       /* in volts; 0 or less: every change is sent */
    LIST(struct region) regions; /* later ones win */
    LIST(struct source) sources;
    LIST(struct probe_spec) probes;
};

void lattice_scene_read(struct lattice_scene *scene, const struct node *root, struct error *error);
void lattice_scene_free(struct lattice_scene *scene);

#endif
