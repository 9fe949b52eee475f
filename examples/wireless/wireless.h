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
    const char *sites, *matrix, *traffic; /* files; may be NULL */
    double nodes, neighbours, channels, flows, hops, layout;
    double interval_s, bytes;
    double range_m, exponent, power_dbm, sensitivity_dbm, sense_db, capture_db;
    double bit_rate, turnaround_s, slot_s, listening_s, processing_s;
    double least_exponent, most_exponent, backoffs, retries, buffer;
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

struct hearer {
    uint32_t radio;
    bool is_usable; /* each of the two decodes the other */
    double milliwatts, flight_s;
    double reaction_s; /* the shortest frame that is addressed to it, or infinity */
};

struct radio {
    uint32_t node, channel;
    struct hearer *hearers;
    uint32_t hearer_count;
    double frames_a_second; /* that its flows make it send; 0 for one that only listens */
    uint32_t relays;        /* a bit for each radio of its node that it hands packets to */
};

struct hop {
    uint32_t from, to; /* radios */
};

struct flow {
    const char *name;
    uint32_t source, destination;      /* nodes */
    double interval_s, start_s, bytes; /* a start below 0 is a random one */
    struct hop *hops;
    uint32_t hop_count;
};

/* It stays as it is during the run, and lasts as long as the program. */
struct network {
    struct node *nodes;
    struct radio *radios;
    struct flow *flows;
    uint32_t node_count, radio_count, flow_count;
    uint64_t draws; /* for a random layout */
};

extern struct network network;

/* Both return NULL, or what is wrong. */
const char *network_build(void);
const char *flows_build(void);

void *zeros(size_t count, size_t item_bytes);
double network_draw(void);               /* from 0 to below 1 */
uint32_t network_find(const char *name); /* a node, or NONE */
char *numbered(const char *prefix, uint32_t index);

static inline double airtime_s(double bytes)
{
    return 8 * bytes / parameters.bit_rate;
}

/* Of each flow. */
enum tally { SENT, DELIVERED, DELAY_NS, COLLISIONS, BUFFER_FULL, CHANNEL_BUSY, NO_ANSWER, TALLIES };

/* Fills in the processes and their handlers. */
void access_configure(struct ebb_model *model);

void report(struct ebb_report *files, const int64_t *tallies);

#endif
