/*
 * Each piece of wall adds its solid angle to the nodes of a raster around it, as the mean over all
 * ways in which it could face. Walls are taken to hide one another at random.
 */
#include "src/solvers/town/surroundings.h"

#include "base/numbers.h"
#include "src/solvers/town/footprints.h"

#include <stdlib.h>

enum { MAX_NODES_ACROSS = 1024, MAX_PIECES = 4096 };

static const double min_spacing_m = 16, min_reach_m = 150;

/*
 * A wall's solid angle is its area over pi (r^2 + height^2), times this. That is right for a long
 * wall, on average, from one height away to a quarter of it.
 */
static const double shape_factor = 1.3;

struct piece {
    double at_m[2], length_m, top_m, height_m;
};

static void add_piece(struct surroundings *surroundings, const struct piece *piece)
{
    const double spacing_m = surroundings->spacing_m, reach_m = greater(min_reach_m, 2 * spacing_m);
    double at[2];
    int from[2], to[2];
    for (int axis = X; axis <= Y; axis++) {
        at[axis] = (piece->at_m[axis] - surroundings->origin_m[axis]) / spacing_m;
        const double size = surroundings->size[axis];
        from[axis] = (int)lesser(greater(ceil(at[axis] - reach_m / spacing_m), 0), size);
        to[axis] = (int)lesser(greater(ceil(at[axis] + reach_m / spacing_m), 0), size);
    }
    const double area_m2 = shape_factor / M_PI * piece->length_m * piece->height_m,
                 core_m2 = piece->height_m * piece->height_m + spacing_m * spacing_m / 4,
                 taper = 1 / (reach_m * reach_m);
    for (int y = from[Y]; y < to[Y]; y++) {
        for (int x = from[X]; x < to[X]; x++) {
            const double square_m2 =
                ((x - at[X]) * (x - at[X]) + (y - at[Y]) * (y - at[Y])) * spacing_m * spacing_m;
            const double angle =
                area_m2 / (square_m2 + core_m2) * greater(1 - square_m2 * taper, 0);
            struct wall_sums *node = &surroundings->nodes[(size_t)y * surroundings->size[X] + x];
            node->solid_angle += (float)angle;
            node->top_m += (float)(angle * piece->top_m);
            node->height_m += (float)(angle * piece->height_m);
        }
    }
}

struct walls {
    struct surroundings *surroundings;
    const struct world *world;
    const struct shape *footprint;
};

static void add_wall(void *context, const struct edge *edge)
{
    const struct walls *walls = context;
    const struct world *world = walls->world;
    const double length_m = edge_length_m(edge);
    const int count =
        (int)lesser(ceil(length_m / (2 * walls->surroundings->spacing_m)), MAX_PIECES);
    for (int i = 0; i < count; i++) {
        struct piece piece = {.top_m = walls->footprint->properties.top_m};
        struct edge part;
        for (int axis = X; axis <= Y; axis++) {
            const double step_m = (edge->to[axis] - edge->from[axis]) / count;
            part.from[axis] = edge->from[axis] + i * step_m;
            part.to[axis] = part.from[axis] + step_m;
            piece.at_m[axis] = part.from[axis] + step_m / 2;
        }
        const double ground_m = dem_height(&world->dem, piece.at_m[X], piece.at_m[Y]);
        piece.height_m = piece.top_m - ground_m;
        piece.length_m = length_m / count *
                         footprint_exposed_share(world->clutter, walls->footprint, &part, ground_m);
        if (piece.length_m > 0)
            add_piece(walls->surroundings, &piece);
    }
}

void surroundings_make(struct surroundings *surroundings, const struct blocks *blocks,
                       const struct world *world)
{
    struct rectangle bounds = rectangle_empty();
    FOR_EACH (const struct block, block, &blocks->all) {
        rectangle_include(&bounds, block->bounds.from);
        rectangle_include(&bounds, block->bounds.to);
    }
    rectangle_grow(&bounds, min_reach_m);
    double size_m[2];
    for (int axis = X; axis <= Y; axis++) {
        surroundings->origin_m[axis] = greater(bounds.from[axis], world->area.from[axis]);
        size_m[axis] = greater(
            lesser(bounds.to[axis], world->area.to[axis]) - surroundings->origin_m[axis], 0);
    }
    surroundings->spacing_m =
        greater(min_spacing_m, greater(size_m[X], size_m[Y]) / MAX_NODES_ACROSS);
    for (int axis = X; axis <= Y; axis++)
        surroundings->size[axis] = (int)(size_m[axis] / surroundings->spacing_m) + 2;
    surroundings->nodes = allocate((size_t)surroundings->size[X] * (size_t)surroundings->size[Y],
                                   sizeof *surroundings->nodes);
    const struct shapes *footprints = &world->clutter->buildings;
    FOR_EACH (const struct shape, footprint, &footprints->all)
        shape_visit_edges(footprints, footprint, add_wall,
                          &(struct walls){surroundings, world, footprint});
}

void surroundings_free(struct surroundings *surroundings)
{
    free(surroundings->nodes);
}

/* Only the part of the walls that is above the point counts. */
struct enclosure surroundings_at(const struct surroundings *surroundings,
                                 const double point_m[AXES])
{
    const struct enclosure open = {0, point_m[Z]};
    if (!surroundings->nodes)
        return open;
    double at[2];
    for (int axis = X; axis <= Y; axis++) {
        at[axis] = (point_m[axis] - surroundings->origin_m[axis]) / surroundings->spacing_m;
        if (at[axis] <= -1 || at[axis] >= surroundings->size[axis])
            return open;
        at[axis] = lesser(greater(at[axis], 0), surroundings->size[axis] - 1.001);
    }
    double angle = 0, top_m = 0, height_m = 0;
    for (int corner = 0; corner < 4; corner++) {
        const int x = (int)at[X] + corner % 2, y = (int)at[Y] + corner / 2;
        const struct wall_sums *node = &surroundings->nodes[(size_t)y * surroundings->size[X] + x];
        const double weight = (1 - fabs(at[X] - x)) * (1 - fabs(at[Y] - y));
        angle += weight * node->solid_angle;
        top_m += weight * node->top_m;
        height_m += weight * node->height_m;
    }
    if (height_m <= 0 || top_m <= angle * point_m[Z])
        return open;
    const double above = lesser((top_m - angle * point_m[Z]) / height_m, 1);
    return (struct enclosure){1 - exp(-angle * above / (2 * M_PI)), top_m / angle};
}
