/*
 * Spatial models, after Deelman and Szymanski: a lattice of nodes, and objects that move between
 * them. Each node is a process of ebbwave.h, with its own history and random stream. The library
 * saves what a handler may change, so a model needs no reverse handler. docs/lattices.md is the
 * guide.
 */
#ifndef EBBWAVE_LATTICE_H
#define EBBWAVE_LATTICE_H

#include "ebbwave.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add fields, so set them by name. Any handler may be left out. */
struct ebb_lattice {
    uint32_t columns, rows;
    bool wraps; /* the edges join, as on a torus */

    size_t node_bytes, object_bytes; /* the sizes of their states, which hold no pointers */
    uint32_t room;                   /* the most objects at one node: 1 to 64 */

    /* These count the kinds of event. An object has at most one of each kind pending. */
    uint32_t node_events, object_events;
    double least_move; /* the minimum time of a move, which is the lookahead */

    void (*init)(struct ebb_process *node, void *state);
    void (*node_event)(struct ebb_process *node, void *state, uint32_t kind);
    void (*object_event)(struct ebb_process *node, void *state, void *object, uint32_t kind);
    void (*move_in)(struct ebb_process *node, void *state, void *object);
    void (*finish)(struct ebb_process *node, void *state);
};

/*
 * Fills in a model's processes and handlers. Call it in configure(), or before ebb_main(). The
 * lattice must outlast the run. Returns NULL, or an error message.
 */
const char *ebb_lattice_apply(struct ebb_model *model, const struct ebb_lattice *lattice);

/* A node's number is its column times the rows, plus its row. */
uint32_t ebb_node_column(const struct ebb_process *node);
uint32_t ebb_node_row(const struct ebb_process *node);

/* Schedules a call of node_event() on this node. */
void ebb_node_schedule(struct ebb_process *node, uint32_t kind, double delay);

/* An object's address is valid until the handler returns, or moves or removes it. */

/* Returns a new zeroed object, or NULL if the node is full. */
void *ebb_object_add(struct ebb_process *node);
void ebb_object_remove(struct ebb_process *node, void *object);

/* Iterates over the node's objects. NULL gives the first, and the last gives NULL. */
void *ebb_object_next(struct ebb_process *node, const void *object);

/*
 * Schedules an object's event, replacing any pending one of that kind. A delay of INFINITY leaves
 * none. ebb_object_awaits() says whether one is pending.
 */
void ebb_object_schedule(struct ebb_process *node, void *object, uint32_t kind, double delay);
bool ebb_object_awaits(struct ebb_process *node, const void *object, uint32_t kind);

/*
 * The object moves out now, and after `delay` moves in so many columns and rows away, with its
 * pending events. Those that fell due on the way happen then. A node with no room sends it back
 * the same way. Returns false, and does nothing, if the place is off the lattice.
 */
bool ebb_object_move(struct ebb_process *node, void *object, int columns, int rows, double delay);

/*
 * In finish(), returns the number of objects that have left this node and not yet arrived. If the
 * run was stopped early, those that would have arrived before its end count at their destinations.
 */
uint64_t ebb_objects_under_way(const struct ebb_process *node);

#ifdef __cplusplus
}
#endif

#endif
