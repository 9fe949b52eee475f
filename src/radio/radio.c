#include "src/radio/radio.h"

#include "base/numbers.h"
#include "src/radio/antenna.h"
#include "src/radio/listeners.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Without a gate: how many times its shortest length a run may take, and what may stay restless. */
enum { PATIENCE = 6 };
static const double restless_map_share = 0.005;

/* What the runs of all transmitters share on this rank. */
struct session {
    struct radio_job *job;
    struct engine *engine;
    struct landscape landscape;
    struct pulse pulse;

    size_t transmitter;
    struct timetable timetable;
    struct wave_problem problem;
};

static struct tile_life life(const void *context, const struct box *cells)
{
    const struct session *session = context;
    if (landscape_buries(&session->landscape, cells))
        return (struct tile_life){STEP_NEVER, STEP_NEVER};
    const bool gated = session->job->plan.gates_echoes;
    return (struct tile_life){timetable_first_step(&session->timetable, cells),
                              gated ? timetable_last_step(&session->timetable, cells) : STEP_NEVER};
}

static bool classify(const void *context, const struct box *cells, enum medium *medium)
{
    return landscape_classify(&((const struct session *)context)->landscape, cells, medium);
}

static bool describe(const void *context, const int at[AXES], float *coefficients)
{
    return landscape_describe(&((const struct session *)context)->landscape, at, coefficients);
}

static void focus(void *context, const struct box *cells)
{
    landscape_focus(&((struct session *)context)->landscape, cells);
}

/* Where tiles sleep, the work follows the ring of the pulse: it grows, and then leaves the area. */
static double fraction_done(const void *context, int step)
{
    const struct session *session = context;
    double done = fmin((double)step / session->problem.steps, 1);
    if (session->job->plan.sleep_level)
        done = done * done * (3 - 2 * done);
    return ((double)session->transmitter + done) /
           (double)session->job->world.scene->transmitters.count;
}

static bool has_settled(struct session *session, int step)
{
    double floor = radio_plan_floor(&session->job->plan, step) / PULSE_COUNTS;
    const size_t pixels = results_pixels(&session->job->world, &session->job->plan.grid);
    struct census own = listeners_count(&session->problem.meters, (int64_t)pixels,
                                        floor * floor * session->pulse.reading.energy);
    uint64_t sums[] = {own.pixels, own.restless_pixels, own.restless_receivers};
    transport_sum(session->engine->transport, sums, COUNT_OF(sums));
    return sums[2] == 0 && (double)sums[1] <= restless_map_share * (double)sums[0];
}

/*
 * Gated meters are final once they have closed. Others are watched one by one, because the total
 * energy is gone long before a shadow has had its share.
 */
static bool run_until_settled(struct session *session, struct wave_run *run, struct notes *notes,
                              struct error *error)
{
    const int shortest = session->problem.steps;
    if (session->job->plan.gates_echoes)
        return wave_run_advance(run, shortest, error);

    const int interval = round_up(max_int(session->pulse.steps, shortest / 8), EPOCH_STEPS);
    for (int step = shortest - interval; step <= PATIENCE * shortest; step += interval) {
        if (!wave_run_advance(run, step, error))
            return false;
        if (has_settled(session, step) && step >= shortest)
            return true;
    }
    note_warning(notes,
                 "the levels from '%.60s' were still rising after %d steps, so the losses are too "
                 "high; is it shut in by walls that absorb nothing?",
                 session->job->world.transmitters[session->transmitter].site->label.name,
                 run->step);
    return true;
}

static void collect_levels(struct session *session, int steps)
{
    struct radio_job *job = session->job;
    struct transport *transport = session->engine->transport;
    const size_t count = session->problem.meters.count;
    struct level *levels = listeners_read(&session->problem.meters, &session->pulse,
                                          session->timetable.source, job->world.scene->fading,
                                          radio_plan_floor(&job->plan, steps) / PULSE_COUNTS);
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &levels[i].gain, sizeof bits);
        sum += scramble(scramble((uint64_t)levels[i].target) ^ bits);
    }
    transport_sum(transport, &sum, 1);
    engine_hash(session->engine, sum);
    transport_gather(transport, levels, count, sizeof *levels, results_take, &job->results);
    if (transport_rank(transport) == 0)
        results_finish_transmitter(&job->results);
    free(levels);
}

