/*
 * The blocks near a ray, as one antenna sees them against the other. Each is a rectangle in units
 * of the Fresnel-Kirchhoff parameter: u to the left of the ray, and v above. It goes down without
 * end, unless the block is raised.
 */
#ifndef SRC_SOLVERS_TOWN_SILHOUETTE_H
#define SRC_SOLVERS_TOWN_SILHOUETTE_H

#include "src/solvers/town/blocks.h"

/* A top whose v is below minus this has no effect. */
#define CLEAR_PARAMETER 1.0

enum { MAX_SCREENS = 24, STREET_SECTIONS = 16 };
enum flank { RIGHT, LEFT };

struct screen {
    double u[2], v; /* u is by side, so it rises */
    double top_m;
    double base_v;       /* minus infinity unless the block is raised */
    double bounce_v;     /* where the bounce from the ground passes a raised block */
    bool leaves_area[2]; /* by side */
};

struct silhouette {
    struct screen screens[MAX_SCREENS];
    int count;
    double window; /* what stands at this u is taken to go on without end */

    double v; /* the greatest chord_parameter(); minus infinity if no screen is across the ray */
    double top_m;   /* of that screen */
    double nearest; /* the least |u| of the screens that stand beside the ray and rise above it */

    /*
     * A wave that bends around two corners is weaker than behind a thin screen. These are the
     * ratios of the amplitudes, less 1.
     */
    double side_depths[2], top_depth;

    /* The distances to the nearest walls, at even ranges; infinite where there is none. */
    double walls_m[STREET_SECTIONS][2];
};

/*
 * Finds the silhouette from the ray's chords. The window is at least `windows[0]`, and grows with
 * the blocks that the ray meets to at most `windows[1]`.
 */
void silhouette_find(struct silhouette *silhouette, const struct blocks *blocks,
                     const struct ray *ray, const struct chords *chords, const double windows[2]);

/* Lets the screens that leave the area go on without end, as they do on the lattice. */
void silhouette_continue(struct silhouette *silhouette);

/* Returns about the most power that passes beside a block in the way, relative to free space. */
double silhouette_gain_beside(const struct blocks *blocks, const struct block *block,
                              const struct ray *ray);

/*
 * Returns the v of a block's top along a chord, where that is greatest. If the way under a raised
 * block is shorter, it is the v of its underside, counted downward.
 */
double chord_parameter(const struct ray *ray, const struct chord *chord);

#endif
