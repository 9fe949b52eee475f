/*
 * Spatial models, after Deelman and Szymanski: a lattice of nodes, and objects that move between
 * them. Each node is a process of ebbwave.h, with its own past and random stream. The library saves
 * what a handler may change, so a model needs no reverse handler. docs/lattices.md is the guide.
 */
#ifndef EBBWAVE_LATTICE_H
#define EBBWAVE_LATTICE_H

#include "ebbwave.h"

/* Later releases may add fields, so set them by name. Any handler may be left out. */
struct ebb_lattice {
    uint32_t columns, rows;
    bool wraps; /* at the edges, as a torus */

    size_t node_bytes, object_bytes; /* of their states, which hold no pointers */
    uint32_t room;                   /* for objects at one node: 1 to 64 */
    uint32_t node_events,
        object_events; /* kinds of event. An object has at most one of each pending. */
    double least_move; /* of the time that a move takes: the lookahead */

    void (*init)(struct ebb_process *node, void *state);
    void (*node_event)(struct ebb_process *node, void *state, uint32_t kind);
    void (*object_event)(struct ebb_process *node, void *state, void *object, uint32_t kind);
    void (*move_in)(struct ebb_process *node, void *state, void *object);
    void (*finish)(struct ebb_process *node, void *state);
};

/*
 * For a model's configure(), or before ebb_main(): fills in its processes and handlers. The lattice
 * must outlast the run. Returns NULL, or what is wrong with it.
 */
const char *ebb_lattice_apply(struct ebb_model *model, const struct ebb_lattice *lattice);

/* A node's number is its column times the rows, plus its row. */
uint32_t ebb_node_column(const struct ebb_process *node);
uint32_t ebb_node_row(const struct ebb_process *node);

void ebb_node_schedule(struct ebb_process *node, uint32_t kind, double delay);

/* An object's address holds until the handler returns, or moves or removes it. */

/* A new one of zeros, or NULL if the node has no room. */
void *ebb_object_add(struct ebb_process *node);
void ebb_object_remove(struct ebb_process *node, void *object);

/* Goes through the node's objects: from NULL to the first, and from the last to NULL. */
void *ebb_object_next(struct ebb_process *node, const void *object);

/* Replaces any pending event of that kind. A delay of INFINITY leaves none. */
void ebb_object_schedule(struct ebb_process *node, void *object, uint32_t kind, double delay);
bool ebb_object_awaits(struct ebb_process *node, const void *object, uint32_t kind);

/*
 * The object moves out now, and after `delay` moves in so many columns and rows away, with its
 * pending events. Those that fell due on the way happen then. A node with no room sends it back
 * the same way. Returns false, and does nothing, if the place is off the lattice.
 */
bool ebb_object_move(struct ebb_process *node, void *object, int columns, int rows, double delay);

/* For finish(): how many have left this node, and are still on their way. */
uint64_t ebb_objects_under_way(const struct ebb_process *node);

#endif
