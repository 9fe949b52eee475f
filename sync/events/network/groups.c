/*
 * Groups are assigned to workers by recursive bisection. The groups of a part are sorted along its
 * longest path, which breadth-first searches find, and are cut where the estimated loss from
 * imbalance and from crossing events is smallest.
 */
#include "sync/events/network/groups.h"

#include "base/numbers.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#define NONE UINT32_MAX

/*
 * A run loses about `crossing_cost` times the share of its events that cross with the minimum
 * lookahead. Once workers wait all the time, the loss levels off at that share plus `waiting_loss`.
 */
static const double waiting_loss = 0.25;
static const double crossing_cost = 8;

/* A link with over this many times the minimum lookahead, as between two channels, is slow. */
static const double slow_factor = 3;

/* A neighbour is one end of a link, whose direction does not matter here. */
struct neighbour {
    uint32_t id;
    bool is_slow;
    double cost; /* the link's rate, scaled down if its lookahead is long */
};

typedef LIST(struct neighbour) neighbour_list;

struct place {
    double key; /* the position of its group along the part's longest path */
    uint32_t group, id;
};

struct bisection {
    const struct graph *graph;
    const uint32_t *groups;
    neighbour_list *neighbours;
    uint32_t *owners; /* the first worker of the part that a process is in */
    uint32_t *hops, *queue;
    double *keys, *sums, *sizes; /* `keys` is indexed by process, and the others by group */
};

static neighbour_list *find_neighbours(const struct graph *graph, struct transport *transport)
{
    neighbour_list *lists = transport_calloc(transport, graph->processes, sizeof *lists);
    const struct edge *end = graph->edges + graph->starts[graph->processes];
    double min_lookahead = INFINITY;
    for (const struct edge *edge = graph->edges; edge < end; edge++)
        min_lookahead = fmin(min_lookahead, edge->lookahead);
    for (const struct edge *edge = graph->edges; edge < end; edge++) {
        const bool is_slow = edge->lookahead > slow_factor * min_lookahead;
        const double cost =
            edge->rate * (edge->lookahead > min_lookahead ? min_lookahead / edge->lookahead : 1);
        LIST_PUSH(transport, &lists[edge->from], (struct neighbour){edge->to, is_slow, cost});
        LIST_PUSH(transport, &lists[edge->to], (struct neighbour){edge->from, is_slow, cost});
    }
    return lists;
}

static void free_neighbours(const struct graph *graph, neighbour_list *lists)
{
    for (uint32_t id = 0; id < graph->processes; id++)
        free(lists[id].items);
    free(lists);
}

uint32_t *groups_form(const struct graph *graph, uint32_t *count, struct transport *transport)
{
    neighbour_list *lists = find_neighbours(graph, transport);
    uint32_t *groups = transport_calloc(transport, graph->processes, sizeof *groups);
    for (uint32_t id = 0; id < graph->processes; id++)
        groups[id] = NONE;
    *count = 0;
    for (uint32_t id = 0; id < graph->processes; id++) {
        if (groups[id] != NONE)
            continue;
        for (size_t i = 0; i < lists[id].count; i++)
            if (!lists[id].items[i].is_slow && groups[lists[id].items[i].id] == NONE)
                groups[id] = groups[lists[id].items[i].id] = *count;
        *count += groups[id] != NONE;
    }
    for (uint32_t id = 0; id < graph->processes; id++) {
        for (size_t i = 0; groups[id] == NONE && i < 2 * lists[id].count; i++) {
            const struct neighbour *neighbour = &lists[id].items[i % lists[id].count];
            if (!neighbour->is_slow || i >= lists[id].count)
                groups[id] = groups[neighbour->id];
        }
        groups[id] = groups[id] == NONE ? (*count)++ : groups[id];
    }
    free_neighbours(graph, lists);
    return groups;
}

/*
 * Searches one part breadth first. Leaves the processes reached in the queue, and returns their
 * number.
 */
static size_t count_hops(const struct bisection *s, uint32_t from, size_t reached_before,
                         bool follows_slow)
{
    for (size_t i = 0; i < reached_before; i++)
        s->hops[s->queue[i]] = NONE;
    size_t count = 1;
    s->queue[0] = from;
    s->hops[from] = 0;
    for (size_t next = 0; next < count; next++) {
        const neighbour_list *list = &s->neighbours[s->queue[next]];
        for (size_t i = 0; i < list->count; i++) {
            const uint32_t id = list->items[i].id;
            if (s->hops[id] == NONE && s->owners[id] == s->owners[from] &&
                (follows_slow || !list->items[i].is_slow ||
                 s->groups[id] == s->groups[s->queue[next]]))
                s->hops[s->queue[count++] = id] = s->hops[s->queue[next]] + 1;
        }
    }
    return count;
}

/*
 * A process's key is its hops from one far end less those from the other. Connected components
 * follow one another.
 */
