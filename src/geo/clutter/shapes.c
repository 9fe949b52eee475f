/*
 * The index has two tiers. A uniform grid of buckets lists the shapes whose bounds overlap each
 * bucket. Within a shape, edges are binned into bands of y, so a point-in-polygon test reads only a
 * few.
 */
#include "src/geo/clutter/shapes.h"

#include "base/grid.h"
#include "base/numbers.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/*
 * An edge is listed in each band that it spans, and a shape in each bucket. Both are made coarser
 * until there are at most MAX_COPIES entries per item on average.
 */
enum { MAX_COPIES = 8, EDGES_PER_BAND = 8, MAX_BUCKETS_ACROSS = 2048 };

struct rectangle edges_bounds(const struct edge *edges, size_t count)
{
    struct rectangle bounds = rectangle_empty();
    for (size_t i = 0; i < count; i++) {
        rectangle_include(&bounds, edges[i].from);
        rectangle_include(&bounds, edges[i].to);
    }
    return bounds;
}

static int band_of(const struct shape *shape, double y_m)
{
    const double height_m = fmax(shape->bounds.to[Y] - shape->bounds.from[Y], 1e-9);
    return min_int((int)((y_m - shape->bounds.from[Y]) / height_m * shape->bands),
                   shape->bands - 1);
}

static void bands_of(const struct shape *shape, const struct edge *edge, int range[2])
{
    range[0] = band_of(shape, fmin(edge->from[Y], edge->to[Y]));
    range[1] = band_of(shape, fmax(edge->from[Y], edge->to[Y])) + 1;
}

static size_t edge_copies(const struct shape *shape, const struct edge *edges, size_t count)
{
    size_t copies = 0;
    for (size_t i = 0; i < count; i++) {
        int range[2];
        bands_of(shape, &edges[i], range);
        copies += (size_t)(range[1] - range[0]);
    }
    return copies;
}

void shapes_add(struct shapes *shapes, struct shape_properties properties, const struct edge *edges,
                size_t count)
{
    assert(count > 0 && !shapes->bucket_starts);
    struct shape shape = {properties, edges_bounds(edges, count), shapes->band_ends.count,
                          (int)(count / EDGES_PER_BAND) + 1};
    while (edge_copies(&shape, edges, count) > MAX_COPIES * count)
        shape.bands /= 2;
    size_t *next = allocate((size_t)shape.bands, sizeof *next);
    int range[2];
    for (size_t i = 0; i < count; i++)
        for (bands_of(&shape, &edges[i], range); range[0] < range[1]; range[0]++)
            next[range[0]]++;
    for (int band = 0; band < shape.bands; band++) {
        const size_t start = shapes->edges.count;
        while (shapes->edges.count < start + next[band])
            LIST_ADD(&shapes->edges, (struct edge){0});
        LIST_ADD(&shapes->band_ends, shapes->edges.count);
        next[band] = start;
    }
    for (size_t i = 0; i < count; i++)
        for (bands_of(&shape, &edges[i], range); range[0] < range[1]; range[0]++)
            shapes->edges.items[next[range[0]]++] = edges[i];
    free(next);
    LIST_ADD(&shapes->all, shape);
}

static int bucket_along(const struct shapes *shapes, int axis, double at_m)
{
    const double position = (at_m - shapes->origin_m[axis]) / shapes->bucket_m;
    return position <= 0                       ? 0
           : position >= shapes->buckets[axis] ? shapes->buckets[axis] - 1
                                               : (int)position;
}

static struct box buckets_under(const struct shapes *shapes, const struct rectangle *place)
{
    return (struct box){
        {bucket_along(shapes, X, place->from[X]), bucket_along(shapes, Y, place->from[Y]), 0},
        {bucket_along(shapes, X, place->to[X]) + 1, bucket_along(shapes, Y, place->to[Y]) + 1, 1}};
}

/* Lays out buckets of this size, and returns the total number of entries that they would have. */
static size_t size_buckets(struct shapes *shapes, const struct rectangle *area, double bucket_m)
{
    shapes->bucket_m = bucket_m;
    for (int axis = X; axis <= Y; axis++) {
        shapes->origin_m[axis] = area->from[axis];
        shapes->buckets[axis] = (int)((area->to[axis] - area->from[axis]) / bucket_m) + 1;
    }
    size_t members = 0;
    for (size_t i = 0; i < shapes->all.count; i++) {
        const struct box under = buckets_under(shapes, &shapes->all.items[i].bounds);
        members += (size_t)box_volume(&under);
    }
    return members;
}

