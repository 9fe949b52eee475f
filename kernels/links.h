/*
 * The model as published: equations 1 and 2 of Seal and Perumalla (2009) on six partial voltages a
 * node, in double precision, on a periodic lattice. It is the reference that the two-level form is
 * tested against, and is written to be read beside the paper, not to be fast.
 */
#ifndef KERNELS_LINKS_H
#define KERNELS_LINKS_H

#include "base/grid.h"

/* The arrays hold the nodes in the order of box_index(). */
struct links {
    struct box nodes;
    double *impedance;        /* Z_i, initially 1 */
    double *voltage;          /* V_i */
    double (*partial)[SIDES]; /* x_ij, with j the neighbour on that side */
};

/* Makes a lattice with all voltages zero. Returns false when out of memory. */
bool links_init(struct links *links, const int size[AXES]);
void links_free(struct links *links);

int64_t links_neighbour(const struct links *links, int64_t node, int side);

void links_forward(struct links *links);

/* Undoes links_forward(), if each voltage was the sum of its partial voltages before that step. */
void links_reverse(struct links *links);

#endif