/* Without a gate, there must also be time for an echo from the far end of the grid. */
static int shortest_run(struct session *session, meter_list *meters)
{
    const struct radio_plan *plan = &session->job->plan;
    const struct timetable *timetable = &session->timetable;
    int passed = listeners_time(meters, timetable, plan->gates_echoes);
    double steps = fmax(transport_max(session->engine->transport, passed), session->pulse.steps);
    if (!plan->gates_echoes)
        steps = fmax(steps + sqrt(3) * timetable->ring_cells * timetable->rings, plan->steps);
    return round_up((int)steps, EPOCH_STEPS);
}

static bool transmit(struct session *session, struct notes *notes, struct error *error)
{
    const struct radio_plan *plan = &session->job->plan;
    const struct world *world = &session->job->world;
    const struct station *station = &world->transmitters[session->transmitter];
    kick_list kicks = antenna_kicks(&session->landscape, station, &session->pulse);
    timetable_init(&session->timetable, &plan->grid, world, station);
    const struct box block =
        layout_block(&plan->layout, transport_rank(session->engine->transport));
    const struct box own_cells = layout_cells(&plan->layout, &block);
    landscape_focus(&session->landscape, &own_cells);
    meter_list meters = listeners_place(&session->landscape, &own_cells);
    const int steps = shortest_run(session, &meters);

    const unsigned all_sides = (1U << SIDES) - 1;
    session->problem = (struct wave_problem){
        .layout = plan->layout,
        .medium = {session, life, classify, describe, focus},
        .absorbing_sides = world->has_ground ? all_sides & ~(1U << Z_LOW) : all_sides,
        .omega = plan->grid.omega,
        .sleep_level = plan->sleep_level,
        .steps = steps,
        .may_overflow = true,
        .kicks = kicks.items,
        .kick_count = kicks.count,
        .meters = meters,
        .fade_steps = session->pulse.steps / 2,
    };
    struct wave_run run = {.fraction_done = fraction_done, .fraction_context = session};
    bool ok = wave_run_start(&run, session->engine, &session->problem, error) &&
              run_until_settled(session, &run, notes, error);
    wave_run_end(&run);
    if (ok)
        collect_levels(session, run.step);
    timetable_free(&session->timetable);
    free(session->problem.meters.items);
    free(kicks.items);
    return ok;
}

/* A gap narrower than a cell closes on the grid. */
static bool check_transmitters_are_open(const struct radio_job *job, struct error *error)
{
    struct landscape landscape;
    landscape_init(&landscape, &job->world, &job->plan.grid);
    struct pulse pulse = pulse_make(&job->plan.grid);
    for (size_t i = 0; i < job->world.scene->transmitters.count; i++) {
        const struct station *station = &job->world.transmitters[i];
        kick_list kicks = antenna_kicks(&landscape, station, &pulse);
        if (kicks.count == 0)
            error_at(error, station->site->label.origin,
                     "transmitter '%.60s' is in a gap that cells of %g m close; use smaller ones",
                     station->site->label.name, job->plan.grid.cell_m[X]);
        free(kicks.items);
    }
    free(pulse.shape);
    landscape_free(&landscape);
    return !error->kind;
}

bool radio_plan(struct radio_job *job, const struct radio_scene *scene, const struct engine *engine,
                struct notes *notes, struct error *error)
{
    *job = (struct radio_job){0};
    return world_build(&job->world, scene, notes, error) &&
           radio_plan_make(&job->plan, &job->world, engine, notes, error) &&
           check_transmitters_are_open(job, error);
}

bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error)
{
    const struct radio_plan *plan = &job->plan;
    const size_t transmitters = job->world.scene->transmitters.count;
    struct session session = {.job = job, .engine = engine, .pulse = pulse_make(&plan->grid)};
    landscape_init(&session.landscape, &job->world, &plan->grid);
    if (transport_rank(engine->transport) == 0)
        results_init(&job->results, &job->world, &plan->grid);

    bool ok = true;
    for (; ok && session.transmitter < transmitters; session.transmitter++)
        ok = transmit(&session, notes, error);
    if (job->results.pixels_below_floor > 0)
        note_fact(notes, "Below the floor", "%.3g%% of the map, which has no values there",
                  100.0 * (double)job->results.pixels_below_floor /
                      (double)(transmitters * results_pixels(&job->world, &plan->grid)));
    landscape_free(&session.landscape);
    free(session.pulse.shape);
    return ok;
}

void radio_free(struct radio_job *job)
{
    results_free(&job->results);
    world_free(&job->world);
}
