/* The hierarchy halves the blocks at their median, along the longer side of their bounds. */
#include "src/solvers/town/blocks.h"

#include <stdlib.h>

enum { MAX_SIDES_CROSSED = 32 };

static const double metal_conductivity_s_m = 1e3;

/* An obstacle that reaches the edge of the area goes on by this much. */
static const double endless_m = 1e7;

static void add_edge(void *context, const struct edge *edge)
{
    struct blocks *blocks = context;
    LIST_ADD(&blocks->edges, *edge);
}

static void add_building(struct blocks *blocks, const struct clutter *clutter,
                         const struct shape *shape)
{
    const size_t first = blocks->edges.count;
    shape_visit_edges(&clutter->buildings, shape, add_edge, blocks);
    const struct material *material = &clutter->materials.items[shape->properties.kind];
    LIST_ADD(&blocks->all, (struct block){shape->bounds, shape->properties.top_m, first,
                                          blocks->edges.count - first, true,
                                          material->conductivity_s_m >= metal_conductivity_s_m});
}

bool blocks_include(const struct world *world, const struct obstacle *obstacle)
{
    const double *from = obstacle->from_m, *to = obstacle->to_m;
    return obstacle->is_solid &&
           from[Z] <= dem_height(&world->dem, (from[X] + to[X]) / 2, (from[Y] + to[Y]) / 2) +
                          world->wavelength_m;
}

static void add_obstacle(struct blocks *blocks, const struct world *world,
                         const struct obstacle *obstacle)
{
    struct rectangle box;
    for (int axis = X; axis <= Y; axis++) {
        const double from_m = obstacle->from_m[axis], to_m = obstacle->to_m[axis];
        box.from[axis] = from_m <= world->area.from[axis] ? from_m - endless_m : from_m;
        box.to[axis] = to_m >= world->area.to[axis] ? to_m + endless_m : to_m;
    }
    LIST_ADD(&blocks->all,
             (struct block){box, obstacle->to_m[Z], blocks->edges.count, .edge_count = 4});
    const double x[] = {box.from[X], box.to[X], box.to[X], box.from[X], box.from[X]},
                 y[] = {box.from[Y], box.from[Y], box.to[Y], box.to[Y], box.from[Y]};
    for (int i = 0; i < 4; i++)
        LIST_ADD(&blocks->edges, (struct edge){{x[i], y[i]}, {x[i + 1], y[i + 1]}});
}

/* Ties are broken, so that the order does not depend on the C library. */
static int compare_along(const struct block *a, const struct block *b, int axis)
{
    const double ahead =
        (a->bounds.from[axis] + a->bounds.to[axis]) - (b->bounds.from[axis] + b->bounds.to[axis]);
    return ahead != 0 ? (ahead > 0) - (ahead < 0)
                      : (a->first_edge > b->first_edge) - (a->first_edge < b->first_edge);
}

static int compare_x(const void *a, const void *b)
{
    return compare_along(a, b, X);
}

static int compare_y(const void *a, const void *b)
{
    return compare_along(a, b, Y);
}

static struct block_node node_over(const struct block *first, size_t count)
{
    struct rectangle bounds = rectangle_empty();
    struct block_node node = {.top_m = -INFINITY, .block = count == 1 ? first : NULL};
    for (const struct block *block = first; block < first + count; block++) {
        rectangle_include(&bounds, block->bounds.from);
        rectangle_include(&bounds, block->bounds.to);
        node.top_m = greater(node.top_m, block->top_m);
    }
    for (int axis = X; axis <= Y; axis++) {
        node.center_m[axis] = (bounds.from[axis] + bounds.to[axis]) / 2;
        node.half_m[axis] = (bounds.to[axis] - bounds.from[axis]) / 2;
    }
    return node;
}

/* A subtree over n blocks has 2 n - 1 nodes. */
static void build_hierarchy(struct blocks *blocks)
{
    struct {
        size_t first, count;
    } pending[66] = {{0, blocks->all.count}};
    for (int depth = blocks->all.count > 0; depth > 0;) {
        depth--;
        const size_t first = pending[depth].first, count = pending[depth].count;
        struct block_node node = node_over(blocks->all.items + first, count);
        node.next = blocks->nodes.count + 2 * count - 1;
        LIST_ADD(&blocks->nodes, node);
        if (count == 1)
            continue;
        qsort(blocks->all.items + first, count, sizeof *blocks->all.items,
              node.half_m[X] > node.half_m[Y] ? compare_x : compare_y);
        pending[depth].first = first + count / 2;
        pending[depth++].count = count - count / 2;
        pending[depth].first = first;
        pending[depth++].count = count / 2;
    }
}

