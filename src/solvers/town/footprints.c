/* Each edge is probed at even steps, a little to either side of it. */
#include "src/solvers/town/footprints.h"

enum { MAX_PROBES = 64 };

static const double probe_spacing_m = 2, same_top_m = 0.01;

static int probe_count(const struct edge *edge)
{
    return (int)lesser(ceil(edge_length_m(edge) / probe_spacing_m), MAX_PROBES);
}

static void place_probes(const struct edge *edge, double share, double probes_m[2][2])
{
    const double east_m = edge->to[X] - edge->from[X], north_m = edge->to[Y] - edge->from[Y],
                 away = ADJOINING_M / edge_length_m(edge);
    for (int side = 0; side < 2; side++) {
        probes_m[side][X] = edge->from[X] + share * east_m + (side ? away : -away) * north_m;
        probes_m[side][Y] = edge->from[Y] + share * north_m - (side ? away : -away) * east_m;
    }
}

/* The groups are found by union-find, with the first footprint of each as its root. */
struct grouping {
    const struct shapes *footprints;
    const struct shape *probed;
    struct footprint_group *groups;
};

static size_t *parent_of(struct footprint_group *groups, size_t index, bool is_block)
{
    return is_block ? &groups[index].block : &groups[index].building;
}

static size_t root_of(struct footprint_group *groups, size_t index, bool is_block)
{
    for (size_t *parent; *(parent = parent_of(groups, index, is_block)) != index; index = *parent)
        *parent = *parent_of(groups, *parent, is_block);
    return index;
}

static void join(const struct grouping *grouping, const struct shape *other, bool is_block)
{
    const struct shape *first = grouping->footprints->all.items;
    const size_t a = root_of(grouping->groups, (size_t)(grouping->probed - first), is_block),
                 b = root_of(grouping->groups, (size_t)(other - first), is_block);
    *parent_of(grouping->groups, a > b ? a : b, is_block) = a > b ? b : a;
}

static void join_at(const struct grouping *grouping, const double point_m[2])
{
    const struct shape_properties *own = &grouping->probed->properties;
    const struct shape_range near = shapes_near(grouping->footprints, point_m);
    for (size_t i = 0; i < near.count; i++) {
        const struct shape *other = near.items[i];
        if (other == grouping->probed || !shape_contains(grouping->footprints, other, point_m))
            continue;
        join(grouping, other, false);
        const bool has_same_base =
            other->properties.is_raised == own->is_raised &&
            (!own->is_raised || fabs(other->properties.base_m - own->base_m) < same_top_m);
        if (other->properties.kind == own->kind && has_same_base &&
            fabs(other->properties.top_m - own->top_m) < same_top_m)
            join(grouping, other, true);
    }
}

static void join_along(void *context, const struct edge *edge)
{
    const int count = probe_count(edge);
    for (int i = 0; i < count; i++) {
        double probes_m[2][2];
        place_probes(edge, (i + 0.5) / count, probes_m);
        join_at(context, probes_m[0]);
        join_at(context, probes_m[1]);
    }
}

struct footprint_group *footprints_group(const struct clutter *clutter)
{
    const struct shapes *footprints = &clutter->buildings;
    const size_t count = footprints->all.count;
    struct footprint_group *groups = allocate(count, sizeof *groups);
    for (size_t i = 0; i < count; i++)
        groups[i] = (struct footprint_group){i, i, 0};
    FOR_EACH (const struct shape, footprint, &footprints->all)
        shape_visit_edges(footprints, footprint, join_along,
                          &(struct grouping){footprints, footprint, groups});
    for (size_t i = count; i-- > 0;) {
        groups[i].building = root_of(groups, i, false);
        groups[i].block = root_of(groups, i, true);
        if (groups[i].block != i) {
            groups[i].next = groups[groups[i].block].next;
            groups[groups[i].block].next = i;
        }
    }
    return groups;
}

/* Where footprints overlap, a wall belongs to the one that counts on its higher side. */
double footprint_exposed_share(const struct clutter *clutter, const struct shape *footprint,
                               const struct edge *edge, double ground_m)
{
    const double top_m = footprint->properties.top_m;
    const int count = probe_count(edge);
    double exposed_m = 0;
    for (int i = 0; i < count; i++) {
        double probes_m[2][2], base_m = greater(ground_m, building_underside_m(footprint));
        place_probes(edge, (i + 0.5) / count, probes_m);
        for (int side = 0; side < 2; side++) {
            const struct shape *other = clutter_building_at(clutter, probes_m[side]);
            if (other && other != footprint)
                base_m = greater(base_m, other->properties.top_m);
        }
        exposed_m += greater(top_m - base_m, 0);
    }
    return exposed_m > 0 ? exposed_m / (count * (top_m - ground_m)) : 0;
}
