/*
 * simulator SCENE [OPTION]...
 *
 * Runs a lattice scene or a volume on simulated ranks and threads, and prints what the stepping
 * took as one line of JSON. The product really computes the scene, so the checksum is a real run's.
 */
#include "base/numbers.h"
#include "perf/simulation/network.h"
#include "perf/simulation/node.h"
#include "src/radio/radio.h"
#include "src/runtime/engine/settings.h"
#include "src/scene/scene.h"
#include "src/solvers/lattice_scene/lattice.h"
#include "src/util/input/values.h"

#include <inttypes.h>

struct simulation {
    struct settings settings;
    int ranks;
    struct network_costs network;
    struct node_model node;
    LIST(const char *) overrides;

    struct scene scene;
    struct radio_job radio; /* planned once, since a plan does not depend on the rank */
    struct engine_totals totals;
};

enum option { RANKS, SET, NOISE, UPDATE, VISIT, LATENCY, OVERHEAD, BANDWIDTH, OPTIONS };

static const struct flag flags[OPTIONS] = {
    {"ranks", "N", "the ranks to simulate"},
    {"set", "KEY=VALUE", "change the scene"},
    {"noise", NULL, "start every cell at a random value"},
    {"update", "SECONDS", "the time of a cell update"},
    {"visit", "SECONDS", "what a thread of several pays to try a patch"},
    {"latency", "SECONDS", "of a packet"},
    {"overhead", "SECONDS", "of each send and each receive"},
    {"bandwidth", "SIZE", "what a rank sends in a second"},
};

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    struct simulation *simulation = self;
    double *const times[OPTIONS] = {[UPDATE] = &simulation->node.update_s,
                                    [VISIT] = &simulation->node.visit_s,
                                    [LATENCY] = &simulation->network.latency_s,
                                    [OVERHEAD] = &simulation->network.overhead_s};
    if (times[flag])
        *times[flag] = value_in_range(node, UNIT_TIME, 0, 1, error);
    else if (flag == RANKS)
        simulation->ranks = (int)value_in_range(node, UNIT_WHOLE, 1, 1 << 16, error);
    else if (flag == SET)
        LIST_ADD(&simulation->overrides, node->text);
    else if (flag == BANDWIDTH)
        simulation->network.byte_s = 1 / value_in_range(node, UNIT_BYTES, 1, 1e15, error);
    simulation->node.starts_with_noise |= flag == NOISE;
}

static struct engine make_engine(const struct simulation *simulation, int rank)
{
    const struct settings *settings = &simulation->settings;
    struct engine engine = engine_for(settings, network_transport(rank));
    engine.team = node_create_team(max_int(settings->threads, 1));
    engine.rollback_bytes = settings->rollback_bytes < 0 ? SIZE_MAX : settings->rollback_bytes;
    return engine;
}

static void run_rank(void *context)
{
    struct simulation *simulation = context;
    const int rank = processor_running()->rank;
    struct engine engine = make_engine(simulation, rank);
    struct notes notes = {0};
    struct error error = {0};
    struct lattice_job lattice = {0};
    struct levels levels = {0};
    if (simulation->scene.is_lattice) {
        if (lattice_plan(&lattice, &simulation->scene.lattice, &engine, &notes, &error))
            lattice_run(&lattice, &engine, &notes, &error);
    } else {
        if (rank == 0)
            radio_plan(&simulation->radio, &simulation->scene.radio, &engine, &notes, &error);
        transport_agree(engine.transport, &error);
        levels_init(&levels, &simulation->radio.plan, rank == 0);
        solver_run(&simulation->radio.plan, &engine, &levels, &notes, &error);
    }
    transport_agree(engine.transport, &error);
    engine.totals.step_seconds = transport_max(engine.transport, engine.totals.step_seconds);
    if (rank == 0)
        simulation->totals = engine.totals;
}

static void print_totals(const struct engine_totals *totals)
{
    static const char *const activities[ACTIVITIES] = {"compute", "communication", "waiting"};
    printf("{\"checksum\": \"%016" PRIx64 "\", \"steps\": %" PRIu64 ", \"seconds\": %.9g",
           totals->checksum, totals->steps, totals->step_seconds);
    for (int activity = 0; activity < ACTIVITIES; activity++)
        printf(", \"%s\": %.6g", activities[activity], node_spent_s(activity));
    for (int count = 0; count < SCHEDULER_COUNTS; count++)
        printf(", \"%s\": %" PRIu64, scheduler_count_names[count], totals->counts[count]);
    printf("}\n");
}

int main(int argc, char **argv)
{
    static struct simulation simulation = {.ranks = 1,
                                           .node = {0.5e-9, 0.1e-6, .polls_before_sleep = 3}};
    simulation.network = usual_network_costs;
    struct flag_group groups[] = {{flags, OPTIONS, apply, .self = &simulation},
                                  settings_flags(&simulation.settings)};
    struct error error = {0};
    for (int i = 2; i < argc && !error.kind; i++)
        i += flags_parse(groups, COUNT_OF(groups), argv[i], argv[i + 1], &error);
    if (argc < 2 || argv[1][0] == '-' || simulation.settings.wants_help) {
        printf("Usage: simulator SCENE [OPTION]...\nIt also takes the options of 'ebbwave run' "
               "that say how to run.\n");
        flags_print(groups);
        return argc < 2 ? ERROR_INPUT : 0;
    }
    if (error.kind || !scene_load(&simulation.scene, argv[1], simulation.overrides.items,
                                  simulation.overrides.count, &error)) {
        fprintf(stderr, "simulator: %s\n", error.message);
        return error.kind;
    }

    simulation.network.latency_s += simulation.settings.delay_s;
    node_configure(simulation.node);
    network_run(simulation.ranks, simulation.network, run_rank, &simulation);
    print_totals(&simulation.totals);
    return 0;
}
