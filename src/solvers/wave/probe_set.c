/*
 * Probes are ordered by tile and then by target. That order is the same on every rank, so a tile's
 * taps still match its probes after a migration.
 */
#include "src/solvers/wave/probe_set.h"

#include "base/numbers.h"
#include "src/solvers/wave/cell_index.h"
#include "src/util/memory.h"

#include <stdlib.h>

static int compare_probes(const void *left, const void *right)
{
    const struct probe *a = left, *b = right;
    return a->tile != b->tile ? COMPARE(a->tile, b->tile) : COMPARE(a->target, b->target);
}

struct probe_set probe_set_make(const struct layout *layout, probe_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        list->items[i].tile = tile_of_cell(layout, list->items[i].cell);
    LIST_SORT(list, compare_probes);
    return (struct probe_set){layout, list, 1};
}

struct probe *probe_set_find(const struct probe_set *set, const int cell[AXES], int *count)
{
    const probe_list *list = set->list;
    const struct tile_range range =
        tile_range(list->items, list->count, sizeof *list->items, tile_of_cell(set->layout, cell));
    if (count)
        *count = (int)range.count;
    return range.count ? list->items + range.first : NULL;
}

/* In the stream, a true flag precedes each probe, and a false one marks the end. */
static void send_probe(const struct probe *probe, struct stream *departure)
{
    stream_write(departure, &(bool){true}, sizeof(bool));
    stream_write(departure, probe, sizeof *probe);
}

static void receive_probes(probe_list *list, struct stream *stream)
{
    bool more = false;
    for (stream_read(stream, &more, sizeof more); more; stream_read(stream, &more, sizeof more)) {
        struct probe probe;
        stream_read(stream, &probe, sizeof probe);
        LIST_ADD(list, probe);
    }
}

/* Merges two sorted lists. Far fewer probes arrive than stay, so this is faster than sorting. */
static void merge(probe_list *list, const probe_list *arrivals)
{
    size_t stayed = list->count, arrived = arrivals->count;
    for (size_t i = 0; i < arrived; i++)
        LIST_ADD(list, arrivals->items[i]);
    while (arrived > 0) {
        struct probe *last = &list->items[stayed + arrived - 1];
        if (stayed && compare_probes(&list->items[stayed - 1], &arrivals->items[arrived - 1]) > 0)
            *last = list->items[--stayed];
        else
            *last = arrivals->items[--arrived];
    }
}

void probe_set_migrate(struct probe_set *set, struct block_migration *migration)
{
    probe_list *list = set->list, arrivals = {0};
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const int owner = migration->new_owner(migration, list->items[i].cell);
        if (owner == migration->rank)
            list->items[kept++] = list->items[i];
        else
            send_probe(&list->items[i], stream_with_peer(migration->departures.items, owner));
    }
    list->count = kept;
    FOR_EACH (struct stream, departure, &migration->departures) {
        stream_write(departure, &(bool){false}, sizeof(bool));
        stream_flush(departure);
    }

    FOR_EACH (struct stream, arrival, &migration->arrivals)
        receive_probes(&arrivals, arrival);
    LIST_SORT(&arrivals, compare_probes);
    merge(list, &arrivals);
    free(arrivals.items);
    set->generation++;
}
