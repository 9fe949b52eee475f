/*
 * A simulated node. The linker redirects the product's calls of the clock, of OpenMP and of the
 * scheduler to node.c, so the product needs no change to be simulated. Work is counted, not timed.
 */
#ifndef PERF_SIMULATION_NODE_H
#define PERF_SIMULATION_NODE_H

#include "numa/team.h"
#include "perf/simulation/processors.h"

struct node_model {
    double update_s;        /* the time of one cell update, forward or backward */
    double visit_s;         /* what a thread of several pays to try a patch, with or without work */
    bool starts_with_noise; /* every cell starts at a random value, so all boundaries are busy */

    /* A GVT trial takes a few polls that send nothing, so a rank sleeps only after this many. */
    int polls_before_sleep;
};

void node_configure(struct node_model wanted);

struct team *node_create_team(int threads);

/* Returns the time that all threads of all ranks have spent in an activity while stepping. */
double node_spent_s(enum activity activity);

#endif
