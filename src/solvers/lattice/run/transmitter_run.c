/*
 * Builds a wave problem from the gridded scene, the source terms and the probes, and advances it on
 * the tile scheduler. With time gating, the run ends when the last probe has closed. Without it,
 * the run goes on until the levels have settled.
 */
#include "src/solvers/lattice/run/transmitter_run.h"

#include "base/numbers.h"
#include "src/solvers/canopy.h"
#include "src/solvers/lattice/grid/cells.h"
#include "src/solvers/lattice/run/dependence.h"
#include "src/solvers/lattice/run/interpolation.h"
#include "src/solvers/lattice/run/receivers.h"
#include "src/solvers/lattice/run/scattered.h"
#include "src/solvers/wave/model.h"
#include "src/solvers/wave/storage.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/*
 * Without time gating, a run may take this many times its minimum length, and may end while this
 * share of the map is still unsettled.
 */
enum { MAX_LENGTH_FACTOR = 6 };
static const double unsettled_map_share = 0.005;

struct run_state {
    const struct transmitter_run *run;
    struct engine *engine;
    bool is_from_above; /* the senders that are in a wood send from above its canopy */
    struct pulse pulse;
    struct arrival_times arrival_times;
    struct receiver_set receivers;
    struct dependence dependence; /* empty unless the plan is causal, in a volume */
    struct normalization normalization;
    source_term_list source_terms;
    struct wave_problem problem;
    probe_result_list *probe_results;
    int animation_steps; /* the step by which the pulse has passed all probes */
};

static const struct gridded_scene *gridded_of(const void *context)
{
    return ((const struct run_state *)context)->run->gridded;
}

/*
 * A tile that expires with a wave in it sends out a broadband transient. Its low frequencies are
 * faster than the pulse, and bend into shadows, so over open ground they must find all probes
 * closed.
 */
static int last_step(const struct run_state *state, const struct box *cells)
{
    const struct grid_plan *plan = state->run->plan;
    if (!plan->gates_echoes)
        return STEP_NEVER;
    if (!plan->is_causal)
        return arrival_times_last_step(&state->arrival_times, cells);
    /* What arrives in the last half of the taper of a probe's window counts for little. */
    const int slack = state->pulse.timing.fade_steps / 2;
    if (plan->grid.is_planar)
        return max_int(arrival_times_causal_step(&state->arrival_times, cells) - slack,
                       arrival_times_last_step(&state->arrival_times, cells));
    const int last = dependence_last_step(&state->dependence, cells);
    if (plan->grid.is_coarse)
        return last - slack;
    return state->receivers.at_all_heights
               ? max_int(last, arrival_times_last_step(&state->arrival_times, cells))
               : last;
}

static struct tile_lifetime lifetime(const void *context, const struct box *cells)
{
    const struct run_state *state = context;
    if (cells_are_void(gridded_of(state), cells))
        return (struct tile_lifetime){STEP_NEVER, STEP_NEVER};
    return (struct tile_lifetime){arrival_times_first_step(&state->arrival_times, cells),
                                  last_step(state, cells)};
}

static bool classify(const void *state, const struct box *cells, enum medium *medium)
{
    return cells_classify(gridded_of(state), cells, medium);
}

static bool describe(const void *state, const int at[AXES], enum medium medium, float *coefficients)
{
    return cells_describe(gridded_of(state), at, medium, coefficients);
}

static void cache_block(void *state, const struct box *cells)
{
    gridded_cache_block(((struct run_state *)state)->run->gridded, cells);
}

/* Where tiles sleep, the work follows the ring of the pulse: it grows, and then leaves the area. */
static double fraction_done(const void *context, int step)
{
    const struct run_state *state = context;
    double done = fmin((double)step / state->problem.steps, 1);
    if (state->run->plan->sleep_threshold)
        done = done * done * (3 - 2 * done);
    return state->run->done_before + state->run->share * done;
}

static double amplitude_of(const struct station *station)
{
    return pow(
        10, (station->site->power_dbm + antenna_gain_db(station->site->antenna, 0, 0, false)) / 20);
}

/* From above a canopy, a sender sends with the share of its power that is scattered up there. */
static void add_sender(struct run_state *state, const struct station *sender, double amplitude)
{
    const struct gridded_scene *gridded = state->run->gridded;
    struct station above;
    if (!state->is_from_above) {
        interpolate_source_terms(&state->source_terms, gridded, sender, amplitude);
        return;
    }
    const double share = scattered_station(&above, gridded, sender);
    if (share > 0)
        interpolate_source_terms(&state->source_terms, gridded, &above, amplitude * sqrt(share));
}

/*
 * In a summed field the senders' amplitudes add where they stand close together, so all are scaled
 * to keep the highest sum within the range of the integers.
 */
