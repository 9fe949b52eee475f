#include "src/solvers/lattice/run/transmitter_run.h"

#include "base/numbers.h"
#include "src/solvers/lattice/grid/cells.h"
#include "src/solvers/lattice/run/feed.h"
#include "src/solvers/lattice/run/receivers.h"
#include "src/solvers/wave/run.h"
#include "src/solvers/wave/storage.h"

#include <stdlib.h>
#include <string.h>

/* Without a gate: how many times its shortest length a run may take, and what may stay restless. */
enum { PATIENCE = 6 };
static const double restless_map_share = 0.005;

struct run_state {
    const struct transmitter_run *shot;
    struct engine *engine;
    struct pulse pulse;
    struct arrival_times arrival_times;
    struct reference reference;
    source_term_list source_terms;
    struct wave_problem problem;
    probe_result_list *levels;
    int frames_until; /* the step by which the pulse has passed all meters */
};

static const struct gridded_scene *gridded_of(const void *state)
{
    return ((const struct run_state *)state)->shot->gridded;
}

static struct tile_lifetime lifetime(const void *context, const struct box *cells)
{
    const struct run_state *state = context;
    if (cells_are_void(gridded_of(state), cells))
        return (struct tile_lifetime){STEP_NEVER, STEP_NEVER};
    const bool gated = state->shot->plan->gates_echoes;
    return (struct tile_lifetime){arrival_times_first_step(&state->arrival_times, cells),
                                  gated ? arrival_times_last_step(&state->arrival_times, cells)
                                        : STEP_NEVER};
}

static bool classify(const void *state, const struct box *cells, enum medium *medium)
{
    return cells_classify(gridded_of(state), cells, medium);
}

static bool describe(const void *state, const int at[AXES], enum medium medium, float *coefficients)
{
    return cells_describe(gridded_of(state), at, medium, coefficients);
}

static void focus(void *state, const struct box *cells)
{
    gridded_focus(((struct run_state *)state)->shot->gridded, cells);
}

/* Where tiles sleep, the work follows the ring of the pulse: it grows, and then leaves the area. */
static double fraction_done(const void *context, int step)
{
    const struct run_state *state = context;
    double done = fmin((double)step / state->problem.steps, 1);
    if (state->shot->plan->sleep_threshold)
        done = done * done * (3 - 2 * done);
    return state->shot->done_before + state->shot->share * done;
}

static double amplitude_of(const struct station *station)
{
    return pow(
        10, (station->site->power_dbm + antenna_gain_db(station->site->antenna, 0, 0, false)) / 20);
}

/* Senders that stand close together share the range of the integers. */
static void feed_senders(struct run_state *state)
{
    const struct transmitter_run *shot = state->shot;
    const struct station *senders = shot->senders, *end = senders + shot->sender_count;
    if (!shot->gridded->world->scene->together) {
        feed_add_source_terms(&state->source_terms, shot->gridded, senders, 1);
        return;
    }
    double loudest = 0, power = 0;
    for (const struct station *a = senders; a < end; a++) {
        double sum = 0;
        for (const struct station *b = senders; b < end; b++)
            sum += amplitude_of(b) / fmax(hypot(a->at_m[X] - b->at_m[X], a->at_m[Y] - b->at_m[Y]) /
                                              shot->plan->grid.cell_m[X],
                                          1);
        loudest = fmax(loudest, sum);
        power += pow(amplitude_of(a), 2);
    }
    for (const struct station *sender = senders; sender < end; sender++)
        feed_add_source_terms(&state->source_terms, shot->gridded, sender,
                              amplitude_of(sender) / loudest);
    state->reference.summed_amplitude = sqrt(power) / loudest;
}

/*
 * Sets when the meters close, and returns the step by which the pulse has passed them all. A
 * profile's slice must not lengthen the run, so it loses the points that the run does not reach.
 */
static int time_probes(struct run_state *state)
{
    const struct radio_plan *plan = state->shot->plan;
    probe_list *probes = &state->problem.probes;
    int last = 0;
    size_t kept = 0;
    for (size_t i = 0; i < probes->count; i++) {
        struct probe probe = probes->items[i];
        const int *cell = probe.cell;
        const int passed =
            arrival_times_passed(&state->arrival_times, (double[]){cell[X], cell[Y], probe.z});
        probe.close_step = plan->gates_echoes ? passed : STEP_NEVER;
        if (plan->grid.is_planar && level_kind_of(probe.target) == LEVEL_SLICE) {
            if (plan->gates_echoes && !arrival_times_reaches(&state->arrival_times, cell))
                continue;
        } else {
            last = max_int(last, passed);
        }
        probes->items[kept++] = probe;
    }
    probes->count = kept;
    return (int)transport_max(state->engine->transport, last);
}

