/*
 * A packet is not copied: it moves to a list of its destination, which is sorted by arrival. In a
 * collective all ranks wait for the last, which combines their data, and then all pay for the
 * stages of a butterfly. Ranks cannot be split into groups.
 */
#include "perf/simulation/network.h"

#include "src/util/memory.h"

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>

enum { HEADER_BYTES = offsetof(struct packet, bytes) - offsetof(struct packet, channel) };

struct arrival {
    struct packet *packet;
    double at_s;
};

struct transport {
    int rank;
    double interface_free_s; /* when the last byte that it has sent will have left */
    LIST(struct arrival) arrivals;
    struct processor *awaiting_packet, *in_collective;
    void *contribution;
};

static struct {
    struct network_costs costs;
    struct transport *transports;
    void (*run)(void *context);
    int ranks, in_collective, finished;
    double latest_entry_s;
} network;

const struct network_costs usual_network_costs = {1e-6, 2.25e-6, 1 / 2e9};

static void run_rank(void *context)
{
    network.run(context);
    network.finished++;
}

void network_run(int ranks, struct network_costs costs, void (*run)(void *context), void *context)
{
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0); /* A huge page for each rank would fill the host. */
    mallopt(M_TRIM_THRESHOLD, INT_MAX);    /* Packets come and go in waves. */
    network.costs = costs;
    network.run = run;
    network.ranks = ranks;
    network.transports = allocate((size_t)ranks, sizeof *network.transports);
    struct processor *processors = allocate((size_t)ranks, sizeof *processors);
    for (int rank = 0; rank < ranks; rank++) {
        network.transports[rank].rank = rank;
        processors[rank] = (struct processor){rank, 0, 1, run_rank, .context = context};
        processor_start(&processors[rank]);
    }
    processors_run();
    free(processors);
    if (network.finished < ranks)
        transport_abort(network.transports, "the ranks wait for each other for ever");
}

struct transport *network_transport(int rank)
{
    return &network.transports[rank];
}

_Noreturn void transport_abort(struct transport *transport, const char *why)
{
    fprintf(stderr, "simulator: rank %d: %s\n", transport->rank, why);
    exit(ERROR_SYSTEM);
}

struct transport *transport_split(struct transport *whole, int group)
{
    (void)group;
    transport_abort(whole, "groups of ranks cannot be simulated; give --groups 1");
}

struct transport *transport_self(struct transport *whole)
{
    transport_abort(whole, "only a lattice scene or a volume can be simulated");
}

void transport_close(struct transport *transport)
{
    free(transport->arrivals.items);
}

bool transport_is_simulated(void)
{
    return true;
}

int transport_rank(const struct transport *transport)
{
    return transport->rank;
}

int transport_ranks(const struct transport *transport)
{
    (void)transport;
    return network.ranks;
}

int transport_ranks_on_node(const struct transport *transport)
{
    (void)transport;
    return 1;
}

struct packet *transport_large_packet(struct transport *transport, enum channel channel, int peer,
                                      size_t bytes)
{
    const size_t capacity = bytes > PACKET_CAPACITY ? bytes : PACKET_CAPACITY;
    struct packet *packet = transport_check_alloc(transport, malloc(sizeof *packet + capacity));
    *packet = (struct packet){.peer = peer, .capacity = capacity, .channel = channel};
    return packet;
}

void transport_recycle(struct transport *transport, struct packet *packet)
{
    (void)transport;
    free(packet);
}

void transport_send(struct transport *transport, struct packet *packet)
{
    processor_spend(ACTIVITY_COMMUNICATION, network.costs.overhead_s);
    transport->interface_free_s = fmax(transport->interface_free_s, processor_running()->now_s) +
                                  network.costs.byte_s * (double)(HEADER_BYTES + packet->used);
    const struct arrival arrival = {packet, transport->interface_free_s + network.costs.latency_s};
    struct transport *to = network_transport(packet->peer);
    packet->peer = transport->rank;
    LIST_ADD(&to->arrivals, arrival);
    struct arrival *place = &to->arrivals.items[to->arrivals.count - 1];
    for (; place > to->arrivals.items && place[-1].at_s > arrival.at_s; place--)
        place[0] = place[-1];
    *place = arrival;
    if (to->awaiting_packet)
        processor_wake(to->awaiting_packet, arrival.at_s);
}

static struct arrival *find_arrival(struct transport *transport, enum channel channel, int peer)
{
    processor_let_others_catch_up(network.costs.overhead_s + network.costs.latency_s);
    FOR_EACH (struct arrival, arrival, &transport->arrivals)
        if (arrival->at_s <= processor_running()->now_s && arrival->packet->channel == channel &&
            (peer == ANY_RANK || arrival->packet->peer == peer))
            return arrival;
    return NULL;
}

