/*
 * Materials and slabs are stored once and referred to by index. A query takes its candidates from
 * the spatial index of shapes.h, and then tests their exact geometry.
 */
#include "src/geo/clutter/clutter.h"

#include "base/grid.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_same(const struct material *a, const struct material *b)
{
    return !strcmp(a->name, b->name) && a->permittivity == b->permittivity &&
           a->conductivity_s_m == b->conductivity_s_m;
}

int clutter_material(struct clutter *clutter, const struct material *material)
{
    for (size_t i = 0; i < clutter->materials.count; i++)
        if (is_same(&clutter->materials.items[i], material))
            return (int)i;
    LIST_ADD(&clutter->materials, *material);
    return (int)clutter->materials.count - 1;
}

/* Thicknesses within a quarter of a percent share a slab, which bounds their number. */
int clutter_slab(struct clutter *clutter, const struct material *material, double thickness_m,
                 bool is_horizontal)
{
    assert(thickness_m > 0);
    clutter_material(clutter, material);
    for (size_t i = 0; i < clutter->slabs.count; i++) {
        const struct slab *slab = &clutter->slabs.items[i];
        if (fabs(slab->thickness_m / thickness_m - 1) < 0.0025 &&
            slab->is_horizontal == is_horizontal && is_same(&slab->material, material))
            return (int)i;
    }
    LIST_ADD(&clutter->slabs, (struct slab){*material, thickness_m, is_horizontal});
    return (int)clutter->slabs.count - 1;
}

static double thickness_of(const struct clutter *clutter, const struct shape *wall)
{
    return clutter->slabs.items[wall->properties.kind].thickness_m;
}

void clutter_index(struct clutter *clutter, const struct rectangle *area)
{
    FOR_EACH (struct shape, wall, &clutter->walls.all)
        rectangle_grow(&wall->bounds, thickness_of(clutter, wall) / 2);
    FOR_EACH (const struct shape, tree, &clutter->foliage.all)
        clutter->canopy_top_m = fmax(clutter->canopy_top_m, tree->properties.top_m);
    for (size_t i = 0; i < clutter->cover.class_count; i++)
        clutter->canopy_top_m = fmax(clutter->canopy_top_m, clutter->cover.classes[i].height_m);
    shapes_index(&clutter->buildings, area);
    shapes_index(&clutter->foliage, area);
    shapes_index(&clutter->walls, area);
    shapes_index(&clutter->floors, area);
    stack_settle(&clutter->buildings);
    FOR_EACH (const struct shape, building, &clutter->buildings.all)
        clutter->has_raised |= building->properties.is_raised;
}

void clutter_free(struct clutter *clutter)
{
    shapes_free(&clutter->buildings);
    shapes_free(&clutter->foliage);
    shapes_free(&clutter->walls);
    shapes_free(&clutter->floors);
    free(clutter->cover.nodes);
    text_list_free(&clutter->names);
    free(clutter->materials.items);
    free(clutter->slabs.items);
}

bool clutter_is_empty(const struct clutter *clutter)
{
    return !clutter->buildings.all.count && !clutter->foliage.all.count && !clutter->slabs.count &&
           !clutter->cover.nodes;
}

static const struct shape *highest_at(const struct shapes *shapes, const double point_m[2])
{
    const struct shape_range near = shapes_near(shapes, point_m);
    const struct shape *highest = NULL;
    for (size_t i = 0; i < near.count; i++)
        if ((!highest || near.items[i]->properties.top_m > highest->properties.top_m) &&
            shape_contains(shapes, near.items[i], point_m))
            highest = near.items[i];
    return highest;
}

const struct shape *clutter_building_at(const struct clutter *clutter, const double point_m[2])
{
    return clutter->has_raised ? stack_at(&clutter->buildings, point_m).standing
                               : highest_at(&clutter->buildings, point_m);
}

const struct shape *clutter_building_around(const struct clutter *clutter, const double point_m[3])
{
    const struct shape *standing = clutter_building_at(clutter, point_m);
    if (standing && point_m[Z] <= standing->properties.top_m)
        return standing;
    if (!clutter->has_raised)
        return NULL;
    const struct building_stack stack = stack_at(&clutter->buildings, point_m);
    for (int i = 0; i < stack.raised_count; i++)
        if (point_m[Z] >= stack.raised[i].base_m && point_m[Z] <= stack.raised[i].top_m)
            return stack.raised[i].building;
    return NULL;
}

bool clutter_has_raised_at(const struct clutter *clutter, const double point_m[2])
{
    return clutter->has_raised && stack_at(&clutter->buildings, point_m).raised_count > 0;
}

