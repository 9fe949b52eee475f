/*
 * The default queue: a ladder (Tang, Goh and Thng, 2005) with one rung. Events are sorted only when
 * their turn is near.
 *
 * - The top: all beyond the rung, in no order. A new rung is cut from it when the last is used up.
 * - The rung: buckets of equal width, each with a few hundred events in no order.
 * - The bottom: the current bucket, sorted, and a heap for what arrives in or before it.
 *
 * Spread times take constant work. Ties are merge-sorted, and the worst case is a heap.
 */
#include "sync/events/queues/heap.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    EVENTS_A_BUCKET = 128,
    MAX_BUCKETS = 2048,
    PILE_ENTRIES = 42,
    SAMPLES = 16,
    FEW = 12,
    AHEAD = 6,
};

/* A bucket is a stack of piles, of which only the first may have room. */
struct pile {
    struct pile *next;
    size_t count;
    struct entry entries[PILE_ENTRIES];
};

struct ladder {
    struct pile *top, *spare;
    size_t top_count;
    double start, scale; /* a time's place on the rung is (time - start) * scale */
    int buckets, opened; /* the first so many have gone to the bottom */
    struct pile *rung[MAX_BUCKETS];
    entry_list bottom, scratch, late;
    size_t next; /* in `bottom` */
    LIST(size_t) ends;
};

static inline void pile_add(struct queue *queue, struct pile **stack, struct entry entry)
{
    struct ladder *ladder = queue->self;
    if (!*stack || (*stack)->count == PILE_ENTRIES) {
        struct pile *pile = ladder->spare;
        if (pile)
            ladder->spare = pile->next;
        else
            pile = transport_check_alloc(queue->transport,
                                         pool_alloc_uninitialized(queue->pool, sizeof *pile));
        pile->next = *stack;
        pile->count = 0;
        *stack = pile;
    }
    struct entry *room = &(*stack)->entries[(*stack)->count++];
    room->time = entry.time;
    room->order = entry.order;
    room->event = entry.event;
    __builtin_prefetch(room + 3, 1);
}

static void prefetch_pile(const struct pile *pile)
{
    for (size_t byte = 0; byte < sizeof *pile; byte += LINE_BYTES)
        __builtin_prefetch((const char *)pile + byte);
}

/* An event may lie across two cache lines. */
static inline void prefetch_event(const struct event *event)
{
    __builtin_prefetch(event, 1);
    __builtin_prefetch(&event->record, 1);
}

/* Returns the next. */
static struct pile *pile_discard(struct ladder *ladder, struct pile *pile)
{
    struct pile *next = pile->next;
    pile->next = ladder->spare;
    ladder->spare = pile;
    return next;
}

static inline void place(struct queue *queue, struct entry entry)
{
    struct ladder *ladder = queue->self;
    const double position = (entry.time - ladder->start) * ladder->scale;
    if (position >= ladder->buckets) {
        pile_add(queue, &ladder->top, entry);
        ladder->top_count++;
    } else if (position < ladder->opened) {
        heap_push(&ladder->late, entry, queue->transport);
    } else {
        pile_add(queue, &ladder->rung[(int)position], entry);
    }
}

static void push(struct queue *queue, struct event *event)
{
    place(queue, entry_of(event));
}

/*
 * The rung is a multiple of the span of the earliest quarter, so that a few far events cannot
 * stretch it.
 */
static void cut_rung(struct queue *queue)
{
    struct ladder *ladder = queue->self;
    double samples[SAMPLES], earliest = INFINITY;
    size_t sampled = 0, seen = 0;
    for (const struct pile *pile = ladder->top; pile; seen += pile->count, pile = pile->next) {
        for (size_t i = 0; i < pile->count; i++)
            earliest = pile->entries[i].time < earliest ? pile->entries[i].time : earliest;
        for (size_t at;
             sampled < SAMPLES && (at = sampled * ladder->top_count / SAMPLES) < seen + pile->count;
             sampled++)
            samples[sampled] = pile->entries[at - seen].time;
    }
    qsort(samples, sampled, sizeof *samples, compare_doubles);
    const double span = sampled ? 8 * (samples[sampled / 4] - earliest) : 0;
    ladder->buckets =
        span > 0 ? (int)fmin((double)ladder->top_count / EVENTS_A_BUCKET + 1, MAX_BUCKETS) : 1;
    ladder->start = earliest;
    ladder->scale = fmin(ladder->buckets / span, 1e300);
    ladder->opened = 0;

    struct pile *pile = ladder->top;
    ladder->top = NULL;
    ladder->top_count = 0;
    for (; pile; pile = pile_discard(ladder, pile))
        for (size_t i = 0; i < pile->count; i++)
            place(queue, pile->entries[i]);
}

static void insertion_sort(struct entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (!entry_precedes(&entries[i], &entries[i - 1]))
            continue;
        const struct entry moved = entries[i];
        size_t place = i;
        for (; place > 0 && entry_precedes(&moved, &entries[place - 1]); place--)
            entries[place] = entries[place - 1];
        entries[place] = moved;
    }
}

