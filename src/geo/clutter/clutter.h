/*
 * Clutter is what stands on the ground: buildings, foliage, thin walls and land cover, in the
 * frame's metres. It is filled, indexed once with clutter_index(), and then only queried.
 */
#ifndef SRC_GEO_CLUTTER_CLUTTER_H
#define SRC_GEO_CLUTTER_CLUTTER_H

#include "src/geo/clutter/cover.h"
#include "src/geo/clutter/slab.h"
#include "src/geo/clutter/stack.h"

/* A zeroed struct is empty. */
struct clutter {
    struct shapes buildings; /* solids with flat roofs; `kind` is a material */
    struct shapes foliage;
    struct shapes walls, floors; /* segments, and horizontal areas at `top_m`; `kind` is a slab */
    struct cover cover;
    double canopy_top_m; /* greatest height above ground of foliage and land cover */
    bool has_raised;     /* some building has open air beneath it */
    LIST(struct material) materials;
    LIST(struct slab) slabs;
    text_list names; /* owns the shapes' names */
};

/* A canopy's base and top are heights above the ground. All is zero where there is no foliage. */
struct canopy {
    double base_m, top_m, loss_db_m;
};

/* A crossing is where a line passes through a wall. */
struct wall_crossing {
    const struct shape *wall;
    double share;  /* fraction of the way along the line */
    double cosine; /* cosine of the angle of incidence */
};

enum { MAX_CROSSINGS = 8 };

/* These return the index of a material or a slab, after adding it if it is new. */
int clutter_material(struct clutter *clutter, const struct material *material);
int clutter_slab(struct clutter *clutter, const struct material *material, double thickness_m,
                 bool is_horizontal);

/* Builds the spatial indexes. Call it once, after everything has been added. */
void clutter_index(struct clutter *clutter, const struct rectangle *area);
void clutter_free(struct clutter *clutter);

bool clutter_is_empty(const struct clutter *clutter);

/* Returns the building that stands on a point, the highest if several overlap, or NULL. */
const struct shape *clutter_building_at(const struct clutter *clutter, const double point_m[2]);

/* Returns the building, standing or raised, that has a point within it, or NULL. */
const struct shape *clutter_building_around(const struct clutter *clutter, const double point_m[3]);

/* Tells whether a building that starts above the ground covers a point. */
bool clutter_has_raised_at(const struct clutter *clutter, const double point_m[2]);

/* Adds to a stack the buildings that a line passes right across, with neither end in them. */
void clutter_stack_across(const struct clutter *clutter, struct edge line,
                          struct building_stack *stack);

/* Returns the canopy at a point: the highest vector foliage there, or else the land cover's. */
struct canopy clutter_canopy_at(const struct clutter *clutter, const double point_m[2]);

/* Returns the wall that has the point within its thickness, or NULL. */
const struct shape *clutter_wall_at(const struct clutter *clutter, const double point_m[3]);

/*
 * Finds the walls that a horizontal line crosses, and returns how many. Walls that coincide, as
 * those of two rooms do, count once. With an altitude of NaN, every wall at any height counts.
 */
int clutter_crossings(const struct clutter *clutter, struct edge line, double altitude_m,
                      struct wall_crossing crossings[MAX_CROSSINGS]);

#endif
