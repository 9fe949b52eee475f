#include "src/radio/shot/shot.h"

#include "base/numbers.h"
#include "src/radio/grid/cells.h"
#include "src/radio/shot/feed.h"
#include "src/radio/shot/listeners.h"
#include "src/wave/run.h"
#include "src/wave/storage.h"

#include <stdlib.h>
#include <string.h>

/* Without a gate: how many times its shortest length a run may take, and what may stay restless. */
enum { PATIENCE = 6 };
static const double restless_map_share = 0.005;

struct firing {
    const struct shot *shot;
    struct engine *engine;
    struct pulse pulse;
    struct timetable timetable;
    struct reference reference;
    kick_list kicks;
    struct wave_problem problem;
    level_list *levels;
    int frames_until; /* the step by which the pulse has passed all meters */
};

static const struct landscape *landscape_of(const void *firing)
{
    return ((const struct firing *)firing)->shot->landscape;
}

static struct tile_life life(const void *context, const struct box *cells)
{
    const struct firing *firing = context;
    if (cells_are_void(landscape_of(firing), cells))
        return (struct tile_life){STEP_NEVER, STEP_NEVER};
    const bool gated = firing->shot->plan->gates_echoes;
    return (struct tile_life){timetable_first_step(&firing->timetable, cells),
                              gated ? timetable_last_step(&firing->timetable, cells) : STEP_NEVER};
}

static bool classify(const void *firing, const struct box *cells, enum medium *medium)
{
    return cells_classify(landscape_of(firing), cells, medium);
}

static bool describe(const void *firing, const int at[AXES], enum medium medium,
                     float *coefficients)
{
    return cells_describe(landscape_of(firing), at, medium, coefficients);
}

static void focus(void *firing, const struct box *cells)
{
    landscape_focus(((struct firing *)firing)->shot->landscape, cells);
}

/* Where tiles sleep, the work follows the ring of the pulse: it grows, and then leaves the area. */
static double fraction_done(const void *context, int step)
{
    const struct firing *firing = context;
    double done = fmin((double)step / firing->problem.steps, 1);
    if (firing->shot->plan->sleep_level)
        done = done * done * (3 - 2 * done);
    return firing->shot->done_before + firing->shot->share * done;
}

static double amplitude_of(const struct station *station)
{
    return pow(
        10, (station->site->power_dbm + antenna_gain_db(station->site->antenna, 0, 0, false)) / 20);
}

