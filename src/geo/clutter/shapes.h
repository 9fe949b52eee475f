/*
 * Polygons and line segments in the frame, with a spatial index that finds those at a point in
 * constant time on average. Add all shapes, call shapes_index() once, and then query.
 */
#ifndef SRC_GEO_CLUTTER_SHAPES_H
#define SRC_GEO_CLUTTER_SHAPES_H

#include "src/geo/terrain/dem.h"
#include "src/util/memory.h"

struct edge {
    double from[2], to[2];
};

/* These say what a shape stands for. Each use takes the fields that it needs. */
struct shape_properties {
    const char *name;     /* for messages */
    double base_m, top_m; /* altitudes; for foliage, heights above the ground */
    double loss_db_m;
    int kind;       /* the index of a material, or of a slab */
    bool is_raised; /* a building that starts at its base; any other goes down without end */
};

struct shape {
    struct shape_properties properties;
    struct rectangle bounds;
    size_t first_band; /* a point is tested against the edges of its own band of y alone */
    int bands;
};

/* A zeroed struct is empty. */
struct shapes {
    LIST(struct shape) all;
    LIST(struct edge) edges;
    LIST(size_t) band_ends; /* in `edges`; a band starts where the one before it ends */

    double origin_m[2], bucket_m;
    int buckets[2];
    size_t *bucket_starts;
    const struct shape **members;
};

struct shape_range {
    const struct shape *const *items;
    size_t count;
};

struct rectangle edges_bounds(const struct edge *edges, size_t count);

/* Adds a shape. A polygon's edges are those of all its rings, in any order. A segment has one. */
void shapes_add(struct shapes *shapes, struct shape_properties properties, const struct edge *edges,
                size_t count);

/* Builds the index, after the last shape is added. Points outside `area` are slower to look up. */
void shapes_index(struct shapes *shapes, const struct rectangle *area);
void shapes_free(struct shapes *shapes);

/* Returns the shapes that may contain the point, in the order in which they were added. */
struct shape_range shapes_near(const struct shapes *shapes, const double point_m[2]);

bool shape_contains(const struct shapes *shapes, const struct shape *shape,
                    const double point_m[2]);

/* Returns the one edge of a shape that is a segment. */
const struct edge *shape_edge(const struct shapes *shapes, const struct shape *shape);

/* Calls `visit` once for each edge of a shape. */
void shape_visit_edges(const struct shapes *shapes, const struct shape *shape,
                       void (*visit)(void *context, const struct edge *edge), void *context);

/* Calls `visit` once for each shape whose bounds may overlap `place`. */
void shapes_visit(const struct shapes *shapes, const struct rectangle *place,
                  void (*visit)(void *context, const struct shape *shape), void *context);

#endif