static void add_source_terms(struct run_state *state)
{
    const struct transmitter_run *run = state->run;
    const struct station *senders = run->senders, *end = senders + run->sender_count;
    if (!run->gridded->world->scene->together) {
        add_sender(state, senders, 1);
        return;
    }
    double peak = 0, power = 0;
    for (const struct station *a = senders; a < end; a++) {
        double sum = 0;
        for (const struct station *b = senders; b < end; b++)
            sum += amplitude_of(b) / fmax(hypot(a->at_m[X] - b->at_m[X], a->at_m[Y] - b->at_m[Y]) /
                                              run->plan->grid.cell_m[X],
                                          1);
        peak = fmax(peak, sum);
        power += pow(amplitude_of(a), 2);
    }
    for (const struct station *sender = senders; sender < end; sender++)
        add_sender(state, sender, amplitude_of(sender) / peak);
    state->normalization.summed_amplitude = sqrt(power) / peak;
}

/*
 * Sets when the probes close, and returns the step by which the pulse has passed them all. A
 * profile's slice must not lengthen the run, so it loses the points that the run does not reach.
 */
static int set_close_steps(struct run_state *state)
{
    const struct grid_plan *plan = state->run->plan;
    probe_list *probes = &state->problem.probes;
#pragma omp parallel for schedule(static) if (!plan->grid.is_planar)
    for (size_t i = 0; i < probes->count; i++) {
        struct probe *probe = &probes->items[i];
        probe->close_step = arrival_times_close_step(
            &state->arrival_times, (double[]){probe->cell[X], probe->cell[Y], probe->z});
    }
    int last = 0;
    size_t kept = 0;
    for (size_t i = 0; i < probes->count; i++) {
        struct probe probe = probes->items[i];
        const int passed = probe.close_step;
        probe.close_step = plan->gates_echoes ? passed : STEP_NEVER;
        if (plan->grid.is_planar && target_kind_of(probe.target) == TARGET_SLICE) {
            if (plan->gates_echoes && !arrival_times_reaches(&state->arrival_times, probe.cell))
                continue;
        } else {
            last = max_int(last, passed);
        }
        probes->items[kept++] = probe;
    }
    probes->count = kept;
    return (int)transport_max(state->engine->transport, last);
}

/*
 * Places this rank's probes, and sets the length of the run. Without time gating, that includes the
 * time for an echo from the far end of the grid.
 */
static void place_probes(struct run_state *state)
{
    const struct transmitter_run *run = state->run;
    const struct grid_plan *plan = run->plan;
    const struct box block =
        layout_block(&state->problem.layout, transport_rank(state->engine->transport));
    const struct box own_cells = layout_cells(&state->problem.layout, &block);
    probe_list *probes = &state->problem.probes;
    gridded_cache_block(run->gridded, &own_cells);
    const struct scattered_pulse pulse =
        scattered_pulse_make(run->gridded, run->senders, run->sender_count, state->is_from_above);
    if (run->has_map)
        receivers_place_map(probes, &pulse, &own_cells);
    receivers_place_sites(probes, &pulse, &own_cells, run->receivers, run->receiver_count);
    free(pulse.sent);
    if (run->views)
        sampling_place(probes, run->views, run->number, run->gridded, &own_cells);

    double steps = fmax(set_close_steps(state), state->pulse.steps);
    if (state->normalization.summed_amplitude > 0)
        steps = plan->steps;
    state->animation_steps = (int)steps;
    if (!plan->gates_echoes && state->normalization.summed_amplitude == 0)
        steps = fmax(steps + sqrt(3) * state->arrival_times.reach, plan->steps);
    state->problem.steps = round_up((int)steps, EPOCH_STEPS);
}

/*
 * Puts each receiver's trace in its nearest open corner. With none, it stays at cell 0, where the
 * field is zero.
 */
static void place_traces(struct run_state *state)
{
    const struct transmitter_run *run = state->run;
    struct wave_problem *problem = &state->problem;
    problem->trace_count = run->receiver_count;
    problem->traces = allocate(problem->trace_count, sizeof *problem->traces);
    for (size_t i = 0; i < problem->trace_count; i++) {
        const struct station *station = &run->receivers[i];
        double best_weight = -1;
        if (!station->in_area)
            continue;
        const struct corners corners = receivers_corners(&run->plan->grid, station->at_m);
        for (int corner = 0; corner < (problem->is_planar ? 2 : corners.count); corner++) {
            const int *column = corners.columns[corner];
            const double weight = corners.weights[corner];
            struct probe probe;
            if (weight > best_weight &&
                interpolate_station_probe(run->gridded, station, column[X], column[Y], &probe)) {
                memcpy(problem->traces[i].cell, probe.cell, sizeof probe.cell);
                best_weight = weight;
            }
        }
    }
}