/* Ties mostly arrive in runs that are in order already, and those cost one comparison. */
static void merge_sort(struct entry *entries, size_t count, struct entry *scratch)
{
    if (count <= FEW) {
        insertion_sort(entries, count);
        return;
    }
    const size_t half = count / 2;
    merge_sort(entries, half, scratch);
    merge_sort(entries + half, count - half, scratch);
    if (!entry_precedes(&entries[half], &entries[half - 1]))
        return;
    memcpy(scratch, entries, half * sizeof *entries);
    for (size_t left = 0, right = half; left < half;) {
        const bool takes_right = right < count && entry_precedes(&entries[right], &scratch[left]);
        entries[left + right - half] = takes_right ? entries[right] : scratch[left];
        right += takes_right;
        left += !takes_right;
    }
}

static void make_room(struct queue *queue, entry_list *list, size_t count)
{
    while (list->capacity < count)
        list->items = transport_check_alloc(
            queue->transport, list_grow(list->items, &list->capacity, sizeof *list->items));
    list->count = count;
}

/* Of `slots` equal parts of the bucket that was opened last. */
static inline size_t slot_of(const struct ladder *ladder, double time, double slots)
{
    const double within = ((time - ladder->start) * ladder->scale - (ladder->opened - 1)) * slots;
    return (size_t)(int64_t)(within < slots - 1 ? within : slots - 1);
}

/* A counting sort into as many slots as there are events leaves little for the other two sorts. */
static void sort_into_bottom(struct queue *queue, struct pile *stack)
{
    struct ladder *ladder = queue->self;
    size_t count = 0;
    for (const struct pile *pile = stack; pile; pile = pile->next) {
        count += pile->count;
        prefetch_pile(pile);
    }
    make_room(queue, &ladder->bottom, count);
    make_room(queue, &ladder->scratch, count / 2);
    while (ladder->ends.count < count)
        LIST_PUSH(queue->transport, &ladder->ends, 0);
    size_t *ends = memset(ladder->ends.items, 0, count * sizeof *ends), most = 0;
    for (const struct pile *pile = stack; pile; pile = pile->next)
        for (size_t i = 0; i < pile->count; i++)
            ends[slot_of(ladder, pile->entries[i].time, (double)count)]++;
    for (size_t slot = 0, sum = 0; slot < count; slot++) {
        most = ends[slot] > most ? ends[slot] : most;
        ends[slot] = sum += ends[slot];
    }
    struct entry *sorted = ladder->bottom.items;
    for (struct pile *pile = stack; pile; pile = pile_discard(ladder, pile))
        for (size_t i = pile->count; i-- > 0;)
            sorted[--ends[slot_of(ladder, pile->entries[i].time, (double)count)]] =
                pile->entries[i];
    if (most <= FEW)
        insertion_sort(sorted, count);
    else
        merge_sort(sorted, count, ladder->scratch.items);
    ladder->next = 0;
    for (size_t i = 0; i < count && i < (size_t)2 * AHEAD; i++)
        prefetch_event(sorted[i].event);
}

static void open_bucket(struct queue *queue)
{
    struct ladder *ladder = queue->self;
    struct pile *stack = NULL;
    while (!stack) {
        if (ladder->opened == ladder->buckets)
            cut_rung(queue);
        stack = ladder->rung[ladder->opened];
        ladder->rung[ladder->opened++] = NULL;
    }
    sort_into_bottom(queue, stack);
}

static struct event *pop(struct queue *queue)
{
    struct ladder *ladder = queue->self;
    const entry_list *bottom = &ladder->bottom;
    queue->soon = NULL;
    if (ladder->late.count > 0 &&
        (ladder->next == bottom->count ||
         entry_precedes(ladder->late.items, &bottom->items[ladder->next])))
        return heap_pop(&ladder->late);
    if (ladder->next == bottom->count)
        open_bucket(queue);
    const size_t next = ladder->next++, left = bottom->count - next;
    if (left > (size_t)2 * AHEAD)
        prefetch_event(bottom->items[next + (size_t)2 * AHEAD].event);
    queue->soon = left > AHEAD ? bottom->items[next + AHEAD].event : NULL;
    return bottom->items[next].event;
}

static void free_stack(struct pile *pile)
{
    for (struct pile *next; pile; pile = next) {
        next = pile->next;
        pool_free(pile, sizeof *pile);
    }
}

static void release(struct queue *queue)
{
    struct ladder *ladder = queue->self;
    for (int i = 0; i < ladder->buckets; i++)
        free_stack(ladder->rung[i]);
    free_stack(ladder->top);
    free_stack(ladder->spare);
    free(ladder->bottom.items);
    free(ladder->scratch.items);
    free(ladder->late.items);
    free(ladder->ends.items);
}

const struct queue_methods ladder_methods = {sizeof(struct ladder), push, pop, release};
