/*
 * Brown's calendar queue (1988): a ring of days, each a sorted list that holds that day of every
 * year. Events at one time share a list, so many ties take linear time.
 */
#include "sync/events/queues/nodes.h"

#include <math.h>

enum { MIN_DAYS = 16, SAMPLES = 25 };

struct calendar {
    struct queue_node **days;
    size_t day_count, count; /* `day_count` is a power of two */
    double days_per_time;
    uint64_t today; /* no event is on an earlier day */
    struct node_pool nodes;
};

static uint64_t day_of(const struct calendar *calendar, const struct queue_node *node)
{
    return (uint64_t)fmin(node->entry.time * calendar->days_per_time, 0x1p62);
}

static void insert(struct calendar *calendar, struct queue_node *node)
{
    const uint64_t day = day_of(calendar, node);
    struct queue_node **next = &calendar->days[day & (calendar->day_count - 1)];
    while (*next && entry_precedes(&(*next)->entry, &node->entry))
        next = (*next)->links;
    node->links[0] = *next;
    *next = node;
    calendar->today = calendar->count++ == 0 || day < calendar->today ? day : calendar->today;
}

/* Removes the earliest node. After an empty year it jumps to the earliest day that it saw. */
static struct queue_node *remove_first(struct calendar *calendar)
{
    uint64_t earliest = UINT64_MAX;
    for (size_t searched = 0;; searched++, calendar->today++) {
        if (searched == calendar->day_count)
            calendar->today = earliest;
        struct queue_node **list = &calendar->days[calendar->today & (calendar->day_count - 1)],
                          *node = *list;
        const uint64_t day = node ? day_of(calendar, node) : UINT64_MAX;
        if (node && day == calendar->today) {
            *list = node->links[0];
            calendar->count--;
            return node;
        }
        earliest = day < earliest ? day : earliest;
    }
}

/*
 * Sets the length of a day to three times the mean gap among the first events. The events are
 * inserted again latest first, so that each goes to the front of its list.
 */
static void resize(struct queue *queue, size_t day_count)
{
    struct calendar *calendar = queue->self;
    struct queue_node *taken = NULL;
    double first = 0, last = 0;
    size_t sampled = 0;
    while (calendar->count > 0) {
        struct queue_node *node = remove_first(calendar);
        first = taken ? first : node->entry.time;
        if (sampled < SAMPLES) {
            last = node->entry.time;
            sampled++;
        }
        node->links[0] = taken;
        taken = node;
    }
    day_count = day_count < MIN_DAYS ? MIN_DAYS : day_count;
    free(calendar->days);
    calendar->days = transport_calloc(queue->transport, day_count, sizeof(struct queue_node *));
    calendar->day_count = day_count;
    if (last > first)
        calendar->days_per_time = (double)(sampled - 1) / (3 * (last - first));
    else if (calendar->days_per_time == 0)
        calendar->days_per_time = 1;
    for (struct queue_node *next; taken; taken = next) {
        next = taken->links[0];
        insert(calendar, taken);
    }
}

static void push(struct queue *queue, struct event *event)
{
    struct calendar *calendar = queue->self;
    if (calendar->count >= 2 * calendar->day_count)
        resize(queue, 2 * calendar->day_count);
    insert(calendar, node_alloc(&calendar->nodes, event, queue->transport));
}

static struct event *pop(struct queue *queue)
{
    struct calendar *calendar = queue->self;
    struct queue_node *node = remove_first(calendar);
    node_free(&calendar->nodes, node);
    if (calendar->day_count > MIN_DAYS && calendar->count < calendar->day_count / 2)
        resize(queue, calendar->day_count / 2);
    return node->entry.event;
}

static void release(struct queue *queue)
{
    struct calendar *calendar = queue->self;
    node_pool_destroy(&calendar->nodes);
    free(calendar->days);
}

const struct queue_methods calendar_methods = {sizeof(struct calendar), push, pop, release};