static bool has_settled(struct run_state *state, int step)
{
    const double floor = grid_plan_floor(state->run->plan, step) / state->pulse.counts;
    struct convergence counts = receivers_check_convergence(
        &state->problem.probes, floor * floor * state->pulse.reading.energy);
    uint64_t sums[] = {counts.pixels, counts.unsettled_pixels, counts.unsettled_receivers};
    transport_sum(state->engine->transport, sums, COUNT_OF(sums));
    return sums[2] == 0 && (double)sums[1] <= unsettled_map_share * (double)sums[0];
}

static bool record_animation(struct run_state *state, struct tile_run *tile_run, int until,
                             struct run_result *result, struct error *error)
{
    result->frame_steps = (double)until / FRAMES;
    for (int frame = 0; frame < FRAMES; frame++) {
        const int step = until * (frame + 1) / FRAMES / EPOCH_STEPS * EPOCH_STEPS;
        if (tile_run->first_step > 0 && step <= tile_run->first_step)
            continue;
        if (!tile_run_advance(tile_run, step, error))
            return false;
        normalize_frame(&result->probe_results, &state->normalization, &state->problem.probes,
                        state->run->views, frame);
    }
    return true;
}

/*
 * Gated probes are final once they have closed. Others are checked one by one, because the total
 * energy has decayed long before the probes in a shadow have received theirs.
 */
static bool run_until_settled(struct run_state *state, struct tile_run *tile_run,
                              struct run_result *result, struct error *error)
{
    const struct transmitter_run *run = state->run;
    const int min_steps = state->problem.steps;
    const int interval = round_up(max_int(state->pulse.steps, min_steps / 8), EPOCH_STEPS);
    const int first_check = run->plan->gates_echoes ? min_steps : min_steps - interval;
    if (run->views && run->number == 0 && run->gridded->world->scene->views.animation &&
        !record_animation(state, tile_run, min_int(state->animation_steps, first_check), result,
                          error))
        return false;
    if (run->plan->gates_echoes)
        return tile_run_advance(tile_run, min_steps, error);

    for (int step = first_check; step <= MAX_LENGTH_FACTOR * min_steps; step += interval) {
        if (!tile_run_advance(tile_run, step, error))
            return false;
        if ((tile_run->first_step == 0 || step > tile_run->first_step) &&
            has_settled(state, step) && step >= min_steps)
            return true;
    }
    result->steps_unsettled = tile_run->step;
    return true;
}

/* Converts the probes and traces to results, and hashes those in a way that ignores their order. */
static void collect_results(struct run_state *state, int steps, struct run_result *result)
{
    normalize_probes(&result->probe_results, &state->normalization, &state->problem.probes,
                     grid_plan_floor(state->run->plan, steps));
    normalize_traces(&result->probe_results, &state->normalization, &state->problem);
    uint64_t sum = 0;
    for (size_t i = 0; i < result->probe_results.count; i++) {
        uint32_t bits;
        memcpy(&bits, &result->probe_results.items[i].value.gain, sizeof bits);
        sum += scramble(scramble((uint64_t)result->probe_results.items[i].target) ^ bits);
    }
    transport_sum(state->engine->transport, &sum, 1);
    engine_hash(state->engine, sum);
}

/*
 * Saves the problem and the results so far, which before the end are the frames of the animation.
 */
static void save(void *context, int step, enum piece_kind kind, struct stream *stream)
{
    struct run_state *state = context;
    problem_save(&state->problem, step, kind, stream);
    if (kind == PIECE_GLOBAL) {
        stream_write(stream, &(uint64_t){state->probe_results->count}, sizeof(uint64_t));
        stream_write(stream, state->probe_results->items,
                     state->probe_results->count * sizeof(struct probe_result));
    }
}

static void load(void *context, enum piece_kind kind, struct stream *stream)
{
    struct run_state *state = context;
    problem_load(&state->problem, kind, stream);
    uint64_t count = 0;
    if (kind == PIECE_GLOBAL)
        stream_read(stream, &count, sizeof count);
    for (struct probe_result saved; count-- > 0 && stream_read(stream, &saved, sizeof saved);)
        LIST_ADD(state->probe_results, saved);
}

