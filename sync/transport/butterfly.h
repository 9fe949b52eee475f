/*
 * A non-blocking reduction over all ranks, in the butterfly pattern of Perumalla (2007),
 * "Asynchronous Distributed Reductions". It uses point-to-point packets, since MPI-2 has no
 * non-blocking collectives.
 */
#ifndef SYNC_TRANSPORT_BUTTERFLY_H
#define SYNC_TRANSPORT_BUTTERFLY_H

#include "sync/transport/transport.h"

/*
 * The reduction takes the minimum of `time`, the sums of the next four, and the maxima of the rest.
 */
struct tally {
    double time;
    int64_t count, load, processed, undone;
    int64_t mark, heaviest_load;
};

/*
 * Only one thread may use it at a time. Set the first three fields once, and `tally` for each
 * start.
 */
struct butterfly {
    struct transport *transport;
    enum channel channel; /* a channel that nothing else uses */
    bool invites; /* one rank that starts makes butterfly_is_invited() true for more, up to all */
    struct tally tally;
    int bit; /* the current stage's bit; 0 while waiting for a rank beyond the power of two */
};

void butterfly_start(struct butterfly *butterfly);

/* Returns whether a partner has started the next reduction. Call it only between two. */
bool butterfly_is_invited(const struct butterfly *butterfly);

/* Advances the reduction, and returns true when `tally` is the result. Poll no more after that. */
bool butterfly_poll(struct butterfly *butterfly);

#endif
