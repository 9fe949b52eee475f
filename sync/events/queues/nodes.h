/*
 * The nodes of the two linked queues, the calendar queue and the splay tree. They are allocated in
 * slabs and recycled through a free list.
 */
#ifndef SYNC_EVENTS_QUEUES_NODES_H
#define SYNC_EVENTS_QUEUES_NODES_H

#include "sync/events/queues/heap.h"

#include <stdlib.h>

enum { NODES_PER_SLAB = 1024 };

struct queue_node {
    struct entry entry;
    struct queue_node *links[2];
};

struct node_pool {
    struct queue_node *spare;
    LIST(struct queue_node *) slabs;
};

static inline void node_free(struct node_pool *pool, struct queue_node *node)
{
    node->links[0] = pool->spare;
    pool->spare = node;
}

static inline struct queue_node *node_alloc(struct node_pool *pool, struct event *event,
                                            struct transport *transport)
{
    struct queue_node *node = pool->spare;
    if (node) {
        pool->spare = node->links[0];
    } else {
        node = transport_calloc(transport, NODES_PER_SLAB, sizeof *node);
        LIST_PUSH(transport, &pool->slabs, node);
        for (int i = 1; i < NODES_PER_SLAB; i++)
            node_free(pool, &node[i]);
    }
    *node = (struct queue_node){entry_of(event), {NULL, NULL}};
    return node;
}

static inline void node_pool_destroy(struct node_pool *pool)
{
    for (size_t i = 0; i < pool->slabs.count; i++)
        free(pool->slabs.items[i]);
    free(pool->slabs.items);
}

#endif