/* Without a gate, there must also be time for an echo from the far end of the grid. */
static void place_probes(struct run_state *state)
{
    const struct transmitter_run *shot = state->shot;
    const struct radio_plan *plan = shot->plan;
    const struct box block =
        layout_block(&state->problem.layout, transport_rank(state->engine->transport));
    const struct box own_cells = layout_cells(&state->problem.layout, &block);
    probe_list *probes = &state->problem.probes;
    gridded_focus(shot->gridded, &own_cells);
    if (shot->has_map)
        receivers_place_map(probes, shot->gridded, &own_cells);
    receivers_place_sites(probes, shot->gridded, &own_cells, shot->receivers, shot->receiver_count);
    if (shot->has_views)
        sampling_place(probes, &plan->sampling, shot->number, shot->gridded, &own_cells);

    double steps = fmax(time_probes(state), state->pulse.steps);
    if (state->reference.summed_amplitude > 0)
        steps = plan->steps;
    state->frames_until = (int)steps;
    if (!plan->gates_echoes && state->reference.summed_amplitude == 0)
        steps = fmax(steps + sqrt(3) * state->arrival_times.reach, plan->steps);
    state->problem.steps = round_up((int)steps, EPOCH_STEPS);
}

/* Each in the nearest cell that a listener has. One that has none gets a cell that stays silent. */
static void place_traces(struct run_state *state)
{
    const struct transmitter_run *shot = state->shot;
    struct wave_problem *problem = &state->problem;
    problem->trace_count = shot->receiver_count;
    problem->traces = allocate(problem->trace_count, sizeof *problem->traces);
    for (size_t i = 0; i < problem->trace_count; i++) {
        const struct station *station = &shot->receivers[i];
        double most = -1, z;
        for (int corner = 0;
             station->in_area && corner < (problem->is_planar ? 2 : RECEIVER_CORNERS); corner++) {
            int column[2];
            struct probe probe;
            const double weight =
                receivers_corner(shot->gridded->world, &shot->plan->grid, station, corner, column);
            if (weight > most &&
                feed_of_station(shot->gridded, station, column[X], column[Y], &probe, &z)) {
                memcpy(problem->traces[i].cell, probe.cell, sizeof probe.cell);
                most = weight;
            }
        }
    }
}

static bool has_settled(struct run_state *state, int step)
{
    const double floor = radio_plan_floor(state->shot->plan, step) / state->pulse.counts;
    struct census own =
        receivers_count(&state->problem.probes, floor * floor * state->pulse.reading.energy);
    uint64_t sums[] = {own.pixels, own.restless_pixels, own.restless_receivers};
    transport_sum(state->engine->transport, sums, COUNT_OF(sums));
    return sums[2] == 0 && (double)sums[1] <= restless_map_share * (double)sums[0];
}

static bool film(struct run_state *state, struct tile_run *run, int until,
                 struct run_result *result, struct error *error)
{
    result->frame_steps = (double)until / FRAMES;
    for (int frame = 0; frame < FRAMES; frame++) {
        const int step = until * (frame + 1) / FRAMES / EPOCH_STEPS * EPOCH_STEPS;
        if (run->first_step > 0 && step <= run->first_step)
            continue;
        if (!tile_run_advance(run, step, error))
            return false;
        reading_add_frame(&result->levels, &state->reference, &state->problem.probes,
                          &state->shot->plan->sampling.frame, frame);
    }
    return true;
}

/*
 * Gated meters are final once they have closed. Others are watched one by one, because the total
 * energy is gone long before a shadow has had its share.
 */
static bool run_until_settled(struct run_state *state, struct tile_run *run,
                              struct run_result *result, struct error *error)
{
    const struct transmitter_run *shot = state->shot;
    const int shortest = state->problem.steps;
    const int interval = round_up(max_int(state->pulse.steps, shortest / 8), EPOCH_STEPS);
    const int first_look = shot->plan->gates_echoes ? shortest : shortest - interval;
    if (shot->has_views && shot->number == 0 && shot->gridded->world->scene->views.animation &&
        !film(state, run, min_int(state->frames_until, first_look), result, error))
        return false;
    if (shot->plan->gates_echoes)
        return tile_run_advance(run, shortest, error);

    for (int step = first_look; step <= PATIENCE * shortest; step += interval) {
        if (!tile_run_advance(run, step, error))
            return false;
        if ((run->first_step == 0 || step > run->first_step) && has_settled(state, step) &&
            step >= shortest)
            return true;
    }
    result->steps_unsettled = run->step;
    return true;
}