void blocks_make(struct blocks *blocks, const struct world *world)
{
    *blocks = (struct blocks){0};
    FOR_EACH (const struct shape, shape, &world->clutter->buildings.all)
        add_building(blocks, world->clutter, shape);
    FOR_EACH (const struct obstacle, obstacle, &world->obstacles)
        if (blocks_include(world, obstacle))
            add_obstacle(blocks, world, obstacle);
    build_hierarchy(blocks);
}

void blocks_free(struct blocks *blocks)
{
    free(blocks->all.items);
    free(blocks->edges.items);
    free(blocks->nodes.items);
}

static bool may_reach(const struct block_node *node, const struct ray *ray,
                      struct corridor corridor, double zone_m)
{
    const struct ray_point center = ray_locate(ray, node->center_m);
    const double east = fabs(ray->heading[X]), north = fabs(ray->heading[Y]);
    const double along_m = east * node->half_m[X] + north * node->half_m[Y],
                 gap_m = fabs(center.offset_m) - north * node->half_m[X] - east * node->half_m[Y];
    const double from_m = greater(center.range_m - along_m, 0),
                 to_m = lesser(center.range_m + along_m, ray->range_m);
    if (from_m > to_m || (gap_m > 0 && corridor.beside == 0))
        return false;
    const double widest_m = lesser(greater(ray->range_m / 2, from_m), to_m),
                 product = widest_m * (ray->range_m - widest_m), fresnel_m2 = zone_m * product;
    const double depth_m = ray->from_m[Z] + lesser(from_m * ray->slope, to_m * ray->slope) -
                           product * ray->curvature - node->top_m;
    const double below = corridor.below * ray->secant;
    return (gap_m <= 0 || gap_m * gap_m < corridor.beside * corridor.beside * fresnel_m2) &&
           (depth_m <= 0 || depth_m * depth_m < below * below * fresnel_m2);
}

const struct block *blocks_next(const struct blocks *blocks, const struct ray *ray,
                                struct corridor corridor, size_t *cursor)
{
    const double zone_m = ray->world->wavelength_m * ray->secant / (2 * ray->range_m);
    for (size_t at = *cursor; at < blocks->nodes.count;) {
        const struct block_node *node = &blocks->nodes.items[at];
        const bool is_near = may_reach(node, ray, corridor, zone_m);
        at = is_near ? at + 1 : node->next;
        if (is_near && node->block) {
            *cursor = at;
            return node->block;
        }
    }
    return NULL;
}

/* Sides that are crossed behind the first antenna say whether that one is over the block. */
static void add_chords(const struct blocks *blocks, const struct block *block,
                       const struct ray *ray, struct chords *chords)
{
    double ranges_m[MAX_SIDES_CROSSED + 2] = {0};
    int count = 1;
    bool starts_inside = false;
    for (size_t i = 0; i < block->edge_count; i++) {
        const struct edge *edge = block_edges(blocks, block) + i;
        const struct ray_point a = ray_locate(ray, edge->from), b = ray_locate(ray, edge->to);
        if ((a.offset_m > 0) == (b.offset_m > 0))
            continue;
        const double range_m =
            a.range_m + (b.range_m - a.range_m) * a.offset_m / (a.offset_m - b.offset_m);
        starts_inside ^= range_m <= 0;
        if (range_m <= 0 || range_m >= ray->range_m || count > MAX_SIDES_CROSSED)
            continue;
        int place = count++;
        for (; ranges_m[place - 1] > range_m; place--)
            ranges_m[place] = ranges_m[place - 1];
        ranges_m[place] = range_m;
    }
    ranges_m[count] = ray->range_m;
    for (int i = !starts_inside; i < count && chords->count < MAX_CHORDS; i += 2)
        chords->items[chords->count++] = (struct chord){block, ranges_m[i], ranges_m[i + 1]};
}

void blocks_chords(const struct blocks *blocks, const struct ray *ray, double below,
                   struct chords *chords)
{
    chords->count = 0;
    size_t cursor = 0;
    const struct block *block;
    while (chords->count < MAX_CHORDS &&
           (block = blocks_next(blocks, ray, (struct corridor){0, below}, &cursor)))
        add_chords(blocks, block, ray, chords);
}
