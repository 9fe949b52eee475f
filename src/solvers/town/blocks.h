/*
 * A block is a solid with upright sides and a flat top: a solid obstacle that stands on the ground,
 * or the adjoining footprints of a building that have the same top and underside. A bounding volume
 * hierarchy finds the blocks near a ray.
 */
#ifndef SRC_SOLVERS_TOWN_BLOCKS_H
#define SRC_SOLVERS_TOWN_BLOCKS_H

#include "src/solvers/town/ray.h"

/* One footprint of a block. */
struct polygon {
    struct rectangle bounds;
    size_t first_edge, edge_count;
};

struct block {
    struct rectangle bounds;
    double base_m, top_m;          /* altitudes; the base is minus infinity unless it is raised */
    size_t first_edge, edge_count; /* of all its polygons */
    size_t first_polygon, polygon_count;
    size_t building; /* the same number for blocks that adjoin */
    bool is_building, is_metal, has_neighbours;
};

/* The nodes are in depth-first order, and `next` is the first one after a node's subtree. */
struct block_node {
    double center_m[2], half_m[2], top_m;
    const struct block *block; /* NULL unless it is a leaf */
    size_t next;
};

struct blocks {
    LIST(struct block) all;
    LIST(struct polygon) polygons;
    LIST(struct edge) edges;
    LIST(struct block_node) nodes;
};

/* How far beside a ray and below it a search reaches, as Fresnel-Kirchhoff parameters. */
struct corridor {
    double beside, below;
};

/* Where a ray, seen from above, passes through a block. The ranges are within the ray's. */
struct chord {
    const struct block *block;
    double from_m, to_m;
    bool continues; /* the ray comes to it from the chords before, with no open space between */
};

enum { MAX_CHORDS = 64 };

/* The chords are in the order of their starts. Those beyond MAX_CHORDS are left out. */
struct chords {
    struct chord items[MAX_CHORDS];
    int count;
};

void blocks_make(struct blocks *blocks, const struct world *world);
void blocks_free(struct blocks *blocks);

/* Tells whether an obstacle is a block. */
bool blocks_include(const struct world *world, const struct obstacle *obstacle);

/*
 * Returns the next block that may reach into the corridor, or NULL after the last. `cursor` starts
 * at 0.
 */
const struct block *blocks_next(const struct blocks *blocks, const struct ray *ray,
                                struct corridor corridor, size_t *cursor);

/* Finds the chords of the blocks whose tops are above the ray, or no more than `below` under it. */
void blocks_chords(const struct blocks *blocks, const struct ray *ray, double below,
                   struct chords *chords);

static inline bool block_is_raised(const struct block *block)
{
    return block->base_m > -INFINITY;
}

static inline bool block_spans(const struct block *block, double altitude_m)
{
    return block->top_m > altitude_m && block->base_m < altitude_m;
}

static inline const struct edge *block_edges(const struct blocks *blocks, const struct block *block)
{
    return blocks->edges.items + block->first_edge;
}

#endif