struct canopy clutter_canopy_at(const struct clutter *clutter, const double point_m[2])
{
    const struct shape *tree = highest_at(&clutter->foliage, point_m);
    if (tree)
        return (struct canopy){tree->properties.base_m, tree->properties.top_m,
                               tree->properties.loss_db_m};
    const struct cover_class *class = cover_at(&clutter->cover, point_m);
    if (class && class->height_m > 0)
        return (struct canopy){0, class->height_m, class->loss_db_m};
    return (struct canopy){0};
}

/*
 * Gives a point's offsets along a wall from its start and to its left. Returns the wall's length.
 */
static double wall_coordinates(const struct edge *wall, const double point_m[2], double offset_m[2])
{
    const double east = wall->to[X] - wall->from[X], north = wall->to[Y] - wall->from[Y];
    const double x = point_m[X] - wall->from[X], y = point_m[Y] - wall->from[Y];
    const double length_m = hypot(east, north);
    offset_m[0] = (x * east + y * north) / length_m;
    offset_m[1] = (y * east - x * north) / length_m;
    return length_m;
}

struct building_search {
    const struct shapes *buildings;
    struct edge line;
    bool is_crossed;
    struct building_stack *stack;
};

static void try_side(void *context, const struct edge *side)
{
    struct building_search *search = context;
    double from_m[2], to_m[2];
    const double length_m = wall_coordinates(&search->line, side->from, from_m);
    wall_coordinates(&search->line, side->to, to_m);
    if ((from_m[1] > 0) == (to_m[1] > 0))
        return;
    const double along_m = from_m[0] + (to_m[0] - from_m[0]) * from_m[1] / (from_m[1] - to_m[1]);
    search->is_crossed |= along_m >= 0 && along_m <= length_m;
}

static void try_building(void *context, const struct shape *building)
{
    struct building_search *search = context;
    const struct shape *standing = search->stack->standing;
    if ((standing && standing->properties.top_m >= building->properties.top_m) ||
        shape_contains(search->buildings, building, search->line.from) ||
        shape_contains(search->buildings, building, search->line.to))
        return;
    search->is_crossed = false;
    shape_visit_edges(search->buildings, building, try_side, search);
    if (search->is_crossed)
        stack_add(search->stack, building);
}

void clutter_stack_across(const struct clutter *clutter, struct edge line,
                          struct building_stack *stack)
{
    struct building_search search = {&clutter->buildings, line, false, stack};
    const struct rectangle place = edges_bounds(&line, 1);
    shapes_visit(&clutter->buildings, &place, try_building, &search);
}

const struct shape *clutter_wall_at(const struct clutter *clutter, const double point_m[3])
{
    const struct shape_range near = shapes_near(&clutter->walls, point_m);
    for (size_t i = 0; i < near.count; i++) {
        const struct shape *wall = near.items[i];
        double offset_m[2];
        const double length_m =
            wall_coordinates(shape_edge(&clutter->walls, wall), point_m, offset_m);
        if (offset_m[0] >= 0 && offset_m[0] <= length_m &&
            fabs(offset_m[1]) < thickness_of(clutter, wall) / 2 &&
            point_m[Z] > wall->properties.base_m && point_m[Z] < wall->properties.top_m)
            return wall;
    }
    return NULL;
}

struct crossing_search {
    const struct clutter *clutter;
    struct edge line;
    double altitude_m;
    struct wall_crossing *found;
    int count;
};

static void try_wall(void *context, const struct shape *wall)
{
    struct crossing_search *search = context;
    if (search->altitude_m < wall->properties.base_m || search->altitude_m > wall->properties.top_m)
        return;
    const struct edge *edge = shape_edge(&search->clutter->walls, wall);
    double from_m[2], to_m[2];
    const double length_m = wall_coordinates(edge, search->line.from, from_m);
    wall_coordinates(edge, search->line.to, to_m);
    if ((from_m[1] > 0) == (to_m[1] > 0))
        return;
    const double across_m = fabs(from_m[1] - to_m[1]), share = fabs(from_m[1]) / across_m;
    const double along_m = from_m[0] + share * (to_m[0] - from_m[0]), slack_m = 1e-6;
    if (along_m < -slack_m || along_m > length_m + slack_m)
        return;
    for (int i = 0; i < search->count && !isnan(search->altitude_m); i++)
        if (fabs(search->found[i].share - share) * across_m <
            thickness_of(search->clutter, wall) / 2)
            return;
    if (search->count < MAX_CROSSINGS)
        search->found[search->count++] =
            (struct wall_crossing){wall, share, across_m / hypot(to_m[0] - from_m[0], across_m)};
}

int clutter_crossings(const struct clutter *clutter, struct edge line, double altitude_m,
                      struct wall_crossing crossings[MAX_CROSSINGS])
{
    if (clutter->walls.all.count == 0)
        return 0;
    struct crossing_search search = {clutter, line, altitude_m, crossings, 0};
    const struct rectangle place = edges_bounds(&line, 1);
    shapes_visit(&clutter->walls, &place, try_wall, &search);
    return search.count;
}
