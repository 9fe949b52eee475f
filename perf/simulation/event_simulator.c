/*
 * event_simulator MODEL MODE RANKS [SHARES]
 *
 * Runs PHOLD on simulated ranks of one thread, and prints a rank's memory, work and packets as one
 * line of JSON. The model has a share of 16 by 16 processes for each rank, or SHARES of them. They
 * form a torus, and in all models but `anywhere` they send to their four neighbours only.
 */
#include "base/numbers.h"
#include "perf/simulation/ledger.h"
#include "perf/simulation/network.h"
#include "perf/simulation/node.h"
#include "src/util/memory.h"
#include "sync/events/events.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { SIDE = 16, NEIGHBOURS = 4, MAX_RANKS = 1 << 16 };

/* The models differ in their mapping. From TILES on the torus is about square, and else long. */
enum model_kind { ANYWHERE, BLOCKS, STRIPS, TILES, DEALT, NETWORK };
static const char *const model_names[] = {"anywhere", "blocks",  "strips", "tiles",
                                          "dealt",    "network", NULL};
static const enum mapping_kind mappings[] = {MAPPING_BLOCK, MAPPING_BLOCK, MAPPING_COLUMNS,
                                             MAPPING_USER,  MAPPING_USER,  MAPPING_GROUPS};

static const double lookahead = 1, end = 8, event_s = 1e-6;

/* With null messages, a rank looks at the packets of GVT in only a few of its polls. */
enum { POLLS_BEFORE_SLEEP = 4, NULL_POLLS_BEFORE_SLEEP = 48 };

/* A rank's set-up lasts until its first event, and its run from then until finish(). */
enum stage { SETUP, RUN, STAGES };

struct rank {
    struct team *team;
    enum stage stage;
    struct account accounts[STAGES];
};

static struct {
    enum model_kind kind;
    enum event_mode mode;
    uint32_t width, height;
    struct rank *ranks;
    struct event_results results;
} simulation;

static void enter_stage(enum stage stage)
{
    const int number = processor_running()->rank;
    struct account *account = ledger_account(number);
    for (struct rank *rank = &simulation.ranks[number]; rank->stage < stage; rank->stage++) {
        rank->accounts[rank->stage] = *account;
        *account = (struct account){account->bytes, .peak_bytes = account->bytes};
    }
}

static uint32_t neighbour(uint32_t id, uint32_t direction)
{
    const uint32_t width = simulation.width, height = simulation.height;
    const uint32_t steps[NEIGHBOURS][2] = {{1, 0}, {width - 1, 0}, {0, 1}, {0, height - 1}};
    return (id / height + steps[direction][0]) % width * height +
           (id % height + steps[direction][1]) % height;
}

static uint32_t map_tiles(uint32_t id, uint32_t workers)
{
    const uint32_t height = simulation.height;
    return (id / height / SIDE * (height / SIDE) + id % height / SIDE) % workers;
}

/* This mapping gives another answer at each call. */
static uint32_t deal(uint32_t id, uint32_t workers)
{
    (void)id;
    static uint32_t calls;
    return calls++ % workers;
}

static void init(struct ebb_process *process, void *state)
{
    (void)state;
    for (uint32_t i = 0; simulation.kind != ANYWHERE && i < NEIGHBOURS; i++)
        ebb_link(process, neighbour(ebb_self(process), i), lookahead);
    ebb_send(process, ebb_self(process), ebb_exponential(process, lookahead), NULL);
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)message, (void)memo;
    enter_stage(RUN);
    processor_spend(ACTIVITY_COMPUTE, event_s);
    ++*(uint64_t *)state;
    const uint32_t to = simulation.kind == ANYWHERE
                            ? ebb_below(process, simulation.width * simulation.height)
                            : neighbour(ebb_self(process), ebb_below(process, NEIGHBOURS));
    ebb_send(process, to, lookahead + ebb_exponential(process, lookahead), NULL);
}

static void finish(struct ebb_process *process, void *state)
{
    enter_stage(STAGES);
    ebb_add(process, 0, (double)*(uint64_t *)state);
}

