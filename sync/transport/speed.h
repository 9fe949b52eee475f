/* Measures how fast packets travel between the ranks, including any injected delay. */
#ifndef SYNC_TRANSPORT_SPEED_H
#define SYNC_TRANSPORT_SPEED_H

#include "sync/transport/transport.h"

/* These are means over the ranks, so all have the same. */
struct transport_speed {
    double latency_s; /* the time for which a small packet is on its way */
    double packet_s;  /* what the sender's and the receiver's processors spend on one */
    double byte_s;
    double threads; /* of a rank, by which its own work goes faster */
};

/* The call is collective, needs two ranks or more, and takes up to about twenty latencies. */
struct transport_speed transport_measure_speed(struct transport *transport, int threads);

#endif
