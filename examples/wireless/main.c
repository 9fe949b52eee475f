/*
 * The wireless model's entry point: its parameters with their defaults, and the options that set
 * them. The default times are those of IEEE 802.15.4 at 2.4 GHz.
 */
#include "wireless.h"

struct parameters parameters = {
    .nodes = 1000,
    .neighbours = 12,
    .channels = 4,
    .flows = 200,
    .hops = 5,
    .layout = 1,
    .interval_s = 0.25,
    .bytes = 64,
    .range_m = 100,
    .exponent = 3,
    .power_dbm = 20,
    .sensitivity_dbm = -95,
    .sense_db = 9,
    .capture_db = 6,
    .bit_rate = 250e3,
    .turnaround_s = 192e-6,
    .slot_s = 320e-6,
    .listening_s = 128e-6,
    .processing_s = 1e-3,
    .min_exponent = 3,
    .max_exponent = 5,
    .backoffs = 4,
    .retries = 3,
    .buffer = 16,
};

static const struct ebb_option options[] = {
    {"sites", "CSV of nodes: name, x, y, channels", .text = &parameters.sites, .is_path = true},
    {"matrix", "link_matrix.csv of an ebbwave run, in place of a range", .text = &parameters.matrix,
     .is_path = true},
    {"traffic", "CSV of flows: name, source, destination, interval, bytes, start",
     .text = &parameters.traffic, .is_path = true},
    {"nodes", "placed at random, without sites or a matrix", &parameters.nodes, 2, MAX_NODES,
     .is_whole = true},
    {"neighbours", "of such a node, on average", &parameters.neighbours, 0.01, .most = 1000},
    {"channels", "among those nodes", &parameters.channels, 1, MAX_CHANNELS, .is_whole = true},
    {"flows", "drawn at random, without traffic", &parameters.flows, 1, 1e6, .is_whole = true},
    {"hops", "the most that such a flow has", &parameters.hops, 1, 1e6, .is_whole = true},
    {"layout", "the seed of those nodes and flows", &parameters.layout, 0, 1e15, .is_whole = true},
    {"interval", "seconds between a flow's packets", &parameters.interval_s, 1e-6, .most = 1e9},
    {"bytes", "of data in a packet", &parameters.bytes, 1, 1e6, .is_whole = true},
    {"range", "metres, at which a signal has the sensitivity", &parameters.range_m, 1, .most = 1e7},
    {"exponent", "of the loss over distance", &parameters.exponent, 1, .most = 10},
    {"power", "dBm with both antennas' gains, for a matrix", &parameters.power_dbm, -100,
     .most = 100},
    {"sensitivity", "dBm, for a link that routes may use", &parameters.sensitivity_dbm, -200,
     .most = 0},
    {"sense", "dB below that, down to which a signal is heard", &parameters.sense_db, 0,
     .most = 60},
    {"capture", "dB by which a frame must exceed the others", &parameters.capture_db, 0,
     .most = 100},
    {"bit-rate", "a second", &parameters.bit_rate, 1, .most = 1e12},
    {"turnaround", "seconds from listening to sending", &parameters.turnaround_s, 1e-9, .most = 10},
    {"slot", "seconds: the unit of a back-off", &parameters.slot_s, 1e-9, .most = 10},
    {"listening", "seconds, to sense the carrier", &parameters.listening_s, 1e-9, .most = 10},
    {"processing", "seconds for a packet to reach a radio's queue", &parameters.processing_s, 1e-9,
     .most = 10},
    {"least-exponent", "of 2, for the slots of a first back-off", &parameters.min_exponent, 0, 20,
     .is_whole = true},
    {"most-exponent", "the same, for a later one", &parameters.max_exponent, 0, 20,
     .is_whole = true},
    {"backoffs", "on a busy channel, before giving up", &parameters.backoffs, 0, 1000,
     .is_whole = true},
    {"retries", "without an answer, before giving up", &parameters.retries, 0, 1000,
     .is_whole = true},
    {"buffer", "packets in a radio's queue", &parameters.buffer, 1, MAX_BUFFER, .is_whole = true},
    {0},
};

static const char *configure(struct ebb_model *model)
{
    if (parameters.min_exponent > parameters.max_exponent)
        return "least-exponent must not be above most-exponent";
    const char *error = network_build();
    if (!error)
        error = flows_build();
    if (!error)
        access_configure(model);
    return error;
}

int main(int argc, char **argv)
{
    const struct ebb_model model = {
        .about = "An ad hoc wireless network. Time is in seconds. With -o it writes flows.csv and "
                 "its plots.",
        .options = options,
        .configure = configure,
        .end = 20,
        .report = report,
    };
    return ebb_main(&model, argc, argv);
}
