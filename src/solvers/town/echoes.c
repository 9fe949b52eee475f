/*
 * Single reflections are looked for by the image of one antenna in each wall. Multiple ones need an
 * antenna among walls, or many buildings, so either of those counts as an echo too. The walls of a
 * raised building are taken down to the ground, where they stand in for the echo from its
 * underside.
 */
#include "src/solvers/town/echoes.h"

#include "src/solvers/town/footprints.h"
#include "src/solvers/town/surroundings.h"

enum { MAX_LONE_BUILDINGS = 8 };

/* An antenna is among walls if they fill more than this share of its view. */
static const double max_open_share = 0.1;

/* With more pairs of a link and a footprint than this, the search would take too long. */
static const double max_pairs = 1e8;

/* A wall also reflects if it ends within a Fresnel radius of the specular point. */
static bool reflects(const struct ray *ray, const struct edge *wall, double top_m)
{
    const struct ray along = ray_between(ray->world, (double[]){wall->from[X], wall->from[Y], 0},
                                         (double[]){wall->to[X], wall->to[Y], 0});
    const struct ray_point a = ray_locate(&along, ray->from_m), b = ray_locate(&along, ray->to_m);
    if (a.offset_m * b.offset_m <= 0)
        return false;
    const double share = a.offset_m / (a.offset_m + b.offset_m),
                 specular_m = a.range_m + share * (b.range_m - a.range_m),
                 nearest_m = lesser(greater(specular_m, ADJOINING_M), along.range_m - ADJOINING_M),
                 altitude_m = ray_altitude_m(ray, share * ray->range_m);
    if (top_m < altitude_m ||
        fabs(specular_m - nearest_m) > ray_fresnel_m(ray, share * ray->range_m) + ADJOINING_M)
        return false;
    double before_m[2];
    ray_place(&along, nearest_m, before_m);
    before_m[X] -= copysign(ADJOINING_M, a.offset_m) * along.heading[Y];
    before_m[Y] += copysign(ADJOINING_M, a.offset_m) * along.heading[X];
    const struct shape *cover = clutter_building_at(ray->world->clutter, before_m);
    return !cover || cover->properties.top_m < altitude_m;
}

static bool rises_above(const struct block *block, const struct ray *ray)
{
    const double center_m[2] = {(block->bounds.from[X] + block->bounds.to[X]) / 2,
                                (block->bounds.from[Y] + block->bounds.to[Y]) / 2};
    const double range_m = lesser(greater(ray_locate(ray, center_m).range_m, 0), ray->range_m);
    return block->top_m > ray_altitude_m(ray, range_m);
}

static bool link_has_echo(const struct blocks *blocks, const struct ray *ray)
{
    size_t buildings[MAX_LONE_BUILDINGS + 1];
    int count = 0;
    FOR_EACH (const struct block, block, &blocks->all) {
        if (!rises_above(block, ray))
            continue;
        int place = 0;
        for (buildings[count] = block->building; buildings[place] != block->building;)
            place++;
        count += place == count;
        if (count > MAX_LONE_BUILDINGS)
            return true;
        for (size_t i = 0; i < block->edge_count; i++)
            if (reflects(ray, block_edges(blocks, block) + i, block->top_m))
                return true;
    }
    return false;
}

static bool has_site_among_walls(const struct blocks *blocks, const struct world *world)
{
    struct surroundings surroundings;
    surroundings_make(&surroundings, blocks, world);
    bool is_found = false;
    for (size_t i = 0; i < world_station_count(world) && !is_found; i++)
        is_found =
            surroundings_at(&surroundings, world->transmitters[i].at_m).share > max_open_share;
    surroundings_free(&surroundings);
    return is_found;
}

bool echoes_are_absent(const struct world *world)
{
    const bool is_matrix = world->scene->has_link_matrix;
    const struct station *ends = is_matrix ? world->transmitters : world->receivers;
    const size_t end_count = is_matrix ? world_station_count(world) : world->receiver_count,
                 links = end_count * (is_matrix ? end_count : world->transmitter_count);
    if (world->has_map || !world->has_ground || world->is_planar ||
        (double)links * (double)world->clutter->buildings.all.count > max_pairs)
        return false;
    struct blocks blocks;
    blocks_make(&blocks, world);
    bool has_echo = false;
    for (size_t link = 0; link < links && !has_echo; link++) {
        const struct station *from = &world->transmitters[link / end_count],
                             *to = &ends[link % end_count];
        const struct ray ray = ray_between(world, from->at_m, to->at_m);
        has_echo = from != to && from->in_area && to->in_area && link_has_echo(&blocks, &ray);
    }
    has_echo = has_echo || has_site_among_walls(&blocks, world);
    blocks_free(&blocks);
    return !has_echo;
}
