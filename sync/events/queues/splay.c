/* A splay tree (Sleator and Tarjan, 1985), splayed from the top down. */
#include "sync/events/queues/nodes.h"

enum { LEFT, RIGHT };

struct splay {
    struct queue_node *root;
    struct node_store nodes;
};

/* Splits the tree along the way to the new node, which becomes the root over the two halves. */
static void push(struct queue *queue, struct event *event)
{
    struct splay *tree = queue->self;
    struct queue_node *added = node_take(&tree->nodes, event, queue->transport);
    struct queue_node **hooks[2] = {&added->links[LEFT], &added->links[RIGHT]};
    for (struct queue_node *node = tree->root; node;) {
        const int way = !entry_precedes(&added->entry, &node->entry);
        struct queue_node *child = node->links[way];
        if (child && way == !entry_precedes(&added->entry, &child->entry)) {
            node->links[way] = child->links[!way];
            child->links[!way] = node;
            node = child;
        }
        *hooks[!way] = node;
        hooks[!way] = &node->links[way];
        node = node->links[way];
    }
    *hooks[LEFT] = *hooks[RIGHT] = NULL;
    tree->root = added;
}

/* Rotates every other node on the way down, which halves that way. */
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
    node_give(&tree->nodes, node);
    return node->entry.event;
}

static void release(struct queue *queue)
{
    node_store_free(&((struct splay *)queue->self)->nodes);
}

const struct queue_methods splay_methods = {sizeof(struct splay), push, pop, release};