/* Senders that stand close together share the range of the integers. */
static void feed_senders(struct firing *firing)
{
    const struct shot *shot = firing->shot;
    const struct station *senders = shot->senders, *end = senders + shot->sender_count;
    if (!shot->landscape->world->scene->together) {
        feed_add_kicks(&firing->kicks, shot->landscape, senders, 1);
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
        feed_add_kicks(&firing->kicks, shot->landscape, sender, amplitude_of(sender) / loudest);
    firing->reference.summed_amplitude = sqrt(power) / loudest;
}

/*
 * Sets when the meters close, and returns the step by which the pulse has passed them all. A
 * profile's slice must not lengthen the run, so it loses the points that the run does not reach.
 */
static int time_meters(struct firing *firing)
{
    const struct radio_plan *plan = firing->shot->plan;
    meter_list *meters = &firing->problem.meters;
    int last = 0;
    size_t kept = 0;
    for (size_t i = 0; i < meters->count; i++) {
        struct meter meter = meters->items[i];
        const int *cell = meter.cell;
        const int passed =
            timetable_passed(&firing->timetable, (double[]){cell[X], cell[Y], meter.z});
        meter.close_step = plan->gates_echoes ? passed : STEP_NEVER;
        if (plan->grid.is_planar && level_kind_of(meter.target) == LEVEL_SLICE) {
            if (plan->gates_echoes && !timetable_reaches(&firing->timetable, cell))
                continue;
        } else {
            last = max_int(last, passed);
        }
        meters->items[kept++] = meter;
    }
    meters->count = kept;
    return (int)transport_max(firing->engine->transport, last);
}

/* Without a gate, there must also be time for an echo from the far end of the grid. */
static void place_meters(struct firing *firing)
{
    const struct shot *shot = firing->shot;
    const struct radio_plan *plan = shot->plan;
    const struct box block =
        layout_block(&firing->problem.layout, transport_rank(firing->engine->transport));
    const struct box own_cells = layout_cells(&firing->problem.layout, &block);
    meter_list *meters = &firing->problem.meters;
    landscape_focus(shot->landscape, &own_cells);
    if (shot->has_map)
        listeners_place_map(meters, shot->landscape, &own_cells);
    listeners_place_sites(meters, shot->landscape, &own_cells, shot->listeners,
                          shot->listener_count);
    if (shot->has_views)
        sampling_place(meters, &plan->sampling, shot->number, shot->landscape, &own_cells);

    double steps = fmax(time_meters(firing), firing->pulse.steps);
    if (firing->reference.summed_amplitude > 0)
        steps = plan->steps;
    firing->frames_until = (int)steps;
    if (!plan->gates_echoes && firing->reference.summed_amplitude == 0)
        steps = fmax(steps + sqrt(3) * firing->timetable.reach, plan->steps);
    firing->problem.steps = round_up((int)steps, EPOCH_STEPS);
}

/* Each in the nearest cell that a listener has. One that has none gets a cell that stays silent. */
static void place_traces(struct firing *firing)
{
    const struct shot *shot = firing->shot;
    struct wave_problem *problem = &firing->problem;
    problem->trace_count = shot->listener_count;
    problem->traces = allocate(problem->trace_count, sizeof *problem->traces);
    for (size_t i = 0; i < problem->trace_count; i++) {
        const struct station *station = &shot->listeners[i];
        double most = -1, z;
        for (int corner = 0;
             station->in_area && corner < (problem->is_planar ? 2 : LISTENER_CORNERS); corner++) {
            int column[2];
            struct meter meter;
            const double weight = listeners_corner(shot->landscape->world, &shot->plan->grid,
                                                   station, corner, column);
            if (weight > most &&
                feed_of_station(shot->landscape, station, column[X], column[Y], &meter, &z)) {
                memcpy(problem->traces[i].cell, meter.cell, sizeof meter.cell);
                most = weight;
            }
        }
    }
}

static bool has_settled(struct firing *firing, int step)
{
    const double floor = radio_plan_floor(firing->shot->plan, step) / firing->pulse.counts;
    struct census own =
        listeners_count(&firing->problem.meters, floor * floor * firing->pulse.reading.energy);
    uint64_t sums[] = {own.pixels, own.restless_pixels, own.restless_receivers};
    transport_sum(firing->engine->transport, sums, COUNT_OF(sums));
    return sums[2] == 0 && (double)sums[1] <= restless_map_share * (double)sums[0];
}

static bool film(struct firing *firing, struct tile_run *run, int until, struct shot_result *result,
                 struct error *error)
{
    result->frame_steps = (double)until / FRAMES;
    for (int frame = 0; frame < FRAMES; frame++) {
        const int step = until * (frame + 1) / FRAMES / EPOCH_STEPS * EPOCH_STEPS;
        if (run->first_step > 0 && step <= run->first_step)
            continue;
        if (!tile_run_advance(run, step, error))
            return false;
        reading_add_frame(&result->levels, &firing->reference, &firing->problem.meters,
                          &firing->shot->plan->sampling.frame, frame);
    }
    return true;
}

/*
 * Gated meters are final once they have closed. Others are watched one by one, because the total
 * energy is gone long before a shadow has had its share.
 */
static bool run_until_settled(struct firing *firing, struct tile_run *run,
                              struct shot_result *result, struct error *error)
{
    const struct shot *shot = firing->shot;
    const int shortest = firing->problem.steps;
    const int interval = round_up(max_int(firing->pulse.steps, shortest / 8), EPOCH_STEPS);
    const int first_look = shot->plan->gates_echoes ? shortest : shortest - interval;
    if (shot->has_views && shot->number == 0 && shot->landscape->world->scene->views.animation &&
        !film(firing, run, min_int(firing->frames_until, first_look), result, error))
        return false;
    if (shot->plan->gates_echoes)
        return tile_run_advance(run, shortest, error);

    for (int step = first_look; step <= PATIENCE * shortest; step += interval) {
        if (!tile_run_advance(run, step, error))
            return false;
        if ((run->first_step == 0 || step > run->first_step) && has_settled(firing, step) &&
            step >= shortest)
            return true;
    }
    result->steps_unsettled = run->step;
    return true;
}

static void read_levels(struct firing *firing, int steps, struct shot_result *result)
{
    reading_add_meters(&result->levels, &firing->reference, &firing->problem.meters,
                       radio_plan_floor(firing->shot->plan, steps));
    reading_add_traces(&result->levels, &firing->reference, &firing->problem);
    uint64_t sum = 0;
    for (size_t i = 0; i < result->levels.count; i++) {
        uint32_t bits;
        memcpy(&bits, &result->levels.items[i].value.gain, sizeof bits);
        sum += scramble(scramble((uint64_t)result->levels.items[i].target) ^ bits);
    }
    transport_sum(firing->engine->transport, &sum, 1);
    engine_hash(firing->engine, sum);
}

/* Until the run ends, its levels are the frames of the animation. */
static void save(void *context, int step, enum piece_kind kind, struct stream *stream)
{
    const struct firing *firing = context;
    problem_save(&firing->problem, step, kind, stream);
    if (kind == PIECE_LOOSE) {
        stream_write(stream, &(uint64_t){firing->levels->count}, sizeof(uint64_t));
        stream_write(stream, firing->levels->items, firing->levels->count * sizeof(struct level));
    }
}

static void load(void *context, enum piece_kind kind, struct stream *stream)
{
    struct firing *firing = context;
    problem_load(&firing->problem, kind, stream);
    uint64_t count = 0;
    if (kind == PIECE_LOOSE)
        stream_read(stream, &count, sizeof count);
    for (struct level level; count-- > 0 && stream_read(stream, &level, sizeof level);)
        LIST_ADD(firing->levels, level);
}

static bool fire(struct firing *firing, struct shot_result *result, struct error *error)
{
    const struct shot *shot = firing->shot;
    const struct radio_plan *plan = shot->plan;
    const struct world *world = shot->landscape->world;
    unsigned absorbing = (1U << SIDES) - 1;
    absorbing &=
        ~((unsigned)world->has_ground << Z_LOW | (unsigned)(world->scene->ceiling_m > 0) << Z_HIGH);
    absorbing &= ~(world->is_planar ? 1U << Y_LOW | 1U << Y_HIGH : 0);
    firing->problem = (struct wave_problem){
        .layout = plan->layout,
        .medium = {firing, life, classify, describe, focus},
        .absorbing_sides = absorbing,
        .omega = plan->grid.omega,
        .sleep_level = plan->sleep_level,
        .is_planar = world->is_planar,
        .may_overflow = true,
        .kicks = firing->kicks.items,
        .kick_count = firing->kicks.count,
        .waveform = firing->pulse.shape,
        .fade_steps = firing->pulse.steps / 2,
    };
    struct wave_run run = {.tiles = {fraction_done, shot->unit, save, load, .context = firing}};
    if (!tile_run_open(&run.tiles, firing->engine, &firing->problem.layout, error))
        return false;
    place_meters(firing);
    if (shot->has_views && world->scene->views.impulse_response)
        place_traces(firing);
    const bool ok = wave_run_start(&run, &firing->problem, error) &&
                    run_until_settled(firing, &run.tiles, result, error);
    wave_run_end(&run);
    result->steps = run.tiles.step;
    if (ok)
        read_levels(firing, run.tiles.step, result);
    return ok;
}

bool shot_fire(const struct shot *shot, struct engine *engine, struct shot_result *result,
               struct error *error)
{
    const struct world *world = shot->landscape->world;
    const struct grid *grid = &shot->plan->grid;
    struct firing firing = {
        .shot = shot, .engine = engine, .pulse = pulse_make(grid), .levels = &result->levels};
    firing.reference = (struct reference){
        &firing.pulse, grid, firing.timetable.source, 0, world->scene->fading, shot->number};
    *result = (struct shot_result){0};
    if (shot->senders->in_area && !shot->senders->is_shut_in)
        feed_senders(&firing);
    const struct audience audience = {
        shot->listeners, shot->listener_count, shot->has_map,
        shot->has_views && !world->is_planar &&
            (shot->plan->sampling.slices.count || world->scene->views.field)};
    bool ok = true;
    if (firing.kicks.count > 0) {
        const uint64_t checksum_before = engine->totals.checksum;
        engine->totals.checksum = 0;
        timetable_init(&firing.timetable, grid, world, shot->senders, shot->sender_count,
                       &audience);
        ok = fire(&firing, result, error);
        result->checksum = engine->totals.checksum;
        engine->totals.checksum = checksum_before;
    }
    for (size_t i = 0; i < firing.problem.trace_count; i++)
        free(firing.problem.traces[i].values);
    free(firing.problem.traces);
    free(firing.problem.meters.items);
    timetable_free(&firing.timetable);
    free(firing.kicks.items);
    free(firing.pulse.shape);
    return ok;
}
