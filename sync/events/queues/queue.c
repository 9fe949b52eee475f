/* Creating and freeing a queue. This is the only place that knows all four implementations. */
#include "sync/events/queues/queue.h"

#include <stdlib.h>

const char *const queue_names[] = {"ladder", "heap", "calendar", "splay", NULL};

struct queue queue_make(enum queue_kind kind, struct transport *transport, struct pool *pool)
{
    static const struct queue_methods *const kinds[] = {&ladder_methods, &heap_methods,
                                                        &calendar_methods, &splay_methods};
    void *self = transport_calloc(transport, 1, kinds[kind]->bytes);
    return (struct queue){kinds[kind], transport, pool, .self = self};
}

void queue_free(struct queue *queue)
{
    if (queue->self)
        queue->methods->free(queue);
    free(queue->self);
}
