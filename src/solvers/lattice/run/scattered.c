/*
 * The weights of a second probe or source hold its share, so results only need adding. The parts of
 * a level may lie on different ranks, so rank 0 gathers them, and adds them in a fixed order.
 */
#include "src/solvers/lattice/run/scattered.h"

#include "src/solvers/lattice/run/interpolation.h"

#include <stdlib.h>

/* These are the bits of a part's `route`. With neither, it is the coherent wave. */
enum { TO_ABOVE = 1, FROM_ABOVE = 2 };

struct part {
    struct probe_result result;
    int64_t route;
};

typedef LIST(struct part) part_list;

double scattered_station(struct station *above, const struct gridded_scene *gridded,
                         const struct station *sender)
{
    *above = *sender;
    if (!grid_scatters(gridded->grid, gridded->world))
        return 0;
    const struct canopy_scatter scatter = canopy_scatter_around(gridded->world, sender);
    if (scatter.share > 0) {
        above->height_m = scatter.height_m;
        above->at_m[Z] += scatter.height_m - sender->height_m;
    }
    return scatter.share;
}

struct scattered_pulse scattered_pulse_make(const struct gridded_scene *gridded,
                                            const struct station *senders, size_t count,
                                            bool is_from_above)
{
    struct scattered_pulse pulse = {gridded, senders, count, NULL};
    if (is_from_above)
        pulse.sent = allocate(count, sizeof *pulse.sent);
    for (size_t i = 0; is_from_above && i < count; i++)
        pulse.sent[i] = canopy_scatter_around(gridded->world, &senders[i]);
    return pulse;
}

static double range_m(const struct station *from, const struct station *to)
{
    return hypot(to->at_m[X] - from->at_m[X], to->at_m[Y] - from->at_m[Y]);
}

static struct canopy_scatter scatter_towards(const struct world *world, const struct station *from,
                                             const struct station *to)
{
    const struct canopy_view view =
        canopy_look(world, from, atan2(to->at_m[Y] - from->at_m[Y], to->at_m[X] - from->at_m[X]),
                    range_m(from, to));
    return canopy_view_scatter(&view);
}

static void add_probe(probe_list *probes, const struct box *own_cells, struct probe probe,
                      double share)
{
    for (int tap = 0; share != 1 && tap < PROBE_TAPS; tap++)
        probe.weights[tap] *= (float)sqrt(share);
    if (box_contains(own_cells, probe.cell))
        LIST_ADD(probes, probe);
}

/* In a summed field, the trees that count are those on the way to the nearest sender. */
void scattered_place_probes(probe_list *probes, const struct scattered_pulse *pulse,
                            const struct box *own_cells, const int column[2],
                            const struct station *station, const struct probe *probe)
{
    const struct world *world = pulse->gridded->world;
    if (!grid_scatters(pulse->gridded->grid, world)) {
        add_probe(probes, own_cells, *probe, 1);
        return;
    }
    size_t nearest = 0;
    for (size_t i = 1; i < pulse->sender_count; i++)
        if (range_m(&pulse->senders[i], station) < range_m(&pulse->senders[nearest], station))
            nearest = i;
    const struct station *sender = &pulse->senders[nearest];
    double weight = 1;
    if (pulse->sent && pulse->sent[nearest].share > 0)
        weight = canopy_share_from(scatter_towards(world, sender, station),
                                   pulse->sent[nearest].height_m) /
                 pulse->sent[nearest].share;
    add_probe(probes, own_cells, *probe, weight);

    const struct canopy_scatter scatter = scatter_towards(world, station, sender);
    struct probe above;
    if (scatter.share == 0 ||
        !interpolate_probe(pulse->gridded, column[X], column[Y], scatter.height_m, &above))
        return;
    above.target = probe->target | TARGET_ABOVE_CANOPY;
    add_probe(probes, own_cells, above, weight * scatter.share);
}

/* Adds a result to the parts if it belongs to a pixel or a corner, and tells whether it does. */
static bool add_part(part_list *parts, struct probe_result result, int route)
{
    const enum target_kind kind = target_kind_of(result.target);
    if (kind != TARGET_PIXEL && kind != TARGET_CORNER)
        return false;
    if (result.target & TARGET_ABOVE_CANOPY)
        route |= TO_ABOVE;
    result.target &= ~TARGET_ABOVE_CANOPY;
    LIST_ADD(parts, (struct part){result, route});
    return true;
}

static void take_parts(void *context, const void *items, size_t count)
{
    part_list *parts = context;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(parts, ((const struct part *)items)[i]);
}

static int compare_parts(const void *left, const void *right)
{
    const struct part *a = left, *b = right;
    if (a->result.target != b->result.target)
        return a->result.target > b->result.target ? 1 : -1;
    return (int)(a->route - b->route);
}

/* A sum keeps the floor of the coherent wave, since that much of it may have gone unseen. */
void scattered_sum(probe_result_list *results, const probe_result_list *from_above,
                   struct transport *transport)
{
    part_list own = {0}, all = {0};
    size_t kept = 0;
    for (size_t i = 0; i < results->count; i++)
        if (!add_part(&own, results->items[i], 0))
            results->items[kept++] = results->items[i];
    results->count = kept;
    FOR_EACH (const struct probe_result, result, from_above)
        add_part(&own, *result, FROM_ABOVE);
    transport_gather(transport, own.items, own.count, sizeof *own.items, take_parts, &all);
    free(own.items);

    if (all.count > 0)
        qsort(all.items, all.count, sizeof *all.items, compare_parts);
    for (size_t i = 0; i < all.count;) {
        struct part sum = all.items[i];
        while (++i < all.count && all.items[i].result.target == sum.result.target)
            sum.result.value.gain += all.items[i].result.value.gain;
        if (sum.route == 0)
            LIST_ADD(results, sum.result);
    }
    free(all.items);
}
