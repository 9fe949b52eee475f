/*
 * Turns the scene into a wave problem, with the source terms of start.h and the medium of
 * regions.h, and runs it on the engine. Each probe becomes a trace, whose samples are gathered
 * after the run.
 */
#include "src/solvers/lattice_scene/lattice.h"

#include "base/numbers.h"
#include "kernels/absorber.h"
#include "src/solvers/lattice_scene/diffusion.h"
#include "src/solvers/wave/model.h"
#include "src/solvers/wave/storage.h"

#include <math.h>
#include <stdlib.h>

static const double auto_threshold_db = 80;

/* An impulse contains every frequency, so the absorber is tuned to ten cells per wavelength. */
static const double absorber_omega = 0.36;

static uint32_t sleep_threshold(const struct lattice_job *job)
{
    const struct lattice_scene *scene = job->scene;
    if (scene->threshold.mode == THRESHOLD_OFF)
        return 0;
    if (scene->diffuses && scene->threshold.mode == THRESHOLD_AUTO)
        return 1; /* only empty tiles sleep, so nothing is lost */
    double largest = 0, below_db = scene->threshold.below_source_db;
    for (size_t i = 0; i < scene->sources.count; i++)
        largest = fmax(largest, fabs(scene->sources.items[i].voltage));
    if (scene->threshold.mode == THRESHOLD_AUTO)
        below_db = auto_threshold_db;
    return (uint32_t)fmax(largest * job->start.counts_per_volt * pow(10, -below_db / 20), 1);
}

/* The wave that is sent is three times the partial voltage, and no change exceeds 2^33. */
static int64_t send_threshold(const struct lattice_job *job)
{
    const double counts = 3 * job->scene->send_threshold * job->start.counts_per_volt;
    return counts > 0 ? (int64_t)ceil(fmin(counts, 0x1p33)) : 0;
}

/* Estimates the cell updates and the memory of the run. */
static struct engine_demand demand_of(const struct lattice_job *job)
{
    const struct lattice_scene *scene = job->scene;
    const struct layout *layout = &job->problem.layout;
    double awake = 1, padded = 1, tiles = 1, absorber_fraction = 0;
    for (int axis = 0; axis < AXES; axis++) {
        double cells = layout->cells[axis], reach = cells;
        if (job->problem.sleep_threshold)
            reach = fmin(cells, box_length(&job->start.extent, axis) + 2 * scene->steps / sqrt(3) +
                                    3 * layout->tile_size[axis]);
        awake *= reach;
        padded *= axis == Z ? round_up((int)reach, CHUNK_CELLS) : reach;
        tiles *= ceil(cells / layout->tile_size[axis]);
        absorber_fraction += 2 * lattice_margin(scene) / cells;
    }
    double slow_cells = 0;
    for (size_t i = 0; i < scene->regions.count; i++)
        if (scene->regions.items[i].permittivity > 1 || scene->diffuses)
            slow_cells += (double)box_volume(&scene->regions.items[i].cells);

    double words = padded * (2 + absorber_memories(1U << X) * absorber_fraction) +
                   fmin(slow_cells, padded) * LINK_COEFFICIENTS +
                   6 * (double)scene->probes.count * (scene->steps + 1);
    return (struct engine_demand){.cell_updates = awake * scene->steps,
                                  .bytes = 4 * words + tiles * SLEEPING_TILE_BYTES};
}

static void describe(const struct lattice_job *job, const struct engine *engine,
                     struct notes *notes)
{
    const struct lattice_scene *scene = job->scene;
    const int *size = scene->cells.to;
    note_fact(notes, "Grid", "%d x %d x %d cells, %s boundary", size[X], size[Y], size[Z],
              boundary_names[scene->boundary]);
    if (scene->diffuses)
        note_fact(notes, "Run length", "%d steps of diffusion", scene->steps);
    else
        note_fact(notes, "Run length", "%d steps from the %s start", scene->steps,
                  start_names[scene->start]);
    if (job->problem.sleep_threshold)
        note_fact(notes, "Threshold", "tiles sleep below %.3g",
                  job->problem.sleep_threshold / job->start.counts_per_volt);
    if (job->problem.send_threshold && transport_ranks(engine->transport) > 1)
        note_warning(notes, "with a send_threshold the results are approximate and depend on the "
                            "subdomain boundaries, so the blocks stay equal and no tiles migrate");
}

bool lattice_plan(struct lattice_job *job, const struct lattice_scene *scene,
                  const struct engine *engine, struct notes *notes, struct error *error)
{
    *job = (struct lattice_job){.scene = scene, .start = lattice_start_make(scene)};
    job->medium = (struct lattice_medium){scene, job->start.extent};
    const int *size = scene->cells.to, margins = 2 * lattice_margin(scene);
    const int cells[AXES] = {size[X] + margins, size[Y] + margins, size[Z] + margins};
    const uint32_t threshold = sleep_threshold(job);
    const bool empty = scene->regions.count == 0 && margins == 0 && !scene->diffuses;
    const enum tiling tiling = threshold > 0 ? TILING_FIXED : empty ? TILING_EMPTY : TILING_FREE;
    const int depth = margins ? ABSORBER_CELLS : 0;
    struct engine planned = *engine;
    if (scene->send_threshold > 0)
        planned.halo_depth = 1; /* The threshold applies to the halo of each step. */
    job->problem = (struct wave_problem){
        .layout = engine_layout(&planned, cells, scene->boundary == BOUNDARY_PERIODIC, tiling),
        .medium = lattice_wave_medium(&job->medium),
        .absorber_cells = {depth, depth, depth, depth, depth, depth},
        .omega = absorber_omega,
        .sleep_threshold = threshold,
        .send_threshold = send_threshold(job),
        .starts_at_rest = scene->start == START_REST,
        .steps = scene->steps,
        .even_load = threshold == 0 && scene->regions.count == 0,
        .may_overflow = !job->start.is_bounded || scene->send_threshold > 0,
        .source_terms = job->start.source_terms.items,
        .source_term_count = job->start.source_terms.count,
    };

    struct engine_demand demand = demand_of(job);
    if (!engine_fits(engine, demand.bytes)) {
        double needed = engine_node_bytes(engine, demand.bytes);
        double present = engine_node_memory_bytes(engine);
        return fail_at(error, scene->origin,
                       "this lattice and its probes need %s of memory on a node that has %s; use "
                       "more nodes, or a size of about %.2g times this one on each axis",
                       format_amount(needed, "B").text, format_amount(present, "B").text,
                       cbrt(0.8 * present / needed));
    }
    describe(job, engine, notes);
    engine_describe(engine, &job->problem.layout, demand, notes);
    return true;
}

