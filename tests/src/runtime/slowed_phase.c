/*
 * slowed_phase SCENE kernel|poll|barrier
 *
 * On two ranks, injects a delay into one part of rank 1's work, and checks that the profile charges
 * at least that much to the right phase. These are lower bounds, which a slow machine cannot fail.
 */
#include "src/scene/scene.h"
#include "src/solvers/lattice_scene/lattice.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double pause_s = 0.002;

static const struct stopwatch *watch;
static double injected_s; /* while the watch ran */

static void pause_once(void)
{
    usleep((useconds_t)(1e6 * pause_s));
    injected_s += watch->is_running ? pause_s : 0;
}

static void slow_span(const struct tile_view *view, const struct kernel_tile *tile,
                      const struct kernel_span *span)
{
    pause_once();
    kernel_backend_at(0)->step_span(view, tile, span);
}

/* The transport asks for each packet's delay as it comes in, so this is a slow receive. */
static double slow_receive(void *self)
{
    if (*(bool *)self)
        pause_once();
    return 0;
}

static double slow_network(void *self)
{
    (void)self;
    return 10 * pause_s;
}

static bool at_least(const char *what, enum phase phase, double wanted_s)
{
    printf("%s: %.3f s in %s, of %.3f s injected\n", what, watch->result.phase_s[phase],
           phase_names[phase], wanted_s);
    return wanted_s > 0 && watch->result.phase_s[phase] >= wanted_s;
}

/* Each tile is one span of 256 cells, so the count of updates gives the number of kernel calls. */
static bool check_phase(const char *what, const struct engine *engine, int steps)
{
    const uint64_t *counts = engine->totals.counts;
    if (strcmp(what, "kernel") == 0) {
        const double reversed_s = pause_s * (double)counts[COUNT_UPDATES_REVERSED] / 256;
        return at_least(what, PHASE_ROLLBACK, reversed_s) &&
               at_least(what, PHASE_COMPUTE, 0.999 * (injected_s - reversed_s));
    }
    if (strcmp(what, "poll") == 0)
        return at_least(what, PHASE_COMMUNICATION, 0.5 * steps * pause_s);
    return at_least(what, PHASE_SYNCHRONIZATION, 0.5 * steps * 10 * pause_s);
}

int main(int argc, char **argv)
{
    struct error error = {0};
    struct transport *transport = transport_open(&error);
    struct scene scene = {0};
    if (argc != 3 || !transport || !scene_load(&scene, argv[1], NULL, 0, &error))
        return EXIT_FAILURE;
    const char *what = argv[2];
    bool is_slow = transport_rank(transport) == 1, is_kernel = strcmp(what, "kernel") == 0;
    struct kernel_backend backend = *kernel_backend_at(0);
    if (is_kernel && is_slow)
        backend.step_span = slow_span;
    if (strcmp(what, "poll") == 0)
        transport_inject_delay(transport, (struct delay_injection){&is_slow, slow_receive, NULL});
    else
        transport_inject_delay(transport, (struct delay_injection){NULL, slow_network, NULL});

    const struct topology topology = {.cpu_count = 1};
    struct engine engine = {transport,
                            &backend,
                            is_kernel ? SYNC_MIXED : SYNC_STEPPED,
                            team_create(&topology, (struct sharing){0, 1}, 1),
                            .ranks = {2, 1, 1},
                            .halo_depth = 1,
                            .rollback_bytes = 1 << 20};
    const struct profile_options options = {.exported_count = COUNT_ROLLBACK_BYTES,
                                            .exported_names = scheduler_count_names};
    engine.profile = profile_create(engine.team, &options, &error);
    watch = profile_watch(engine.profile, 0);
    struct notes notes = {0};
    struct lattice_job job;
    const bool ok = watch && lattice_plan(&job, &scene.lattice, &engine, &notes, &error) &&
                    lattice_run(&job, &engine, &notes, &error) &&
                    (!is_slow || check_phase(what, &engine, scene.lattice.steps));
    transport_close(transport);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
