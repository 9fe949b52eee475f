/* The key `solver`, and what else in a scene rules a solver out. */
#ifndef SRC_SCENE_SOLVER_SPEC_H
#define SRC_SCENE_SOLVER_SPEC_H

#include "src/util/input/node.h"

enum solver_kind { SOLVER_AUTO, SOLVER_LATTICE, SOLVER_MARCH };

struct solver_spec {
    enum solver_kind kind;   /* SOLVER_AUTO where the world has to decide */
    const char *reason;      /* completes "because ..." */
    bool is_given;           /* the scene names the solver */
    bool needs_troposcatter; /* the scene turns it on in so many words */
};

struct radio_scene;

/* Reads it after all other keys, and refuses a solver that cannot run the scene. */
struct solver_spec solver_spec_read(const struct radio_scene *scene, const struct node *root,
                                    struct error *error);

/* Tells whether the scene has something that only the lattice can do. */
bool solver_spec_needs_lattice(const struct radio_scene *scene);

#endif
