/*
 * The topology of the wireless model: the nodes, their radios, and the receivers in range of each.
 * Path loss comes from a power law of distance, or from the link matrix of an ebbwave run.
 */
#include "wireless.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double light_m_s = 299792458, pi = 3.14159265358979;

struct network network;

/* These tables stay open, since the nodes' names point into them. */
static struct ebb_table *sites, *matrix;
static double *losses_db; /* [from][to], from the matrix */

void *zeros(size_t count, size_t item_bytes)
{
    void *memory = calloc(count + 1, item_bytes);
    if (!memory) {
        fputs("wireless: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

char *numbered(const char *prefix, uint32_t index)
{
    char *name = zeros(24, 1);
    snprintf(name, 24, "%s%u", prefix, index + 1);
    return name;
}

/* This is Knuth's linear congruential generator. */
double network_draw(void)
{
    network.draws = network.draws * 6364136223846793005U + 1442695040888963407U;
    return (double)(network.draws >> 11) * 0x1p-53;
}

uint32_t network_find(const char *name)
{
    for (uint32_t i = 0; i < network.node_count; i++)
        if (strcmp(network.nodes[i].name, name) == 0)
            return i;
    return NONE;
}

/* With several channels, every fifth node is a gateway between two. */
static void scatter_nodes(void)
{
    const double side_m = parameters.range_m *
                          sqrt(pi * parameters.nodes / parameters.neighbours / parameters.channels);
    for (uint32_t i = 0; i < parameters.nodes; i++) {
        struct node *node = &network.nodes[network.node_count++];
        node->name = numbered("n", i);
        node->x_m = side_m * network_draw();
        node->y_m = side_m * network_draw();
        for (int radio = 0; radio < (i % 5 ? 1 : 2); radio++)
            node->channels |= 1U << (int)(parameters.channels * network_draw());
    }
}

/* Turns a list such as "1 3" into a mask. An empty list means channel 1. */
static uint32_t read_channels(size_t row, const char *text)
{
    uint32_t channels = *text ? 0 : 1;
    for (char *end; *text; text = end + strspn(end, " ,;+")) {
        const long channel = strtol(text, &end, 10);
        if (channel < 1 || channel > MAX_CHANNELS) {
            ebb_table_refuse(sites, row, "channels must be numbers from 1 to %d, not '%.40s'",
                             MAX_CHANNELS, text);
            break;
        }
        channels |= 1U << (channel - 1);
    }
    return channels;
}

/* Returns a new node, or NULL once the table has an error. */
static struct node *add_node(struct ebb_table *table, size_t row, const char *name)
{
    if (!*name || network_find(name) != NONE)
        ebb_table_refuse(table, row, "each node needs a name of its own, and '%.60s' is not", name);
    if (network.node_count == MAX_NODES)
        ebb_table_refuse(table, row, "there are more than %d nodes", MAX_NODES);
    if (ebb_table_error(table))
        return NULL;
    network.nodes[network.node_count] = (struct node){.name = name, .channels = 1};
    return &network.nodes[network.node_count++];
}

/* Reads the sites. With a link matrix, they only add positions and channels to its nodes. */
static const char *read_sites(void)
{
    sites = ebb_table_open(parameters.sites, (const char *const[]){"name", "channels", NULL});
    const int name = ebb_table_column(sites, "name", true),
              channels = ebb_table_column(sites, "channels", false);
    const int x = ebb_table_column(sites, "x", !matrix), y = ebb_table_column(sites, "y", !matrix);
    for (size_t row = 0; row < ebb_table_rows(sites) && !ebb_table_error(sites); row++) {
        const char *text = ebb_table_text(sites, row, name);
        struct node *node = !matrix                      ? add_node(sites, row, text)
                            : network_find(text) != NONE ? &network.nodes[network_find(text)]
                                                         : NULL;
        if (!node) {
            ebb_table_refuse(sites, row, "the link matrix has no site '%.60s'", text);
            break;
        }
        node->x_m = ebb_table_number(sites, row, x, -1e8, 1e8, x < 0 ? 0 : NAN);
        node->y_m = ebb_table_number(sites, row, y, -1e8, 1e8, y < 0 ? 0 : NAN);
        node->channels = read_channels(row, ebb_table_text(sites, row, channels));
    }
    return ebb_table_error(sites);
}

/* Reads the link matrix, whose columns have the order of its rows. An empty cell means no link. */
static const char *read_matrix(void)
{
    matrix = ebb_table_open(parameters.matrix, (const char *const[]){"site", NULL});
    const int site = ebb_table_column(matrix, "site", true);
    const size_t count = ebb_table_rows(matrix);
    for (size_t row = 0; row < count && add_node(matrix, row, ebb_table_text(matrix, row, site));
         row++)
        if (ebb_table_column(matrix, network.nodes[row].name, true) > site + 1 + (int)row)
            ebb_table_refuse(matrix, row, "the columns must have the order of the rows");
    if (ebb_table_error(matrix))
        return ebb_table_error(matrix);
    losses_db = zeros(count * count, sizeof *losses_db);
    for (size_t from = 0; from < count; from++)
        for (size_t to = 0; to < count; to++)
            losses_db[from * count + to] =
                ebb_table_number(matrix, from, site + 1 + (int)to, -50, 1000, INFINITY);
    return ebb_table_error(matrix);
}

static double distance_m(uint32_t from, uint32_t to)
{
    const double dx = network.nodes[to].x_m - network.nodes[from].x_m,
                 dy = network.nodes[to].y_m - network.nodes[from].y_m;
    return sqrt(dx * dx + dy * dy);
}

static double received_dbm(uint32_t from, uint32_t to)
{
    if (losses_db)
        return parameters.power_dbm - losses_db[(size_t)from * network.node_count + to];
    return parameters.sensitivity_dbm +
           10 * parameters.exponent * log10(parameters.range_m / fmax(distance_m(from, to), 1));
}

static void find_receivers(struct radio *radio, struct receiver *scratch)
{
    const double reach_m =
        losses_db ? INFINITY
                  : parameters.range_m * pow(10, parameters.sense_db / (10 * parameters.exponent));
    const uint32_t bit = 1U << radio->channel;
    for (uint32_t to = 0; to < network.node_count; to++) {
        const struct node *node = &network.nodes[to];
        if (to == radio->node || !(node->channels & bit) || distance_m(radio->node, to) > reach_m)
            continue;
        const double dbm = received_dbm(radio->node, to);
        if (dbm >= parameters.sensitivity_dbm - parameters.sense_db)
            scratch[radio->receiver_count++] = (struct receiver){
                node->first_radio + (uint32_t)__builtin_popcount(node->channels & (bit - 1)),
                fmin(dbm, received_dbm(to, radio->node)) >= parameters.sensitivity_dbm,
                pow(10, dbm / 10), distance_m(radio->node, to) / light_m_s, INFINITY};
    }
    radio->receivers = memcpy(zeros(radio->receiver_count, sizeof *scratch), scratch,
                              radio->receiver_count * sizeof *scratch);
}

static void add_radios(void)
{
    for (struct node *node = network.nodes; node < network.nodes + network.node_count; node++) {
        node->first_radio = network.radio_count;
        network.radio_count += (uint32_t)__builtin_popcount(node->channels);
    }
    struct radio *radio = network.radios = zeros(network.radio_count, sizeof *network.radios);
    struct receiver *scratch = zeros(network.node_count, sizeof *scratch);
    for (uint32_t node = 0; node < network.node_count; node++) {
        for (uint32_t rest = network.nodes[node].channels; rest; rest &= rest - 1, radio++) {
            *radio = (struct radio){.node = node, .channel = (uint32_t)__builtin_ctz(rest)};
            find_receivers(radio, scratch);
        }
    }
    free(scratch);
}

const char *network_build(void)
{
    network.nodes = zeros(MAX_NODES, sizeof *network.nodes);
    network.draws = (uint64_t)parameters.layout;
    const char *error = parameters.matrix ? read_matrix() : NULL;
    if (!error && parameters.sites)
        error = read_sites();
    if (error)
        return error;
    if (!parameters.matrix && !parameters.sites)
        scatter_nodes();
    add_radios();
    return network.node_count < 2 ? "a network needs at least two nodes" : NULL;
}
