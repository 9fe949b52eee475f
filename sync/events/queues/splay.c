/*
 * A top-down splay tree (Sleator and Tarjan, 1985) as a priority queue. Only insertion and removal
 * of the minimum are needed, so each does its own restructuring on the way down.
 */
#include "sync/events/queues/nodes.h"

enum { LEFT, RIGHT };

struct splay {
    struct queue_node *root;
    struct node_pool nodes;
};

/* Splits the tree along the path to the new node, which becomes the root over the two halves. */
static void push(struct queue *queue, struct event *event)
{
    struct splay *tree = queue->self;
    struct queue_node *added = node_alloc(&tree->nodes, event, queue->transport);
    struct queue_node **hooks[2] = {&added->links[LEFT], &added->links[RIGHT]};
    for (struct queue_node *node = tree->root; node;) {
        const int side = !entry_precedes(&added->entry, &node->entry);
        struct queue_node *child = node->links[side];
        if (child && side == !entry_precedes(&added->entry, &child->entry)) {
            node->links[side] = child->links[!side];
            child->links[!side] = node;
            node = child;
        }
        *hooks[!side] = node;
        hooks[!side] = &node->links[side];
        node = node->links[side];
    }
    *hooks[LEFT] = *hooks[RIGHT] = NULL;
    tree->root = added;
}

/* Rotates every other node on the leftmost path, which halves its length. */
static struct event *pop(struct queue *queue)
{
    struct splay *tree = queue->self;
    struct queue_node **hook = &tree->root, *node;
    while ((node = *hook)->links[LEFT]) {
        struct queue_node *child = node->links[LEFT];
        if (child->links[LEFT]) {
            node->links[LEFT] = child->links[RIGHT];
            child->links[RIGHT] = node;
            node = *hook = child;
        }
        hook = &node->links[LEFT];
    }
    *hook = node->links[RIGHT];
    node_free(&tree->nodes, node);
    return node->entry.event;
}

static void release(struct queue *queue)
{
    node_pool_destroy(&((struct splay *)queue->self)->nodes);
}

const struct queue_methods splay_methods = {sizeof(struct splay), push, pop, release};
