/* The hierarchy halves the blocks at their median, along the longer side of their bounds. */
#include "src/solvers/town/blocks.h"

#include "src/solvers/town/footprints.h"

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

/* Gives a block the edges from `first_edge` on, which are the last ones, as a polygon. */
static void add_polygon(struct blocks *blocks, struct block *block, struct rectangle bounds,
                        size_t first_edge)
{
    LIST_ADD(&blocks->polygons,
             (struct polygon){bounds, first_edge, blocks->edges.count - first_edge});
    rectangle_include(&block->bounds, bounds.from);
    rectangle_include(&block->bounds, bounds.to);
    block->polygon_count++;
    block->edge_count = blocks->edges.count - block->first_edge;
}

static struct block empty_block(const struct blocks *blocks, double top_m, size_t building)
{
    return (struct block){rectangle_empty(),
                          -INFINITY,
                          top_m,
                          blocks->edges.count,
                          .first_polygon = blocks->polygons.count,
                          .building = building};
}

static void add_building(struct blocks *blocks, const struct clutter *clutter,
                         const struct footprint_group *groups, size_t index)
{
    const struct shape *footprints = clutter->buildings.all.items;
    const struct shape_properties *properties = &footprints[index].properties;
    struct block block = empty_block(blocks, properties->top_m, groups[index].building);
    block.base_m = building_underside_m(&footprints[index]);
    block.is_building = true;
    block.is_metal =
        clutter->materials.items[properties->kind].conductivity_s_m >= metal_conductivity_s_m;
    do {
        const size_t first_edge = blocks->edges.count;
        shape_visit_edges(&clutter->buildings, &footprints[index], add_edge, blocks);
        add_polygon(blocks, &block, footprints[index].bounds, first_edge);
        index = groups[index].next;
    } while (index > 0);
    LIST_ADD(&blocks->all, block);
}

static void add_buildings(struct blocks *blocks, const struct clutter *clutter)
{
    const size_t count = clutter->buildings.all.count;
    struct footprint_group *groups = footprints_group(clutter);
    size_t *block_counts = allocate(count, sizeof *block_counts);
    for (size_t i = 0; i < count; i++) {
        if (groups[i].block == i) {
            add_building(blocks, clutter, groups, i);
            block_counts[groups[i].building]++;
        }
    }
    FOR_EACH (struct block, block, &blocks->all)
        block->has_neighbours = block_counts[block->building] > 1;
    free(block_counts);
    free(groups);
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
    struct block block = empty_block(blocks, obstacle->to_m[Z],
                                     world->clutter->buildings.all.count + blocks->all.count);
    const double x[] = {box.from[X], box.to[X], box.to[X], box.from[X], box.from[X]},
                 y[] = {box.from[Y], box.from[Y], box.to[Y], box.to[Y], box.from[Y]};
    for (int i = 0; i < 4; i++)
        LIST_ADD(&blocks->edges, (struct edge){{x[i], y[i]}, {x[i + 1], y[i + 1]}});
    add_polygon(blocks, &block, box, block.first_edge);
    LIST_ADD(&blocks->all, block);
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
    add_buildings(blocks, world->clutter);
    FOR_EACH (const struct obstacle, obstacle, &world->obstacles)
        if (blocks_include(world, obstacle))
            add_obstacle(blocks, world, obstacle);
    build_hierarchy(blocks);
}

void blocks_free(struct blocks *blocks)
{
    free(blocks->all.items);
    free(blocks->polygons.items);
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

/* The chord takes in those of the same block that it meets. */
static void insert_chord(struct chords *chords, struct chord chord)
{
    struct chord *items = chords->items;
    if (chord.block->polygon_count > 1) {
        int kept = 0;
        for (int i = 0; i < chords->count; i++) {
            if (items[i].block != chord.block || items[i].from_m > chord.to_m + ADJOINING_M ||
                items[i].to_m < chord.from_m - ADJOINING_M) {
                items[kept++] = items[i];
                continue;
            }
            chord.from_m = lesser(chord.from_m, items[i].from_m);
            chord.to_m = greater(chord.to_m, items[i].to_m);
        }
        chords->count = kept;
    }
    if (chords->count == MAX_CHORDS)
        return;
    int place = chords->count++;
    for (; place > 0 && items[place - 1].from_m > chord.from_m; place--)
        items[place] = items[place - 1];
    items[place] = chord;
}

static bool is_on_line(const struct rectangle *bounds, const struct ray *ray)
{
    const double half_m[2] = {(bounds->to[X] - bounds->from[X]) / 2,
                              (bounds->to[Y] - bounds->from[Y]) / 2},
                 center_m[2] = {bounds->from[X] + half_m[X], bounds->from[Y] + half_m[Y]};
    return fabs(ray_locate(ray, center_m).offset_m) <=
           fabs(ray->heading[Y]) * half_m[X] + fabs(ray->heading[X]) * half_m[Y] + ADJOINING_M;
}

/* Sides that are crossed behind the first antenna say whether that one is over the polygon. */
static void add_chords(const struct blocks *blocks, const struct block *block,
                       const struct polygon *polygon, const struct ray *ray, struct chords *chords)
{
    double ranges_m[MAX_SIDES_CROSSED + 2] = {0};
    int count = 1;
    bool starts_inside = false;
    for (size_t i = 0; i < polygon->edge_count; i++) {
        const struct edge *edge = &blocks->edges.items[polygon->first_edge + i];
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
    for (int i = !starts_inside; i < count; i += 2)
        insert_chord(chords, (struct chord){block, ranges_m[i], .to_m = ranges_m[i + 1]});
}

void blocks_chords(const struct blocks *blocks, const struct ray *ray, double below,
                   struct chords *chords)
{
    chords->count = 0;
    size_t cursor = 0;
    const struct block *block;
    while (chords->count < MAX_CHORDS &&
           (block = blocks_next(blocks, ray, (struct corridor){0, below}, &cursor))) {
        const struct polygon *polygons = blocks->polygons.items + block->first_polygon;
        for (size_t i = 0; i < block->polygon_count; i++)
            if (block->polygon_count == 1 || is_on_line(&polygons[i].bounds, ray))
                add_chords(blocks, block, &polygons[i], ray, chords);
    }
    double reach_m = -INFINITY;
    for (int i = 0; i < chords->count; i++) {
        chords->items[i].continues = chords->items[i].from_m <= reach_m + ADJOINING_M;
        reach_m = greater(reach_m, chords->items[i].to_m);
    }
}
