/*
 * The traffic of the wireless model. Flows are read from a table or drawn at random, and each gets
 * a fixed route with the fewest hops. The routes also give each link its rate and reaction time.
 */
#include "wireless.h"

#include <math.h>
#include <stdlib.h>

/* This holds the state of a breadth-first search over the nodes. */
struct search {
    struct hop *last_hops; /* the hop by which each node was reached */
    uint32_t *hop_counts, *order, reached;
};

static void search_from(struct search *search, uint32_t source, double max_hops)
{
    for (uint32_t node = 0; node < network.node_count; node++)
        search->hop_counts[node] = NONE;
    search->hop_counts[source] = 0;
    search->order[0] = source;
    search->reached = 1;
    for (uint32_t next = 0;
         next < search->reached && search->hop_counts[search->order[next]] < max_hops; next++) {
        const uint32_t node = search->order[next];
        for (uint32_t from = network.nodes[node].first_radio;
             from < network.radio_count && network.radios[from].node == node; from++) {
            for (uint32_t i = 0; i < network.radios[from].receiver_count; i++) {
                const struct receiver *receiver = &network.radios[from].receivers[i];
                const uint32_t other = network.radios[receiver->radio].node;
                if (!receiver->is_usable || search->hop_counts[other] != NONE)
                    continue;
                search->hop_counts[other] = search->hop_counts[node] + 1;
                search->last_hops[other] = (struct hop){from, receiver->radio};
                search->order[search->reached++] = other;
            }
        }
    }
}

/* Notes that a route sends frames over a link, for the link's rate and reaction time. */
static void expect_frames(uint32_t from, uint32_t to, double bytes, double interval_s)
{
    struct radio *radio = &network.radios[from];
    radio->frames_per_second += 1 / interval_s;
    for (struct receiver *receiver = radio->receivers;
         receiver < radio->receivers + radio->receiver_count; receiver++)
        if (receiver->radio == to)
            receiver->reaction_s = fmin(receiver->reaction_s, airtime_s(bytes));
}

static void add_flow(struct flow flow, const struct search *search)
{
    flow.hop_count = search->hop_counts[flow.destination];
    flow.hops = zeros(flow.hop_count, sizeof *flow.hops);
    for (uint32_t i = flow.hop_count, node = flow.destination; i-- > 0;) {
        const struct hop hop = flow.hops[i] = search->last_hops[node];
        expect_frames(hop.from, hop.to, flow.bytes + OVERHEAD_BYTES, flow.interval_s);
        expect_frames(hop.to, hop.from, ACK_BYTES, flow.interval_s);
        if (i + 1 < flow.hop_count && flow.hops[i + 1].from != hop.to)
            network.radios[hop.to].relays |=
                1U << (flow.hops[i + 1].from - network.nodes[node].first_radio);
        node = network.radios[hop.from].node;
    }
    network.flows[network.flow_count++] = flow;
}

static const char *draw_flows(struct search *search)
{
    network.flows = zeros((size_t)parameters.flows, sizeof *network.flows);
    for (int failures = 0; network.flow_count < parameters.flows;) {
        const uint32_t source = (uint32_t)(network.node_count * network_draw());
        search_from(search, source, parameters.hops);
        failures = search->reached > 1 ? 0 : failures + 1;
        if (failures == 1000)
            return "no flow has a route: hardly any node is in range of another; raise neighbours, "
                   "range or power";
        if (failures == 0)
            add_flow(
                (struct flow){numbered("f", network.flow_count), source,
                              search->order[1 + (uint32_t)((search->reached - 1) * network_draw())],
                              parameters.interval_s, -1, .bytes = parameters.bytes},
                search);
    }
    return NULL;
}

static uint32_t read_node(struct ebb_table *table, size_t row, const char *column)
{
    const char *name = ebb_table_text(table, row, ebb_table_column(table, column, true));
    const uint32_t node = network_find(name);
    if (node == NONE)
        ebb_table_refuse(table, row, "the %s '%.60s' is no node", column, name);
    return node;
}

/* The table stays open, since the flows' names point into it. */
static const char *read_flows(struct search *search)
{
    static struct ebb_table *table;
    table = ebb_table_open(parameters.traffic,
                           (const char *const[]){"name", "source", "destination", NULL});
    network.flows = zeros(ebb_table_rows(table), sizeof *network.flows);
    for (uint32_t row = 0; row < ebb_table_rows(table); row++) {
        struct flow flow = {.name =
                                ebb_table_text(table, row, ebb_table_column(table, "name", false))};
        flow.source = read_node(table, row, "source");
        flow.destination = read_node(table, row, "destination");
        flow.interval_s = ebb_table_number(table, row, ebb_table_column(table, "interval", false),
                                           1e-6, 1e9, parameters.interval_s);
        flow.start_s =
            ebb_table_number(table, row, ebb_table_column(table, "start", false), 0, 1e9, -1);
        flow.bytes = ebb_table_number(table, row, ebb_table_column(table, "bytes", false), 1, 1e6,
                                      parameters.bytes);
        if (ebb_table_error(table))
            break;
        search_from(search, flow.source, INFINITY);
        if (flow.source == flow.destination || search->hop_counts[flow.destination] == NONE) {
            ebb_table_refuse(table, row,
                             "the flow%s%.60s from '%.60s' to '%.60s' has no route; its source "
                             "reaches %u other node(s)",
                             *flow.name ? " " : "", flow.name, network.nodes[flow.source].name,
                             network.nodes[flow.destination].name, search->reached - 1);
            break;
        }
        flow.name = *flow.name ? flow.name : numbered("f", row);
        add_flow(flow, search);
    }
    if (network.flow_count == 0)
        ebb_table_refuse(table, SIZE_MAX, "there are no flows");
    return ebb_table_error(table);
}

const char *flows_build(void)
{
    const size_t nodes = network.node_count;
    struct search search = {zeros(nodes, sizeof(struct hop)), zeros(nodes, sizeof(uint32_t)),
                            zeros(nodes, sizeof(uint32_t)), 0};
    const char *error = parameters.traffic ? read_flows(&search) : draw_flows(&search);
    free(search.last_hops);
    free(search.hop_counts);
    free(search.order);
    return error;
}