struct packet *transport_receive(struct transport *transport, enum channel channel, int peer)
{
    struct arrival *arrival = find_arrival(transport, channel, peer);
    if (!arrival)
        return NULL;
    struct packet *packet = arrival->packet;
    const struct arrival *last = &transport->arrivals.items[--transport->arrivals.count];
    memmove(arrival, arrival + 1, (size_t)(last - arrival) * sizeof *arrival);
    processor_spend(ACTIVITY_COMMUNICATION, network.costs.overhead_s);
    return packet;
}

bool transport_has_packet(struct transport *transport, enum channel channel)
{
    return find_arrival(transport, channel, ANY_RANK) != NULL;
}

void network_await_packet(void)
{
    struct processor *processor = processor_running();
    struct transport *transport = network_transport(processor->rank);
    double next_s = INFINITY;
    FOR_EACH (const struct arrival, arrival, &transport->arrivals)
        next_s = arrival->at_s > processor->now_s ? fmin(next_s, arrival->at_s) : next_s;
    transport->awaiting_packet = processor;
    processor_sleep(next_s);
    transport->awaiting_packet = NULL;
}

/* Combines the ranks' contributions, of `bytes` each, and leaves the result in all of them. */
typedef void combination(size_t bytes);

static void meet(struct transport *transport, void *contribution, size_t bytes,
                 combination *combine)
{
    transport->contribution = contribution;
    transport->in_collective = processor_running();
    processor_running()->idle_polls = 0;
    network.latest_entry_s = fmax(network.latest_entry_s, processor_running()->now_s);
    if (++network.in_collective == network.ranks) {
        combine(bytes);
        const struct network_costs *costs = &network.costs;
        const double stage_s =
            2 * costs->overhead_s + costs->latency_s + costs->byte_s * (double)bytes;
        for (int rank = 0; rank < network.ranks; rank++)
            processor_wake(network.transports[rank].in_collective,
                           network.latest_entry_s + ceil(log2(network.ranks)) * stage_s);
        network.in_collective = 0;
    }
    processor_sleep(INFINITY);
}

static void copy_first(size_t bytes)
{
    for (int rank = 1; bytes > 0 && rank < network.ranks; rank++)
        memcpy(network.transports[rank].contribution, network.transports->contribution, bytes);
}

static void add(size_t bytes)
{
    uint64_t *sums = network.transports->contribution;
    for (int rank = 1; rank < network.ranks; rank++)
        for (size_t i = 0; i < bytes / sizeof *sums; i++)
            sums[i] += ((const uint64_t *)network.transports[rank].contribution)[i];
    copy_first(bytes);
}

static void find_maximum(size_t bytes)
{
    double *maximum = network.transports->contribution;
    for (int rank = 1; rank < network.ranks; rank++)
        *maximum = fmax(*maximum, *(const double *)network.transports[rank].contribution);
    copy_first(bytes);
}

void transport_barrier(struct transport *transport)
{
    meet(transport, NULL, 0, copy_first);
}

void transport_sum(struct transport *transport, uint64_t *values, int count)
{
    meet(transport, values, (size_t)count * sizeof *values, add);
}

double transport_max(struct transport *transport, double value)
{
    meet(transport, &value, sizeof value, find_maximum);
    return value;
}

void transport_broadcast(struct transport *transport, void *bytes, int count)
{
    meet(transport, bytes, (size_t)count, copy_first);
}

/* An error ends the whole simulation, so the ranks only pay for finding that there is none. */
bool transport_agree(struct transport *transport, struct error *error)
{
    if (error->kind)
        transport_abort(transport, error->message);
    transport_barrier(transport);
    return true;
}

struct gathered {
    const void *items;
    size_t count;
    void (*consume)(void *context, const void *items, size_t count);
    void *context;
};

static void consume_all(size_t bytes)
{
    (void)bytes;
    const struct gathered *root = network.transports->contribution;
    for (int rank = 0; rank < network.ranks; rank++) {
        const struct gathered *part = network.transports[rank].contribution;
        root->consume(root->context, part->items, part->count);
    }
}

/* Nothing is gathered while a run is timed, so their bytes are not counted. */
void transport_gather(struct transport *transport, const void *items, size_t count,
                      size_t item_bytes,
                      void (*consume)(void *context, const void *items, size_t count),
                      void *context)
{
    (void)item_bytes;
    meet(transport, &(struct gathered){items, count, consume, context}, 0, consume_all);
}
