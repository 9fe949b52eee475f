#include "src/wave/meter_set.h"

#include "src/support/memory.h"
#include "src/wave/cell_index.h"

#include <stdlib.h>

static int compare_meters(const void *left, const void *right)
{
    const struct meter *a = left, *b = right;
    if (a->tile != b->tile)
        return a->tile < b->tile ? -1 : 1;
    return (a->target > b->target) - (a->target < b->target);
}

static void sort(meter_list *list)
{
    if (list->count > 0)
        qsort(list->items, list->count, sizeof *list->items, compare_meters);
}

struct meter_set meter_set_make(const struct layout *layout, meter_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        list->items[i].tile = tile_of_cell(layout, list->items[i].cell);
    sort(list);
    return (struct meter_set){layout, list, 1};
}

struct meter *meter_set_find(const struct meter_set *set, const int cell[AXES], int *count)
{
    const meter_list *list = set->list;
    const struct tile_range range =
        tile_range(list->items, list->count, sizeof *list->items, tile_of_cell(set->layout, cell));
    if (count)
        *count = (int)range.count;
    return range.count ? list->items + range.first : NULL;
}

/* A flag comes before each meter, and a cleared one ends the stream. */
static void send_meters(const meter_list *list, struct handover *departure)
{
    for (size_t i = 0; i < list->count; i++) {
        if (box_contains(&departure->cells, list->items[i].cell)) {
            stream_write(&departure->stream, &(bool){true}, sizeof(bool));
            stream_write(&departure->stream, &list->items[i], sizeof *list->items);
        }
    }
    stream_write(&departure->stream, &(bool){false}, sizeof(bool));
    stream_flush(&departure->stream);
}

static void receive_meters(meter_list *list, struct stream *stream)
{
    bool more = false;
    for (stream_read(stream, &more, sizeof more); more; stream_read(stream, &more, sizeof more)) {
        struct meter meter;
        stream_read(stream, &meter, sizeof meter);
        LIST_ADD(list, meter);
    }
}

/* Both are sorted. Far fewer arrive than stay, so this beats sorting them all again. */
static void merge(meter_list *list, const meter_list *arrivals)
{
    size_t stayed = list->count, arrived = arrivals->count;
    for (size_t i = 0; i < arrived; i++)
        LIST_ADD(list, arrivals->items[i]);
    while (arrived > 0) {
        struct meter *last = &list->items[stayed + arrived - 1];
        if (stayed && compare_meters(&list->items[stayed - 1], &arrivals->items[arrived - 1]) > 0)
            *last = list->items[--stayed];
        else
            *last = arrivals->items[--arrived];
    }
}

void meter_set_follow(struct meter_set *set, struct block_move *move)
{
    meter_list *list = set->list, arrivals = {0};
    for (size_t i = 0; i < move->departures.count; i++)
        send_meters(list, &move->departures.items[i]);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if (box_contains(&move->cells, list->items[i].cell))
            list->items[kept++] = list->items[i];
    list->count = kept;

    for (size_t i = 0; i < move->arrivals.count; i++)
        receive_meters(&arrivals, &move->arrivals.items[i].stream);
    sort(&arrivals);
    merge(list, &arrivals);
    free(arrivals.items);
    set->edition++;
}
