/* What stands on a world's ground, in metres: buildings, foliage, thin walls and land cover. */
#ifndef SRC_GEO_CLUTTER_CLUTTER_H
#define SRC_GEO_CLUTTER_CLUTTER_H

#include "src/geo/clutter/cover.h"
#include "src/geo/clutter/shapes.h"
#include "src/geo/clutter/slab.h"

/* Zeroed it is empty. */
struct clutter {
    struct shapes buildings; /* solid from the ground to their top; `kind` is a material */
    struct shapes foliage;
    struct shapes walls, floors; /* segments, and level areas at `top_m`; `kind` is a slab */
    struct cover cover;
    double canopy_top_m; /* the highest above the ground, of foliage and cover */
    LIST(struct material) materials;
    LIST(struct slab) slabs;
    LIST(char *) names; /* of the shapes */
};

/* In heights above the ground. All zero where there is none. */
struct canopy {
    double base_m, top_m, loss_db_m;
};

/* Where a line passes through a wall. */
struct wall_crossing {
    const struct shape *wall;
    double share;  /* of the way along the line */
    double cosine; /* of the angle to the wall's normal */
};

enum { MAX_CROSSINGS = 8 };

/* These two return an index, and add what is new. */
int clutter_material(struct clutter *clutter, const struct material *material);
int clutter_slab(struct clutter *clutter, const struct material *material, double thickness_m,
                 bool is_level);

/* Takes over a name, to last as long as the clutter. */
const char *clutter_keep_name(struct clutter *clutter, char *name);

/* Once, after all has been added. */
void clutter_index(struct clutter *clutter, const struct rectangle *area);
void clutter_free(struct clutter *clutter);

bool clutter_is_empty(const struct clutter *clutter);

/* The highest, where several overlap. NULL for none. */
const struct shape *clutter_building_at(const struct clutter *clutter, const double point_m[2]);

/* Vector foliage counts before the land cover's, and the highest where several overlap. */
struct canopy clutter_canopy_at(const struct clutter *clutter, const double point_m[2]);

/* The wall that has the point within its thickness, or NULL. */
const struct shape *clutter_wall_at(const struct clutter *clutter, const double point_m[3]);

/*
 * The walls that a level line passes through, at any altitude if that is NaN. Walls that coincide,
 * as those of two rooms do, count once. Returns how many.
 */
int clutter_crossings(const struct clutter *clutter, struct edge line, double altitude_m,
                      struct wall_crossing crossings[MAX_CROSSINGS]);

#endif
