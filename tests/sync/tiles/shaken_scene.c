/*
 * shaken_scene [--deep] SCENE CHECKSUM FIRST_SEED SEEDS
 *
 * Runs a scene under the seeded transport, each time with another mode, split, halo depth,
 * thread count and memory budget. The checksum covers the field, the probes, the map and the
 * receivers. With
 * --deep, every run speculates and balances, with deep halos on a grid of 2 by 2 by 2 ranks.
 */
#include "src/radio/radio.h"
#include "src/scene/scene.h"
#include "src/solvers/lattice_scene/lattice.h"
#include "tests/support/shaker.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void choose_grid(struct shaker *shaker, int grid[AXES])
{
    if (shaker_choose(shaker, 3) == 0)
        return;
    grid[X] = grid[Y] = grid[Z] = 1;
    for (int rest = transport_ranks(shaker->transport), factor = 2; rest > 1;) {
        if (rest % factor) {
            factor++;
            continue;
        }
        grid[(const int[]){X, Y, Z}[shaker_choose(shaker, 3)]] *= factor;
        rest /= factor;
    }
}

static struct engine choose_engine(struct shaker *shaker, const struct topology *topology)
{
    static const enum sync_mode modes[] = {SYNC_OPTIMISTIC, SYNC_OPTIMISTIC,  SYNC_OPTIMISTIC,
                                           SYNC_OPTIMISTIC, SYNC_MIXED,       SYNC_AUTO,
                                           SYNC_AUTO,       SYNC_CONSERVATIVE};
    struct engine engine = {.transport = shaker->transport, .backend = kernel_backend_at(0)};
    engine.mode = shaker_choose(shaker, 30) ? modes[shaker_choose(shaker, 8)] : SYNC_STEPPED;
    engine.team = team_create(topology, (struct sharing){0, 1}, 1 + shaker_choose(shaker, 3));
    engine.balance =
        (const enum balance_mode[]){BALANCE_OFF, BALANCE_OFF, BALANCE_ON,
                                    BALANCE_ON,  BALANCE_ON,  BALANCE_CYCLIC}[shaker_choose(shaker,
                                                                                            6)];
    engine.halo_depth = (const int[]){1, 1, 2, 3, 4, 4, 8, 13}[shaker_choose(shaker, 8)];
    engine.rollback_bytes =
        (const size_t[]){0, 1 << 17, 1 << 30, 1 << 30}[shaker_choose(shaker, 4)];
    choose_grid(shaker, engine.ranks);
    return engine;
}

static void force_deep_halos(struct shaker *shaker, struct engine *engine)
{
    engine->mode = shaker_choose(shaker, 3) ? SYNC_OPTIMISTIC : SYNC_MIXED;
    engine->ranks[X] = engine->ranks[Y] = engine->ranks[Z] = 2;
    engine->halo_depth = 4 << shaker_choose(shaker, 2);
    engine->balance = BALANCE_ON;
    engine->rollback_bytes = 1 << 30;
}

static bool run(const struct scene *scene, struct engine *engine, struct error *error)
{
    struct notes notes = {0};
    struct lattice_job lattice = {0};
    struct radio_job radio = {0};
    const bool ok = scene->is_lattice
                        ? lattice_plan(&lattice, &scene->lattice, engine, &notes, error) &&
                              lattice_run(&lattice, engine, &notes, error)
                        : radio_plan(&radio, &scene->radio, engine, &notes, error) &&
                              radio_run(&radio, engine, &notes, error);
    lattice_free(&lattice);
    radio_free(&radio);
    notes_free(&notes);
    return ok;
}

int main(int argc, char **argv)
{
    const bool is_deep = argc == 6 && strcmp(argv[1], "--deep") == 0;
    if (argc != 5 + is_deep)
        return EXIT_FAILURE;
    argv += is_deep;
    struct shaker shaker;
    shaker_open(&shaker, argv[3], argv[4]);
    struct error error = {0};
    struct scene scene = {0};
    shaker_require(&shaker, scene_load(&scene, argv[1], NULL, 0, &error), error.message);
    /* The topology is made up, so that tiles and logs come from more than one pool. */
    const struct topology topology = {3, .cpus = {{0, 0, 0}, {1, 1, 1}, {2, 2, 1}}};

    uint64_t rollbacks[2] = {0},
             migrations[2] = {0}; /* in all runs, and in those with deep halos */
    while (shaker_next(&shaker)) {
        struct engine engine = choose_engine(&shaker, &topology);
        if (is_deep)
            force_deep_halos(&shaker, &engine);
        shaker_require(&shaker, run(&scene, &engine, &error), error.message);
        shaker_require(&shaker, engine.totals.checksum == strtoull(argv[2], NULL, 16),
                       "the checksum is not that of the one-thread stepped run");
        for (int i = 0; i <= (engine.totals.counts[COUNT_HALO_DEPTH] > 1); i++) {
            rollbacks[i] += engine.totals.counts[COUNT_ROLLBACKS];
            migrations[i] += engine.totals.counts[COUNT_MIGRATIONS];
        }
        team_destroy(engine.team);
    }
    if (transport_rank(shaker.transport) == 0)
        printf("%" PRIu64 " rollbacks, %" PRIu64 " migrations; with deep halos %" PRIu64
               " and %" PRIu64 "\n",
               rollbacks[0], migrations[0], rollbacks[1], migrations[1]);
    scene_free(&scene);
    transport_close(shaker.transport);
    return EXIT_SUCCESS;
}
