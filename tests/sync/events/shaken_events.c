/*
 * shaken_events FIRST_SEED SEEDS
 *
 * Runs the churn model under the seeded transport, each time with other options, and compares it
 * with a sequential run.
 */
#include "base/hash.h"
#include "sync/events/events.h"
#include "tests/support/churn.h"
#include "tests/support/shaker.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct event_options choose_options(struct shaker *shaker, enum churn_kind kind,
                                           double lookahead)
{
    static const enum event_mode modes[] = {EVENTS_CONSERVATIVE, EVENTS_NULL_MESSAGES, EVENTS_MIXED,
                                            EVENTS_OPTIMISTIC, EVENTS_OPTIMISTIC};
    struct event_options options = {.seed = shaker->seed, .end = 6};
    options.mode = lookahead > 0 ? modes[shaker_choose(shaker, 5)] : EVENTS_OPTIMISTIC;
    options.undo = shaker_choose(shaker, 4);
    options.mapping = kind == CHURN_PINNED    ? shaker_choose(shaker, 3)
                      : kind == CHURN_COLUMNS ? MAPPING_COLUMNS
                                              : MAPPING_GROUPS;
    options.balances = true;
    options.undoes_partitions = shaker_choose(shaker, 4) == 0;
    options.queue = shaker_choose(shaker, 4);
    options.cancels_lazily = shaker_choose(shaker, 2);
    options.save_period = 1 + shaker_choose(shaker, 6);
    options.max_events = shaker_choose(shaker, 4) ? 0 : 100 + (uint64_t)shaker_choose(shaker, 500);
    options.run_ahead = shaker_choose(shaker, 4) ? INFINITY : 0.5;
    return options;
}

struct outcome {
    struct event_results results;
    uint64_t output_hash; /* on rank 0 */
};

static uint64_t take_output(struct shaker *shaker, struct event_run *run, const char *folder)
{
    const struct path path = path_printf("%s/output", folder);
    struct error error = {0};
    shaker_require(shaker, events_publish_output(run, path.text, &error), error.message);
    FILE *file = fopen(path.text, "rb");
    uint64_t hash = 0;
    char block[1 << 12];
    for (size_t count; file && (count = fread(block, 1, sizeof block, file)) > 0;)
        hash = hash_bytes(hash, block, count);
    if (file)
        fclose(file);
    return hash;
}

static void read_results(struct event_run *run, struct event_results *results)
{
    events_read_results(run, results);
    free(results->tallies);
    results->tallies = NULL;
}

/* The run pauses after each `step` of simulated time. */
static struct outcome run(struct shaker *shaker, struct transport *transport,
                          const struct ebb_model *model, struct event_options options, int threads,
                          double step)
{
    const struct topology topology = {3, .cpus = {{0, 0, 0}, {1, 1, 1}, {2, 2, 1}}};
    char folder[] = "/tmp/shaken-XXXXXX";
    struct team *team = team_create(&topology, (struct sharing){0, 1}, threads);
    options.team = team;
    options.memory_bytes *= threads;
    options.output_folder = model->output_file ? mkdtemp(folder) : NULL;
    struct outcome outcome = {0};
    struct error error = {0};
    struct event_run *run = events_open(transport, model, &options, &error);
    for (int i = 1; run && !error.kind && !outcome.results.ending.cause; i++) {
        if (events_advance(run, i * step, &error))
            read_results(run, &outcome.results);
        shaker_require(shaker, outcome.results.latest_time < i * step, "it ran past its pause");
    }
    shaker_require(shaker, !error.kind && events_finish(run, &error), error.message);
    read_results(run, &outcome.results);
    if (options.output_folder) {
        outcome.output_hash = take_output(shaker, run, folder);
        files_remove(folder);
    }
    events_close(run);
    team_destroy(team);
    return outcome;
}

static void compare(struct shaker *shaker, const struct outcome *parallel,
                    const struct outcome *sequential)
{
    const struct event_results *got = &parallel->results, *wanted = &sequential->results;
    shaker_require(shaker, got->checksum == wanted->checksum && wanted->totals[2] > 0,
                   "the checksum is not that of the sequential run");
    shaker_require(shaker,
                   got->counts[EVENTS_PROCESSED] - got->counts[EVENTS_UNDONE] ==
                       wanted->counts[EVENTS_PROCESSED],
                   "the counts differ");
    shaker_require(shaker,
                   got->ending.cause == wanted->ending.cause &&
                       got->ending.time == wanted->ending.time &&
                       strcmp(got->ending.reason, wanted->ending.reason) == 0,
                   "the run ended in another way");
    shaker_require(shaker,
                   transport_rank(shaker->transport) > 0 ||
                       parallel->output_hash == sequential->output_hash,
                   "the output differs");
}

static struct churn_features choose_features(struct shaker *shaker)
{
    struct churn_features features = {.has_links = shaker_choose(shaker, 2)};
    features.has_types = shaker_choose(shaker, 2);
    features.has_sizes = shaker_choose(shaker, 2);
    features.stops = shaker_choose(shaker, 4) == 0;
    features.writes = shaker_choose(shaker, 4) == 0;
    return features;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    struct shaker shaker;
    shaker_open(&shaker, argv[1], argv[2]);
    struct transport *alone = transport_self(shaker.transport);
    uint64_t counts[EVENT_COUNTS] = {0};
    while (shaker_next(&shaker)) {
        const double lookahead = shaker_choose(&shaker, 3) ? 0.25 : 0;
        const enum churn_kind kind = shaker_choose(&shaker, CHURN_KINDS);
        const struct churn_features features = choose_features(&shaker);
        const struct ebb_model model = churn_model(kind, lookahead, features);
        struct event_options options = choose_options(&shaker, kind, lookahead);
        options.memory_bytes = shaker_choose(&shaker, 3) || features.has_sizes ? 1e9 : 2e4;
        const struct event_options sequential = {.undo = options.undo,
                                                 .checks = true,
                                                 .seed = options.seed,
                                                 .end = options.end,
                                                 .max_events = options.max_events,
                                                 .memory_bytes = 1e9};
        const struct outcome wanted = run(&shaker, alone, &model, sequential, 1, INFINITY);
        const int threads = 1 + (shaker_choose(&shaker, 3) +
                                 transport_rank(shaker.transport) * shaker_choose(&shaker, 2)) %
                                    3;
        const struct outcome got = run(&shaker, shaker.transport, &model, options, threads,
                                       shaker_choose(&shaker, 3) ? INFINITY : 1.75);
        compare(&shaker, &got, &wanted);
        for (int i = 0; i < EVENT_COUNTS; i++)
            counts[i] += got.results.counts[i];
    }
    if (transport_rank(shaker.transport) == 0)
        printf("%" PRIu64 " rollbacks, %" PRIu64 " anti-messages, %" PRIu64 " not resent, %" PRIu64
               " null messages, %" PRIu64 " migrations\n",
               counts[EVENTS_ROLLBACKS], counts[EVENTS_ANTI_MESSAGES], counts[EVENTS_NOT_RESENT],
               counts[EVENTS_NULLS], counts[EVENTS_MIGRATIONS]);
    transport_close(alone);
    transport_close(shaker.transport);
    return EXIT_SUCCESS;
}
