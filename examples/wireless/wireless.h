/*
 * An ad hoc network, after Thoppian et al. (2006): flows at a constant bit rate, on fixed routes,
 * over radios that share channels by carrier sense. A node has a radio for each of its channels.
 * The processes are the radios, and after them the flows' sources. Time is in seconds.
 * docs/wireless.md describes the model.
 */
#ifndef EXAMPLES_WIRELESS_WIRELESS_H
#define EXAMPLES_WIRELESS_WIRELESS_H

#include <ebbwave_files.h>

struct parameters {
    const char *sites, *matrix, *traffic; /* paths of files, or NULL */
    double nodes, neighbours, channels, flows, hops, layout;
    double interval_s, bytes;
    double range_m, exponent, power_dbm, sensitivity_dbm, sense_db, capture_db;
    double bit_rate, turnaround_s, slot_s, listening_s, processing_s;
    double min_exponent, max_exponent, backoffs, retries, buffer;
};

extern struct parameters parameters;

enum { MAX_NODES = 20000, MAX_CHANNELS = 32, MAX_BUFFER = 16, OVERHEAD_BYTES = 17, ACK_BYTES = 11 };

#define NONE UINT32_MAX

struct node {
    const char *name;
    double x_m, y_m;
    uint32_t channels;    /* bit c - 1 for channel c */
    uint32_t first_radio; /* the others follow, by channel */
};

/* A receiver is a radio within range of a transmitter. */
struct receiver {
    uint32_t radio;
    bool is_usable; /* each of the two decodes the other */
    double milliwatts, flight_s;
    double reaction_s; /* the airtime of the shortest frame addressed to it, or infinity */
};

struct radio {
    uint32_t node, channel;
    struct receiver *receivers;
    uint32_t receiver_count;
    double frames_per_second; /* what its flows make it send; 0 if it only listens */
    uint32_t relays;          /* a bit for each radio of its node that it hands packets to */
};

struct hop {
    uint32_t from, to; /* radios */
};

struct flow {
    const char *name;
    uint32_t source, destination;      /* nodes */
    double interval_s, start_s, bytes; /* a negative start is drawn at random */
    struct hop *hops;
    uint32_t hop_count;
};

/* The network is constant during the run, and lasts as long as the program. */
struct network {
    struct node *nodes;
    struct radio *radios;
    struct flow *flows;
    uint32_t node_count, radio_count, flow_count;
    uint64_t draws; /* the random state for the layout */
};

extern struct network network;

/* These build the radios and then the flows. Each returns NULL, or an error message. */
const char *network_build(void);
const char *flows_build(void);

/* Allocates zeroed memory, or ends the program. */
void *zeros(size_t count, size_t item_bytes);
double network_draw(void);               /* uniform, from 0 to below 1 */
uint32_t network_find(const char *name); /* returns a node, or NONE */
char *numbered(const char *prefix, uint32_t index);

static inline double airtime_s(double bytes)
{
    return 8 * bytes / parameters.bit_rate;
}

/* Each flow has these tallies. */
enum tally { SENT, DELIVERED, DELAY_NS, COLLISIONS, BUFFER_FULL, CHANNEL_BUSY, NO_ANSWER, TALLIES };

/* Fills in the processes and their handlers. */
void access_configure(struct ebb_model *model);

void report(struct ebb_report *files, const int64_t *tallies);

#endif