static bool simulate(struct run_state *state, struct run_result *result, struct error *error)
{
    const struct transmitter_run *run = state->run;
    const struct grid_plan *plan = run->plan;
    const struct world *world = run->gridded->world;
    state->problem = (struct wave_problem){
        .layout = engine_layout(state->engine, plan->grid.cells, false, plan->tiling),
        .medium = {state, lifetime, classify, describe, cache_block},
        .omega = plan->grid.omega,
        .sleep_threshold = plan->sleep_threshold,
        .is_planar = world->is_planar,
        .may_overflow = true,
        .source_terms = state->source_terms.items,
        .source_term_count = state->source_terms.count,
        .waveform = state->pulse.shape,
        .timing = state->pulse.timing,
    };
    memcpy(state->problem.absorber_cells, plan->grid.absorber_cells,
           sizeof plan->grid.absorber_cells);
    if (plan->is_causal && !world->is_planar)
        dependence_init(&state->dependence, &state->arrival_times, &state->receivers,
                        state->problem.layout.tile_size);
    struct tile_run tiles = {fraction_done, run->unit, save, load, .context = state};
    if (!tile_run_open(&tiles, state->engine, &state->problem.layout, error))
        return false;
    place_probes(state);
    if (run->views && world->scene->views.impulse_response)
        place_traces(state);
    struct wave_model model;
    struct tile_job job = wave_job(&model, &state->problem, state->engine->backend);
    job.needs_boxes = run->views && world->scene->views.field; /* Each rank writes a box of it. */
    const bool ok =
        tile_run_start(&tiles, &job, error) && run_until_settled(state, &tiles, result, error);
    tile_run_end(&tiles);
    wave_model_free(&model);
    result->steps = tiles.step;
    if (ok)
        collect_results(state, tiles.step, result);
    return ok;
}

/* Sends one pulse and measures it. The engine's checksum takes in the field and the levels. */
static bool send_pulse(const struct transmitter_run *run, bool is_from_above, struct engine *engine,
                       struct run_result *result, struct error *error)
{
    const struct world *world = run->gridded->world;
    const struct grid *grid = &run->plan->grid;
    struct run_state state = {.run = run,
                              .engine = engine,
                              .is_from_above = is_from_above,
                              .pulse = pulse_make(grid),
                              .probe_results = &result->probe_results};
    state.normalization = (struct normalization){
        &state.pulse, grid, state.arrival_times.source, 0, world->scene->fading, run->number};
    if (run->senders->in_area && !run->senders->is_enclosed)
        add_source_terms(&state);
    state.receivers = (struct receiver_set){
        run->receivers, run->receiver_count, run->has_map,
        run->views && !world->is_planar && (run->views->slices.count || world->scene->views.field),
        grid_scatters(grid, world) ? canopy_height_above_m(world->clutter->canopy_top_m) : 0};
    bool ok = true;
    if (state.source_terms.count > 0) {
        struct station *origins = allocate(run->sender_count, sizeof *origins);
        for (size_t i = 0; i < run->sender_count; i++)
            if (!is_from_above ||
                scattered_station(&origins[i], run->gridded, &run->senders[i]) == 0)
                origins[i] = run->senders[i];
        arrival_times_init(&state.arrival_times, grid, world, origins, run->sender_count,
                           &state.receivers);
        free(origins);
        ok = simulate(&state, result, error);
    }
    for (size_t i = 0; i < state.problem.trace_count; i++)
        free(state.problem.traces[i].values);
    free(state.problem.traces);
    free(state.problem.probes.items);
    dependence_free(&state.dependence);
    arrival_times_free(&state.arrival_times);
    free(state.source_terms.items);
    free(state.pulse.shape);
    return ok;
}

static bool has_sender_in_wood(const struct transmitter_run *run)
{
    struct station above;
    for (size_t i = 0; i < run->sender_count; i++)
        if (scattered_station(&above, run->gridded, &run->senders[i]) > 0)
            return true;
    return false;
}

/*
 * The pulse from above the canopy has no views, and a unit of its own in a checkpoint. Its levels
 * are not saved, so a run that is resumed repeats it from its last checkpoint.
 */
bool transmitter_run_execute(const struct transmitter_run *run, struct engine *engine,
                             struct run_result *result, struct error *error)
{
    assert(run->sender_count > 0);
    assert(run->gridded->grid == &run->plan->grid);
    const uint64_t checksum_before = engine->totals.checksum;
    engine->totals.checksum = 0;
    *result = (struct run_result){0};
    struct run_result from_above = {0};
    struct transmitter_run direct = *run;
    bool ok = true;
    if (has_sender_in_wood(run)) {
        char unit[64];
        snprintf(unit, sizeof unit, "run-%zu-canopy", run->number + 1);
        direct.share /= 2;
        struct transmitter_run above = direct;
        above.views = NULL;
        above.unit = unit;
        direct.done_before += direct.share;
        ok = send_pulse(&above, true, engine, &from_above, error);
    }
    ok = ok && send_pulse(&direct, false, engine, result, error);
    if (ok && grid_scatters(&run->plan->grid, run->gridded->world))
        scattered_sum(&result->probe_results, &from_above.probe_results, engine->transport);
    free(from_above.probe_results.items);
    result->steps += from_above.steps;
    result->checksum = engine->totals.checksum;
    engine->totals.checksum = checksum_before;
    return ok;
}
