/*
 * A block is a solid with upright sides and a flat top that stands on the ground: a building, or a
 * solid obstacle. A bounding volume hierarchy finds the blocks near a ray.
 */
#ifndef SRC_SOLVERS_TOWN_BLOCKS_H
#define SRC_SOLVERS_TOWN_BLOCKS_H

#include "src/solvers/town/ray.h"

struct block {
    struct rectangle bounds;
    double top_m; /* an altitude */
    size_t first_edge, edge_count;
    bool is_building, is_metal;
};

/* The nodes are in depth-first order, and `next` is the first one after a node's subtree. */
struct block_node {
    double center_m[2], half_m[2], top_m;
    const struct block *block; /* NULL unless it is a leaf */
    size_t next;
};

struct blocks {
    LIST(struct block) all;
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
};

enum { MAX_CHORDS = 64 };

/* The chords of one block are consecutive. Those beyond MAX_CHORDS are left out. */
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

static inline const struct edge *block_edges(const struct blocks *blocks, const struct block *block)
{
    return blocks->edges.items + block->first_edge;
}

#endif
