/* The nodes of the linked queues, with a free list. */
#ifndef SYNC_EVENTS_QUEUES_NODES_H
#define SYNC_EVENTS_QUEUES_NODES_H

#include "sync/events/queues/heap.h"

#include <stdlib.h>

enum { NODES_A_SLAB = 1024 };

struct queue_node {
    struct entry entry;
    struct queue_node *links[2];
};

struct node_store {
    struct queue_node *spare;
    LIST(struct queue_node *) slabs;
};

static inline void node_give(struct node_store *store, struct queue_node *node)
{
    node->links[0] = store->spare;
    store->spare = node;
}

static inline struct queue_node *node_take(struct node_store *store, struct event *event,
                                           struct transport *transport)
{
    struct queue_node *node = store->spare;
    if (node) {
        store->spare = node->links[0];
    } else {
        node = transport_check_alloc(transport, calloc(NODES_A_SLAB, sizeof *node));
        LIST_PUSH(transport, &store->slabs, node);
        for (int i = 1; i < NODES_A_SLAB; i++)
            node_give(store, &node[i]);
    }
    *node = (struct queue_node){entry_of(event), {NULL, NULL}};
    return node;
}

static inline void node_store_free(struct node_store *store)
{
    for (size_t i = 0; i < store->slabs.count; i++)
        free(store->slabs.items[i]);
    free(store->slabs.items);
}

#endif
