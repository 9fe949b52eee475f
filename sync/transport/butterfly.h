/*
 * A reduction over all ranks that never waits: the tutorial's butterfly, from point-to-point
 * packets, since MPI-2 has no non-blocking collectives. In stage k a rank trades its value with the
 * rank that differs in bit k. Ranks beyond the largest power of two hand theirs in first, and are
 * told the result last.
 */
#ifndef SYNC_TRANSPORT_BUTTERFLY_H
#define SYNC_TRANSPORT_BUTTERFLY_H

#include "sync/transport/transport.h"

/* Reduced to the least time, the sums of the counts and the loads, and the highest of the rest. */
struct tally {
    double time;
    int64_t count, load;
    int64_t mark, heaviest_load;
};

/* For one thread at a time. Set the first two fields, and `tally` before each start. */
struct butterfly {
    struct transport *transport;
    enum channel channel; /* that nothing else uses */
    struct tally tally;
    int bit; /* of the stage; 0 while a rank beyond the power of two is awaited */
};

void butterfly_start(struct butterfly *butterfly);

/* True, once, when `tally` is the result. */
bool butterfly_poll(struct butterfly *butterfly);

#endif