static void find_keys(const struct bisection *s, struct place *places, size_t count,
                      bool follows_slow)
{
    for (size_t i = 0; i < count; i++) {
        s->hops[places[i].id] = NONE;
        s->sums[places[i].group] = s->sizes[places[i].group] = 0;
    }
    double offset = 0;
    for (size_t i = 0; i < count; i++) {
        if (s->hops[places[i].id] != NONE)
            continue;
        const size_t reached = count_hops(s, places[i].id, 0, follows_slow);
        count_hops(s, s->queue[reached - 1], reached, follows_slow);
        for (size_t j = 0; j < reached; j++)
            s->keys[s->queue[j]] = offset + (double)reached + s->hops[s->queue[j]];
        count_hops(s, s->queue[reached - 1], reached, follows_slow);
        for (size_t j = 0; j < reached; j++)
            s->keys[s->queue[j]] -= s->hops[s->queue[j]];
        offset += 2 * (double)reached;
    }
    for (size_t i = 0; i < count; i++) {
        s->sums[places[i].group] += s->keys[places[i].id];
        s->sizes[places[i].group]++;
    }
    for (size_t i = 0; i < count; i++)
        places[i].key = s->sums[places[i].group] / s->sizes[places[i].group];
}

static int compare_places(const void *left, const void *right)
{
    const struct place *a = left, *b = right;
    if (a->key != b->key)
        return COMPARE(a->key, b->key);
    return a->group != b->group ? COMPARE(a->group, b->group) : COMPARE(a->id, b->id);
}

static double traffic_into(const struct graph *graph, uint32_t id)
{
    double sum = 1e-9; /* so that a network without links is split too */
    for (size_t i = graph->starts[id]; i < graph->starts[id + 1]; i++)
        sum += graph->edges[i].rate;
    return sum;
}

struct cut {
    size_t before; /* how many of the sorted places make the first side */
    double loss;   /* the estimated fraction of time lost */
};

/* Sorts the places and finds the best cut. The first side should have `share` of the traffic. */
static struct cut choose_cut(const struct bisection *s, struct place *places, size_t count,
                             double share, bool follows_slow)
{
    find_keys(s, places, count, follows_slow);
    qsort(places, count, sizeof *places, compare_places);
    double total = 0, before = 0, crossing = 0;
    for (size_t i = 0; i < count; i++) {
        total += traffic_into(s->graph, places[i].id);
        s->hops[places[i].id] = (uint32_t)i;
    }
    struct cut best = {0, INFINITY};
    for (size_t i = 0; i < count; i++) {
        const neighbour_list *list = &s->neighbours[places[i].id];
        before += traffic_into(s->graph, places[i].id) / total;
        for (size_t j = 0; j < list->count; j++)
            if (s->owners[list->items[j].id] == s->owners[places[i].id])
                crossing += (s->hops[list->items[j].id] < i ? -1 : 1) * list->items[j].cost / total;
        const double busiest = fmax(before / share, (1 - before) / (1 - share));
        const double loss = busiest - 1 + fmin(crossing_cost * crossing, crossing + waiting_loss);
        if ((i + 1 == count || places[i + 1].group != places[i].group) && loss < best.loss)
            best = (struct cut){i + 1, loss};
    }
    return best;
}

/* Bisects a part recursively, either across its extent or between its channels. */
static void split(const struct bisection *s, struct place *places, size_t count,
                  uint32_t first_worker, uint32_t workers)
{
    if (workers == 1 || count == 0)
        return;
    const uint32_t half = workers / 2;
    const double share = (double)half / workers;
    const struct cut across = choose_cut(s, places, count, share, true);
    const bool prefers_across = across.loss < choose_cut(s, places, count, share, false).loss;
    const size_t cut = choose_cut(s, places, count, share, prefers_across).before;
    for (size_t i = cut; i < count; i++)
        s->owners[places[i].id] = first_worker + half;
    split(s, places, cut, first_worker, half);
    split(s, places + cut, count - cut, first_worker + half, workers - half);
}

uint32_t *groups_map(const struct graph *graph, uint32_t workers, struct transport *transport)
{
    assert(graph->edges && workers > 0);
    uint32_t count = 0, *groups = groups_form(graph, &count, transport);
    const struct bisection s = {graph,
                                groups,
                                find_neighbours(graph, transport),
                                transport_calloc(transport, graph->processes, sizeof *s.owners),
                                transport_calloc(transport, graph->processes, sizeof *s.hops),
                                transport_calloc(transport, graph->processes, sizeof *s.queue),
                                transport_calloc(transport, graph->processes, sizeof *s.keys),
                                transport_calloc(transport, graph->processes, sizeof *s.sums),
                                transport_calloc(transport, graph->processes, sizeof *s.sizes)};
    struct place *places = transport_calloc(transport, graph->processes, sizeof *places);
    for (uint32_t id = 0; id < graph->processes; id++)
        places[id] = (struct place){0, groups[id], id};
    split(&s, places, graph->processes, 0, workers);
    free_neighbours(graph, s.neighbours);
    void *blocks[] = {groups, places, s.hops, s.queue, s.keys, s.sums, s.sizes};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
    return s.owners;
}
