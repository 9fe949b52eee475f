/*
 * A world on its grid: what stands in each column, and which cells are solid.
 *
 * A wave inside soil or masonry is too short for the grid, so solids are impedance surfaces. In the
 * absorber, the nearest column of the area goes on. Heights here are grid coordinates.
 */
#ifndef SRC_RADIO_GRID_LANDSCAPE_H
#define SRC_RADIO_GRID_LANDSCAPE_H

#include "src/radio/grid/sheet.h"

/* A cell closer than this to a surface, in cells, counts as solid. */
#define LANDSCAPE_SKIN 0.01

/* It holds at least one cell along each axis. */
struct solid_box {
    double from[AXES], to[AXES];
    int material;
};

/* What a column has on its ground. Each top is minus infinity where there is no such thing. */
struct stand {
    float roof;
    float canopy_base, canopy_top,
        canopy_drag; /* the last is the imaginary part of a cell's flux */
    float sheet_top; /* no wall or floor touches a link of the cells above this */
    int material;    /* of the building */
};

/* Of a material's level faces, and of its upright ones. */
struct admittances {
    double _Complex level, upright;
};

struct landscape {
    const struct world *world;
    const struct grid *grid;
    double _Complex land, sea;     /* level admittances */
    struct admittances *materials; /* by the clutter's indices, like the next */
    struct sheet *sheets;
    LIST(struct solid_box) boxes;
    bool has_clutter;

    /* For this rank's columns and a rim around them. Elsewhere the same is computed. */
    struct box cached;
    float *ground;
    struct stand *stands;
};

/* What lies under a point in the air. */
struct footing {
    double z;
    double _Complex admittance; /* along the vertical */
};

void landscape_init(struct landscape *landscape, const struct world *world,
                    const struct grid *grid);
void landscape_free(struct landscape *landscape);

/* Caches the columns of a block. It changes no answer. */
void landscape_focus(struct landscape *landscape, const struct box *own_cells);

/* Minus infinity in free space. */
double landscape_ground(const struct landscape *landscape, int x, int y);
struct stand landscape_stand(const struct landscape *landscape, int x, int y);

static inline bool solid_box_spans(const struct solid_box *box, int axis, int at)
{
    return at >= box->from[axis] - LANDSCAPE_SKIN && at <= box->to[axis] + LANDSCAPE_SKIN;
}

/* NULL for none. */
const struct solid_box *landscape_box_at(const struct landscape *landscape, const int at[AXES]);
bool landscape_is_underground(const struct landscape *landscape, const int at[AXES]);
bool landscape_is_solid(const struct landscape *landscape, const int at[AXES]);

struct footing landscape_ground_footing(const struct landscape *landscape, int x, int y);

/* The highest surface below height z in a column. */
struct footing landscape_footing(const struct landscape *landscape, int x, int y, double z);

#endif
