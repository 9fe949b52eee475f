/*
 * shaken_events FIRST_SEED SEEDS
 *
 * Runs the churn model under the seeded transport, each time with other options, and compares it
 * with a sequential run.
 */
#include "sync/events/events.h"
#include "tests/support/churn.h"
#include "tests/support/shaker.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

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
    options.run_ahead = shaker_choose(shaker, 4) ? INFINITY : 0.5;
    return options;
}

static struct event_results run(struct shaker *shaker, struct transport *transport,
                                const struct ebb_model *model, struct event_options options,
                                int threads, double bytes_per_thread)
{
    const struct topology topology = {3, .cpus = {{0, 0, 0}, {1, 1, 1}, {2, 2, 1}}};
    struct team *team = team_create(&topology, (struct sharing){0, 1}, threads);
    options.team = team;
    options.memory_bytes = threads * bytes_per_thread;
    struct event_results results;
    struct error error = {0};
    shaker_require(shaker, events_run(transport, model, &options, &results, &error), error.message);
    free(results.tallies);
    team_destroy(team);
    return results;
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
        const struct ebb_model model = churn_model(kind, lookahead, shaker_choose(&shaker, 2));
        const struct event_options options = choose_options(&shaker, kind, lookahead);
        const struct event_options sequential = {
            .undo = options.undo, .checks = true, .seed = options.seed, .end = options.end};
        const struct event_results wanted = run(&shaker, alone, &model, sequential, 1, 1e9);
        const int threads = 1 + (shaker_choose(&shaker, 3) +
                                 transport_rank(shaker.transport) * shaker_choose(&shaker, 2)) %
                                    3;
        const struct event_results got = run(&shaker, shaker.transport, &model, options, threads,
                                             shaker_choose(&shaker, 3) ? 1e9 : 2e4);
        shaker_require(&shaker, got.checksum == wanted.checksum && wanted.totals[2] > 0,
                       "the checksum is not that of the sequential run");
        shaker_require(&shaker,
                       got.counts[EVENTS_PROCESSED] - got.counts[EVENTS_UNDONE] ==
                           wanted.counts[EVENTS_PROCESSED],
                       "the counts differ");
        for (int i = 0; i < EVENT_COUNTS; i++)
            counts[i] += got.counts[i];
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
