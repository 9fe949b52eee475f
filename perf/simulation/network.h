/*
 * A simulated network, which implements sync/transport/transport.h in place of MPI. It follows the
 * LogGP model of Alexandrov, Ionescu, Schauser and Scheiman (1995), and has no contention.
 */
#ifndef PERF_SIMULATION_NETWORK_H
#define PERF_SIMULATION_NETWORK_H

#include "perf/simulation/processors.h"
#include "sync/transport/transport.h"

struct network_costs {
    double latency_s;  /* L: from the last byte's leaving to its arrival */
    double overhead_s; /* o: the processor's time for each send, and for each receive */
    double byte_s;     /* G: a rank's interface sends one byte at a time, beside the processor */
};

extern const struct network_costs usual_network_costs;

/* Runs a function on each of so many ranks, and exits if they wait for each other for ever. */
void network_run(int ranks, struct network_costs costs, void (*run)(void *context), void *context);

struct transport *network_transport(int rank);

/* Suspends the running processor, the only one of its rank, until its next packet arrives. */
void network_await_packet(void);

#endif