struct sample {
    int32_t probe, step, value;
};

static void store_samples(void *context, const void *items, size_t count)
{
    struct lattice_job *job = context;
    const struct sample *samples = items;
    for (size_t i = 0; i < count; i++)
        job->probe_volts[(size_t)samples[i].step * job->scene->probes.count + samples[i].probe] =
            samples[i].value / job->start.counts_per_volt;
}

/* A sample is zero on all ranks but the one that computed it, so zeros are not sent. */
static void gather_probes(struct lattice_job *job, struct engine *engine)
{
    const struct wave_problem *problem = &job->problem;
    LIST(struct sample) samples = {0};
    uint64_t sum = 0;
    for (size_t probe = 0; probe < problem->trace_count; probe++) {
        const int32_t *values = problem->traces[probe].values;
        for (int step = 0; values && step <= job->scene->steps; step++) {
            if (values[step])
                LIST_ADD(&samples, (struct sample){(int32_t)probe, step, values[step]});
            sum += scramble(probe << 32 | (uint64_t)step) * (uint32_t)values[step];
        }
    }
    if (transport_rank(engine->transport) == 0)
        job->probe_volts =
            allocate(problem->trace_count * ((size_t)job->scene->steps + 1), sizeof(double));
    transport_gather(engine->transport, samples.items, samples.count, sizeof *samples.items,
                     store_samples, job);
    free(samples.items);
    transport_sum(engine->transport, &sum, 1);
    engine_hash(engine, sum);
}

static void attach_probes(struct lattice_job *job)
{
    const struct lattice_scene *scene = job->scene;
    struct wave_problem *problem = &job->problem;
    problem->trace_count = scene->probes.count;
    problem->traces = allocate(problem->trace_count, sizeof *problem->traces);
    for (size_t i = 0; i < problem->trace_count; i++)
        for (int axis = 0; axis < AXES; axis++)
            problem->traces[i].cell[axis] = scene->probes.items[i].at[axis] + lattice_margin(scene);
}

static bool run_wave(struct lattice_job *job, struct tile_run run, struct error *error)
{
    struct wave_model model;
    const struct tile_job tiles = wave_job(&model, &job->problem, run.engine->backend);
    const bool ok =
        tile_run_start(&run, &tiles, error) && tile_run_advance(&run, job->scene->steps, error);
    tile_run_end(&run);
    wave_model_free(&model);
    return ok;
}

static void add_cell(void *sum, const int at[AXES], int32_t value)
{
    (void)at;
    *(uint64_t *)sum += (uint64_t)value;
}

static bool run_diffusion(struct lattice_job *job, struct tile_run run, struct notes *notes,
                          struct error *error)
{
    struct engine *engine = run.engine;
    struct diffusion model;
    const struct tile_job tiles = diffusion_job(&model, job->scene, &job->problem, engine->backend);
    const bool ok =
        tile_run_start(&run, &tiles, error) && tile_run_advance(&run, job->scene->steps, error);
    uint64_t sum = 0;
    if (ok)
        scheduler_visit(run.scheduler, add_cell, &sum);
    tile_run_end(&run);
    diffusion_free(&model);
    if (!ok)
        return false;
    transport_sum(engine->transport, &sum, 1);
    int64_t change = (int64_t)sum;
    for (size_t i = 0; i < job->start.source_terms.count; i++)
        change -= job->start.source_terms.items[i].amount;
    job->total = (double)(int64_t)sum / job->start.counts_per_volt;
    job->total_change = (double)change / job->start.counts_per_volt;
    note_fact(notes, "Total", "%.10g, which is a change of %.10g", job->total, job->total_change);
    if (change != 0 && job->scene->boundary != BOUNDARY_FIXED)
        note_warning(
            notes,
            "tiles that fell asleep changed the total by %.3g; 'threshold: auto' loses nothing",
            job->total_change);
    return true;
}

bool lattice_run(struct lattice_job *job, struct engine *engine, struct notes *notes,
                 struct error *error)
{
    attach_probes(job);
    struct tile_run run = {
        .unit = "lattice", .save = problem_save, .load = problem_load, .context = &job->problem};
    const bool ok =
        tile_run_open(&run, engine, &job->problem.layout, error) &&
        (job->scene->diffuses ? run_diffusion(job, run, notes, error) : run_wave(job, run, error));
    if (ok)
        gather_probes(job, engine);
    return ok;
}

void lattice_free(struct lattice_job *job)
{
    for (size_t i = 0; i < job->problem.trace_count; i++)
        free(job->problem.traces[i].values);
    free(job->problem.traces);
    free(job->start.source_terms.items);
    free(job->probe_volts);
}
