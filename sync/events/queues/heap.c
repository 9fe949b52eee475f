/*
 * An implicit binary heap in an array. It is one of the four queues, and also serves the ladder
 * queue and the shortest paths of a network.
 */
#include "sync/events/queues/heap.h"

#include <assert.h>
#include <stdlib.h>

static void sift_up(struct entry *items, size_t place, struct entry entry)
{
    for (; place > 0 && entry_precedes(&entry, &items[(place - 1) / 2]); place = (place - 1) / 2)
        items[place] = items[(place - 1) / 2];
    items[place] = entry;
}

void heap_push(entry_list *heap, struct entry entry, struct transport *transport)
{
    LIST_PUSH(transport, heap, entry);
    sift_up(heap->items, heap->count - 1, entry);
}

/*
 * The last entry belongs near the bottom, so the hole sinks all the way, and that entry sifts up
 * from there.
 */
struct event *heap_pop(entry_list *heap)
{
    assert(heap->count > 0);
    struct entry *items = heap->items;
    struct event *first = items[0].event;
    const size_t count = --heap->count;
    size_t hole = 0;
    for (size_t child = 1; child < count; hole = child, child = 2 * child + 1) {
        child += child + 1 < count && entry_precedes(&items[child + 1], &items[child]);
        items[hole] = items[child];
    }
    sift_up(items, hole, items[count]);
    return first;
}

static void push(struct queue *queue, struct event *event)
{
    heap_push(queue->self, entry_of(event), queue->transport);
}

static struct event *pop(struct queue *queue)
{
    return heap_pop(queue->self);
}

static void release(struct queue *queue)
{
    free(((entry_list *)queue->self)->items);
}

const struct queue_methods heap_methods = {sizeof(entry_list), push, pop, release};