static void run_rank(void *context)
{
    (void)context;
    static const char *const totals[] = {"events", NULL};
    const int rank = processor_running()->rank;
    const struct ebb_model model = {.processes = simulation.width * simulation.height,
                                    .lookahead = lookahead,
                                    .state_bytes = sizeof(uint64_t),
                                    .init = init,
                                    .forward = forward,
                                    .finish = finish,
                                    .totals = totals,
                                    .map = simulation.kind == DEALT ? deal : map_tiles,
                                    .is_plain = true,
                                    .column_size = simulation.height,
                                    .load_span = lookahead,
                                    .is_network = simulation.kind == NETWORK};
    const struct event_options options = {.mode = simulation.mode,
                                          .undo = UNDO_COPY,
                                          .mapping = mappings[simulation.kind],
                                          .queue = QUEUE_LADDER,
                                          .balances = true,
                                          .tolerance = 0.1,
                                          .seed = 1,
                                          .end = end,
                                          .run_ahead = INFINITY,
                                          .memory_bytes = 1e10,
                                          .team = simulation.ranks[rank].team};
    struct error error = {0};
    struct event_run *run = events_open(network_transport(rank), &model, &options, &error);
    if (!run || !events_advance(run, INFINITY, &error) || !events_finish(run, &error))
        transport_abort(network_transport(rank), error.message);
    struct event_results results;
    events_read_results(run, &results);
    simulation.results = results;
    events_close(run);
}

/* Rank 0 partitions a network, so its set-up stands apart. Memory is the most, the rest a mean. */
static void print_results(int ranks)
{
    const struct event_results *results = &simulation.results;
    printf("{\"checksum\": \"%016" PRIx64 "\", \"lookaheads\": %g", results->checksum,
           end / lookahead);
    for (int count = 0; count < EVENT_COUNTS; count++)
        printf(", \"%s\": %" PRIu64, event_count_names[count], results->counts[count]);
    const struct {
        const char *name;
        enum stage stage;
        int from, to;
    } parts[] = {{"root_setup", SETUP, 0, 1}, {"setup", SETUP, 1, ranks}, {"run", RUN, 0, ranks}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const double count = max_int(parts[i].to - parts[i].from, 1);
        double bytes = 0, blocks = 0, packets = 0, gvt_packets = 0;
        for (int rank = parts[i].from; rank < parts[i].to; rank++) {
            const struct account *account = &simulation.ranks[rank].accounts[parts[i].stage];
            bytes = fmax(bytes, (double)account->peak_bytes);
            blocks += (double)account->blocks / count;
            packets += (double)account->packets_sent / count;
            gvt_packets += (double)account->gvt_packets_sent / count;
        }
        const char *name = parts[i].name;
        printf(", \"%s_bytes\": %.0f, \"%s_blocks\": %.0f, \"%s_packets\": %.6g, "
               "\"%s_gvt_packets\": %.6g",
               name, bytes, name, blocks, name, packets, name, gvt_packets);
    }
    printf("}\n");
}

static int index_of(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

/* Returns 0 for anything but a valid count. */
static int parse_count(const char *text)
{
    char *rest = NULL;
    const long count = strtol(text, &rest, 10);
    return *rest || count < 1 || count > MAX_RANKS ? 0 : (int)count;
}

static void shape_torus(int shares)
{
    int rows = simulation.kind >= TILES ? (int)sqrt(shares) : 1;
    while (shares % rows != 0)
        rows--;
    simulation.height = (uint32_t)(SIDE * rows);
    simulation.width = (uint32_t)(SIDE * shares / rows);
}

int main(int argc, char **argv)
{
    const bool has_all = argc == 4 || argc == 5;
    const int kind = has_all ? index_of(model_names, argv[1]) : -1,
              mode = has_all ? index_of(event_mode_names, argv[2]) : -1,
              ranks = has_all ? parse_count(argv[3]) : 0,
              shares = has_all ? parse_count(argv[argc - 1]) : 0;
    if (kind < 0 || mode < 0 || !ranks || !shares || (mode == EVENTS_SEQUENTIAL && ranks > 1)) {
        fprintf(stderr, "Usage: event_simulator MODEL MODE RANKS [SHARES]\nMODEL is anywhere, "
                        "blocks, strips, tiles, dealt or network, and MODE is one of --sync.\n");
        return ERROR_INPUT;
    }
    simulation.kind = kind;
    simulation.mode = mode;
    shape_torus(shares);
    simulation.ranks = allocate((size_t)ranks, sizeof *simulation.ranks);
    for (int rank = 0; rank < ranks; rank++) {
        struct team *team = simulation.ranks[rank].team = node_create_team(1);
        team->threads_on_cpus = team->cpus + 1; /* so that an idle worker yields without spinning */
    }
    ledger_open(ranks);
    node_configure((struct node_model){.polls_before_sleep = mode == EVENTS_NULL_MESSAGES
                                                                 ? NULL_POLLS_BEFORE_SLEEP
                                                                 : POLLS_BEFORE_SLEEP});
    network_run(ranks, usual_network_costs, run_rank, NULL);
    print_results(ranks);
    return 0;
}
