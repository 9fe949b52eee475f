/*
 * The solids of a radio scene on its grid: the ground, and boxes.
 *
 * A wave inside soil is too short for the grid, so solids are impedance surfaces. A link that
 * leaves the air is cut where it meets the surface, which places that surface within a cell.
 */
#ifndef SRC_RADIO_LANDSCAPE_H
#define SRC_RADIO_LANDSCAPE_H

#include "kernels/medium.h"
#include "src/radio/grid.h"

/* In grid coordinates. It holds at least one cell along each axis. */
struct solid_box {
    double from[AXES], to[AXES];
    double _Complex admittance[AXES]; /* of the faces across each axis */
};

struct landscape {
    const struct world *world;
    const struct grid *grid;
    double _Complex land, sea; /* admittances */
    LIST(struct solid_box) boxes;

    /* The ground under this rank's columns and a rim around them. Elsewhere it is computed. */
    struct box cached;
    float *ground;
};

/* What lies under a point in the air. */
struct footing {
    double z;
    double _Complex admittance; /* along the vertical */
};

void landscape_init(struct landscape *landscape, const struct world *world,
                    const struct grid *grid);
void landscape_free(struct landscape *landscape);

/* Caches the ground for a block. It changes no answer. */
void landscape_focus(struct landscape *landscape, const struct box *own_cells);

/* Minus infinity in free space. */
double landscape_ground(const struct landscape *landscape, int x, int y);

bool landscape_is_solid(const struct landscape *landscape, const int at[AXES]);

/* The highest surface below height z in a column. */
struct footing landscape_footing(const struct landscape *landscape, int x, int y, double z);

/* True if the cells are all below ground. */
bool landscape_buries(const struct landscape *landscape, const struct box *cells);

/* See struct wave_medium. */
bool landscape_classify(const struct landscape *landscape, const struct box *cells,
                        enum medium *medium);
bool landscape_describe(const struct landscape *landscape, const int at[AXES], float *coefficients);

#endif