static void read_levels(struct run_state *state, int steps, struct run_result *result)
{
    reading_add_probes(&result->levels, &state->reference, &state->problem.probes,
                       radio_plan_floor(state->shot->plan, steps));
    reading_add_traces(&result->levels, &state->reference, &state->problem);
    uint64_t sum = 0;
    for (size_t i = 0; i < result->levels.count; i++) {
        uint32_t bits;
        memcpy(&bits, &result->levels.items[i].value.gain, sizeof bits);
        sum += scramble(scramble((uint64_t)result->levels.items[i].target) ^ bits);
    }
    transport_sum(state->engine->transport, &sum, 1);
    engine_hash(state->engine, sum);
}

/* Until the run ends, its levels are the frames of the animation. */
static void save(void *context, int step, enum piece_kind kind, struct stream *stream)
{
    const struct run_state *state = context;
    problem_save(&state->problem, step, kind, stream);
    if (kind == PIECE_GLOBAL) {
        stream_write(stream, &(uint64_t){state->levels->count}, sizeof(uint64_t));
        stream_write(stream, state->levels->items,
                     state->levels->count * sizeof(struct probe_result));
    }
}

static void load(void *context, enum piece_kind kind, struct stream *stream)
{
    struct run_state *state = context;
    problem_load(&state->problem, kind, stream);
    uint64_t count = 0;
    if (kind == PIECE_GLOBAL)
        stream_read(stream, &count, sizeof count);
    for (struct probe_result level; count-- > 0 && stream_read(stream, &level, sizeof level);)
        LIST_ADD(state->levels, level);
}

static bool fire(struct run_state *state, struct run_result *result, struct error *error)
{
    const struct transmitter_run *shot = state->shot;
    const struct radio_plan *plan = shot->plan;
    const struct world *world = shot->gridded->world;
    unsigned absorbing = (1U << SIDES) - 1;
    absorbing &=
        ~((unsigned)world->has_ground << Z_LOW | (unsigned)(world->scene->ceiling_m > 0) << Z_HIGH);
    absorbing &= ~(world->is_planar ? 1U << Y_LOW | 1U << Y_HIGH : 0);
    state->problem = (struct wave_problem){
        .layout = plan->layout,
        .medium = {state, lifetime, classify, describe, focus},
        .absorbing_sides = absorbing,
        .omega = plan->grid.omega,
        .sleep_threshold = plan->sleep_threshold,
        .is_planar = world->is_planar,
        .may_overflow = true,
        .source_terms = state->source_terms.items,
        .source_term_count = state->source_terms.count,
        .waveform = state->pulse.shape,
        .fade_steps = state->pulse.steps / 2,
    };
    struct wave_run run = {.tiles = {fraction_done, shot->unit, save, load, .context = state}};
    if (!tile_run_open(&run.tiles, state->engine, &state->problem.layout, error))
        return false;
    place_probes(state);
    if (shot->has_views && world->scene->views.impulse_response)
        place_traces(state);
    const bool ok = wave_run_start(&run, &state->problem, error) &&
                    run_until_settled(state, &run.tiles, result, error);
    wave_run_end(&run);
    result->steps = run.tiles.step;
    if (ok)
        read_levels(state, run.tiles.step, result);
    return ok;
}

bool transmitter_run_execute(const struct transmitter_run *shot, struct engine *engine,
                             struct run_result *result, struct error *error)
{
    const struct world *world = shot->gridded->world;
    const struct grid *grid = &shot->plan->grid;
    struct run_state state = {
        .shot = shot, .engine = engine, .pulse = pulse_make(grid), .levels = &result->levels};
    state.reference = (struct reference){
        &state.pulse, grid, state.arrival_times.source, 0, world->scene->fading, shot->number};
    *result = (struct run_result){0};
    if (shot->senders->in_area && !shot->senders->is_enclosed)
        feed_senders(&state);
    const struct receiver_set receivers = {
        shot->receivers, shot->receiver_count, shot->has_map,
        shot->has_views && !world->is_planar &&
            (shot->plan->sampling.slices.count || world->scene->views.field)};
    bool ok = true;
    if (state.source_terms.count > 0) {
        const uint64_t checksum_before = engine->totals.checksum;
        engine->totals.checksum = 0;
        arrival_times_init(&state.arrival_times, grid, world, shot->senders, shot->sender_count,
                           &receivers);
        ok = fire(&state, result, error);
        result->checksum = engine->totals.checksum;
        engine->totals.checksum = checksum_before;
    }
    for (size_t i = 0; i < state.problem.trace_count; i++)
        free(state.problem.traces[i].values);
    free(state.problem.traces);
    free(state.problem.probes.items);
    arrival_times_free(&state.arrival_times);
    free(state.source_terms.items);
    free(state.pulse.shape);
    return ok;
}
