/*
 * The default queue: a ladder (Tang, Goh and Thng, 2005) with one rung. Events are sorted only when
 * their turn is near.
 *
 * - The top: all beyond the rung, in no order. A new rung is made from it when the last is used up.
 * - The rung: buckets of equal width, each with a few hundred events in no order.
 * - The bottom: the current bucket, sorted, and a heap for what arrives in or before it.
 *
 * Spread times take constant work. Ties are merge-sorted, and the worst case is a heap.
 */
#include "sync/events/queues/heap.h"

#include "base/numbers.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    EVENTS_PER_BUCKET = 128,
    MAX_BUCKETS = 2048,
    CHUNK_ENTRIES = 42,
    SAMPLES = 16,
    MAX_INSERTION_SORT = 12,
    PREFETCH_DISTANCE = 6,
};

/* A bucket is a stack of chunks, of which only the first may have room. */
struct chunk {
    struct chunk *next;
    size_t count;
    struct entry entries[CHUNK_ENTRIES];
};

struct ladder {
    struct chunk *top, *spare;
    size_t top_count;
    double start, scale; /* a time's place on the rung is (time - start) * scale */
    int buckets, opened; /* the first `opened` buckets have gone to the bottom */
    struct chunk *rung[MAX_BUCKETS];
    entry_list bottom, scratch, late;
    size_t next;       /* the index of the next event in `bottom` */
    LIST(size_t) ends; /* the slots of the counting sort */
};

static inline void chunk_add(struct queue *queue, struct chunk **stack, struct entry entry)
{
    struct ladder *ladder = queue->self;
    if (!*stack || (*stack)->count == CHUNK_ENTRIES) {
        struct chunk *chunk = ladder->spare;
        if (chunk)
            ladder->spare = chunk->next;
        else
            chunk = transport_check_alloc(queue->transport,
                                          pool_alloc_uninitialized(queue->pool, sizeof *chunk));
        chunk->next = *stack;
        chunk->count = 0;
        *stack = chunk;
    }
    struct entry *room = &(*stack)->entries[(*stack)->count++];
    room->time = entry.time;
    room->order = entry.order;
    room->event = entry.event;
    __builtin_prefetch(room + 3, 1);
}

static void prefetch_chunk(const struct chunk *chunk)
{
    for (size_t byte = 0; byte < sizeof *chunk; byte += LINE_BYTES)
        __builtin_prefetch((const char *)chunk + byte);
}

/* An event may lie across two cache lines. */
static inline void prefetch_event(const struct event *event)
{
    __builtin_prefetch(event, 1);
    __builtin_prefetch(&event->record, 1);
}

/* Moves a chunk to the spare ones, and returns the chunk that followed it. */
static struct chunk *chunk_discard(struct ladder *ladder, struct chunk *chunk)
{
    struct chunk *next = chunk->next;
    chunk->next = ladder->spare;
    ladder->spare = chunk;
    return next;
}

static inline void place(struct queue *queue, struct entry entry)
{
    struct ladder *ladder = queue->self;
    const double position = (entry.time - ladder->start) * ladder->scale;
    if (position >= ladder->buckets) {
        chunk_add(queue, &ladder->top, entry);
        ladder->top_count++;
    } else if (position < ladder->opened) {
        heap_push(&ladder->late, entry, queue->transport);
    } else {
        chunk_add(queue, &ladder->rung[(int)position], entry);
    }
}

static void push(struct queue *queue, struct event *event)
{
    place(queue, entry_of(event));
}

/*
 * Spreads the top over a new rung. Its length is a multiple of the span of the earliest quarter of
 * the events, so that a few distant ones cannot widen the buckets.
 */