void shapes_index(struct shapes *shapes, const struct rectangle *area)
{
    assert(!shapes->bucket_starts);
    const size_t count = shapes->all.count;
    const double across_m = fmax(area->to[X] - area->from[X], area->to[Y] - area->from[Y]);
    double bucket_m = across_m / fmin(2 * sqrt((double)count) + 1, MAX_BUCKETS_ACROSS);
    size_t members;
    while ((members = size_buckets(shapes, area, bucket_m)) > MAX_COPIES * count)
        bucket_m *= 2;

    /*
     * This is a counting sort. Counts are stored two places up, so that after the prefix sum and
     * the filling, starts[b] is where bucket b begins.
     */
    const size_t buckets = (size_t)shapes->buckets[X] * (size_t)shapes->buckets[Y];
    size_t *starts = shapes->bucket_starts = allocate(buckets + 2, sizeof *starts);
    shapes->members = allocate(members, sizeof(const struct shape *));
    for (int filling = 0; filling <= 1; filling++) {
        for (const struct shape *shape = shapes->all.items;
             count && shape < shapes->all.items + count; shape++) {
            const struct box under = buckets_under(shapes, &shape->bounds);
            for (size_t x = (size_t)under.from[X]; x < (size_t)under.to[X]; x++)
                for (size_t y = (size_t)under.from[Y]; y < (size_t)under.to[Y]; y++)
                    if (filling)
                        shapes->members[starts[x * shapes->buckets[Y] + y + 1]++] = shape;
                    else
                        starts[x * shapes->buckets[Y] + y + 2]++;
        }
        for (size_t i = 2; !filling && i < buckets + 2; i++)
            starts[i] += starts[i - 1];
    }
}

void shapes_free(struct shapes *shapes)
{
    free(shapes->all.items);
    free(shapes->edges.items);
    free(shapes->band_ends.items);
    free(shapes->bucket_starts);
    free(shapes->members);
}

static struct shape_range bucket_at(const struct shapes *shapes, int x, int y)
{
    assert(shapes->bucket_starts);
    const size_t *start = shapes->bucket_starts + (size_t)x * shapes->buckets[Y] + y;
    return (struct shape_range){shapes->members + start[0], start[1] - start[0]};
}

struct shape_range shapes_near(const struct shapes *shapes, const double point_m[2])
{
    if (shapes->all.count == 0)
        return (struct shape_range){0};
    return bucket_at(shapes, bucket_along(shapes, X, point_m[X]),
                     bucket_along(shapes, Y, point_m[Y]));
}

static const struct edge *band_start(const struct shapes *shapes, size_t band)
{
    return shapes->edges.items + (band ? shapes->band_ends.items[band - 1] : 0);
}

/* Uses the even-odd rule on a ray to the east, so that holes need no special case. */
bool shape_contains(const struct shapes *shapes, const struct shape *shape, const double point_m[2])
{
    const double x = point_m[X], y = point_m[Y];
    const struct rectangle *bounds = &shape->bounds;
    if (x < bounds->from[X] || x > bounds->to[X] || y < bounds->from[Y] || y > bounds->to[Y])
        return false;
    const size_t band = shape->first_band + (size_t)band_of(shape, y);
    bool inside = false;
    for (const struct edge *e = band_start(shapes, band); e < band_start(shapes, band + 1); e++)
        if ((e->from[Y] > y) != (e->to[Y] > y))
            inside ^= x < e->from[X] +
                              (y - e->from[Y]) * (e->to[X] - e->from[X]) / (e->to[Y] - e->from[Y]);
    return inside;
}

const struct edge *shape_edge(const struct shapes *shapes, const struct shape *shape)
{
    return band_start(shapes, shape->first_band);
}

/* An edge is visited only from the first band that lists it. */
void shape_visit_edges(const struct shapes *shapes, const struct shape *shape,
                       void (*visit)(void *context, const struct edge *edge), void *context)
{
    for (int band = 0; band < shape->bands; band++) {
        const size_t index = shape->first_band + (size_t)band;
        for (const struct edge *edge = band_start(shapes, index);
             edge < band_start(shapes, index + 1); edge++)
            if (band_of(shape, fmin(edge->from[Y], edge->to[Y])) == band)
                visit(context, edge);
    }
}

/* A shape is visited only from the first bucket that it shares with `place`, and so only once. */
void shapes_visit(const struct shapes *shapes, const struct rectangle *place,
                  void (*visit)(void *context, const struct shape *shape), void *context)
{
    if (shapes->all.count == 0)
        return;
    const struct box under = buckets_under(shapes, place);
    for (int x = under.from[X]; x < under.to[X]; x++) {
        for (int y = under.from[Y]; y < under.to[Y]; y++) {
            const struct shape_range range = bucket_at(shapes, x, y);
            for (size_t i = 0; i < range.count; i++) {
                const struct rectangle *bounds = &range.items[i]->bounds;
                if (rectangles_overlap(bounds, place) &&
                    (x == under.from[X] || x == bucket_along(shapes, X, bounds->from[X])) &&
                    (y == under.from[Y] || y == bucket_along(shapes, Y, bounds->from[Y])))
                    visit(context, range.items[i]);
            }
        }
    }
}