static void spawn_rung(struct queue *queue)
{
    assert(((struct ladder *)queue->self)->top_count > 0);
    struct ladder *ladder = queue->self;
    double samples[SAMPLES], earliest = INFINITY;
    size_t sampled = 0, seen = 0;
    for (const struct chunk *chunk = ladder->top; chunk;
         seen += chunk->count, chunk = chunk->next) {
        for (size_t i = 0; i < chunk->count; i++)
            earliest = chunk->entries[i].time < earliest ? chunk->entries[i].time : earliest;
        for (size_t at; sampled < SAMPLES &&
                        (at = sampled * ladder->top_count / SAMPLES) < seen + chunk->count;
             sampled++)
            samples[sampled] = chunk->entries[at - seen].time;
    }
    qsort(samples, sampled, sizeof *samples, compare_doubles);
    const double span = sampled ? 8 * (samples[sampled / 4] - earliest) : 0;
    ladder->buckets =
        span > 0 ? (int)fmin((double)ladder->top_count / EVENTS_PER_BUCKET + 1, MAX_BUCKETS) : 1;
    ladder->start = earliest;
    ladder->scale = fmin(ladder->buckets / span, 1e300);
    ladder->opened = 0;

    struct chunk *chunk = ladder->top;
    ladder->top = NULL;
    ladder->top_count = 0;
    for (; chunk; chunk = chunk_discard(ladder, chunk))
        for (size_t i = 0; i < chunk->count; i++)
            place(queue, chunk->entries[i]);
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
    if (count <= MAX_INSERTION_SORT) {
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

static void resize_list(struct queue *queue, entry_list *list, size_t count)
{
    while (list->capacity < count)
        list->items = transport_check_alloc(
            queue->transport, list_grow(list->items, &list->capacity, sizeof *list->items));
    list->count = count;
}

/*
 * Returns a time's slot when the bucket that was opened last is divided into `slots` equal parts.
 */
static inline size_t slot_of(const struct ladder *ladder, double time, double slots)
{
    const double within = ((time - ladder->start) * ladder->scale - (ladder->opened - 1)) * slots;
    return (size_t)(int64_t)(within < slots - 1 ? within : slots - 1);
}

/* A counting sort into as many slots as there are events leaves little for the other two sorts. */
static void sort_into_bottom(struct queue *queue, struct chunk *stack)
{
    struct ladder *ladder = queue->self;
    size_t count = 0;
    for (const struct chunk *chunk = stack; chunk; chunk = chunk->next) {
        count += chunk->count;
        prefetch_chunk(chunk);
    }
    resize_list(queue, &ladder->bottom, count);
    resize_list(queue, &ladder->scratch, count / 2);
    while (ladder->ends.count < count)
        LIST_PUSH(queue->transport, &ladder->ends, 0);
    size_t *ends = memset(ladder->ends.items, 0, count * sizeof *ends), max_count = 0;
    for (const struct chunk *chunk = stack; chunk; chunk = chunk->next)
        for (size_t i = 0; i < chunk->count; i++)
            ends[slot_of(ladder, chunk->entries[i].time, (double)count)]++;
    for (size_t slot = 0, sum = 0; slot < count; slot++) {
        max_count = ends[slot] > max_count ? ends[slot] : max_count;
        ends[slot] = sum += ends[slot];
    }
    struct entry *sorted = ladder->bottom.items;
    for (struct chunk *chunk = stack; chunk; chunk = chunk_discard(ladder, chunk))
        for (size_t i = chunk->count; i-- > 0;)
            sorted[--ends[slot_of(ladder, chunk->entries[i].time, (double)count)]] =
                chunk->entries[i];
    if (max_count <= MAX_INSERTION_SORT)
        insertion_sort(sorted, count);
    else
        merge_sort(sorted, count, ladder->scratch.items);
    ladder->next = 0;
    for (size_t i = 0; i < count && i < (size_t)2 * PREFETCH_DISTANCE; i++)
        prefetch_event(sorted[i].event);
}

static void open_bucket(struct queue *queue)
{
    struct ladder *ladder = queue->self;
    struct chunk *stack = NULL;
    while (!stack) {
        if (ladder->opened == ladder->buckets)
            spawn_rung(queue);
        stack = ladder->rung[ladder->opened];
        ladder->rung[ladder->opened++] = NULL;
    }
    sort_into_bottom(queue, stack);
}

static struct event *pop(struct queue *queue)
{
    struct ladder *ladder = queue->self;
    const entry_list *bottom = &ladder->bottom;
    queue->upcoming = NULL;
    if (ladder->late.count > 0 &&
        (ladder->next == bottom->count ||
         entry_precedes(ladder->late.items, &bottom->items[ladder->next])))
        return heap_pop(&ladder->late);
    if (ladder->next == bottom->count)
        open_bucket(queue);
    const size_t next = ladder->next++, left = bottom->count - next;
    if (left > (size_t)2 * PREFETCH_DISTANCE)
        prefetch_event(bottom->items[next + (size_t)2 * PREFETCH_DISTANCE].event);
    queue->upcoming =
        left > PREFETCH_DISTANCE ? bottom->items[next + PREFETCH_DISTANCE].event : NULL;
    return bottom->items[next].event;
}

static void free_stack(struct chunk *chunk)
{
    for (struct chunk *next; chunk; chunk = next) {
        next = chunk->next;
        pool_free(chunk, sizeof *chunk);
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
