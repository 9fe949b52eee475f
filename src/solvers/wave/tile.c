/*
 * A step runs the kernel, adds the source terms, records the traces, samples the probes and checks
 * the amplitude. Its reversal undoes each of these in the opposite order. Only the probes and the
 * lossy spans need a log.
 */
#include "src/solvers/wave/tile.h"

#include "base/numbers.h"
#include "src/solvers/wave/trace.h"

#include <math.h>
#include <string.h>

/* Where tiles never sleep, this is how often the field is checked against FIELD_LIMIT. */
enum { RANGE_CHECK_STEPS = 8 };

static int32_t amount_of(const struct wave_problem *problem, const struct source_term *source_term,
                         int step)
{
    if (problem->waveform)
        return step <= source_term->step
                   ? (int32_t)lrint(source_term->weight * problem->waveform[step])
                   : 0;
    return step == source_term->step ? source_term->amount : 0;
}

/* Adding a source term is a wrapping sum, so a `sign` of -1 reverses it exactly, without a log. */
static void add_source_terms(const struct wave_problem *problem, const struct wave_tile *tile,
                             int32_t *level, int step, int sign)
{
    for (size_t i = 0; step <= tile->last_source_term_step && i < tile->source_terms.count; i++) {
        const struct source_term *source_term =
            &problem->source_terms[tile->source_terms.entries[i].item];
        int32_t *cell = level + offset_in_tile(problem, tile->kernel.origin, source_term->cell);
        *cell = (int32_t)((uint32_t)*cell +
                          (uint32_t)sign * (uint32_t)amount_of(problem, source_term, step));
    }
}

void wave_tile_finish_level(const struct wave_problem *problem, const struct wave_tile *tile,
                            int32_t *level, int step)
{
    add_source_terms(problem, tile, level, step, 1);
    traces_record(problem, &tile->traces, tile->kernel.origin, level, step);
}

/*
 * A speculative step may overflow where the true one does not. So overflows are counted, and a
 * rollback takes them back with a `sign` of -1.
 */
static uint32_t checked_peak(struct wave_model *model, const int32_t *level, size_t cells, int sign)
{
    uint32_t peak = model->backend->peak(level, cells);
    if (peak > FIELD_LIMIT)
        atomic_fetch_add_explicit(&model->overflows, sign, memory_order_relaxed);
    return peak;
}

static bool is_range_check_step(const struct wave_problem *problem, int step)
{
    return problem->may_overflow && !problem->sleep_threshold && step % RANGE_CHECK_STEPS == 0;
}

/* Returns the peak amplitude of the new time level on the steps that check it, and otherwise 0. */
static uint32_t peak_after(struct wave_model *model, const struct tile_step *step, int sign)
{
    const struct tile_view *view = &step->view;
    if (!step->reports_activity && !is_range_check_step(model->problem, step->step))
        return 0;
    return checked_peak(model, view->other, level_cells(view->footprint, view->size[Z]),
                        step->is_ghost ? 0 : sign);
}

static struct probe_bank bank_of(const struct wave_model *model, struct wave_tile *tile)
{
    if (tile->probes_generation != model->probes.generation) {
        tile->probes = probe_set_find(&model->probes, tile->kernel.origin, NULL);
        tile->probes_generation = model->probes.generation;
    }
    return (struct probe_bank){tile->probes, tile->taps, tile->tap_count};
}

/* In the log, the probes' part comes before the kernel's. */
size_t wave_tile_log_bytes(const struct wave_tile *tile, const int footprint[2])
{
    return probe_log_bytes(tile->tap_count) + kernel_log_bytes(footprint, &tile->kernel);
}

static void *kernel_log(const struct wave_tile *tile, const struct tile_step *step)
{
    return step->log ? (char *)step->log + probe_log_bytes(tile->tap_count) : NULL;
}

/* Steps a uniform column, for which forward and backward are the same. */
static void step_uniform(const struct wave_model *model, const struct tile_view *view)
{
    struct column_run run;
    run.count = 1;
    run.height = view->size[Z];
    run.columns[0] = (struct column){.now = view->now, .other = view->other, .ahead = view->ahead};
    memcpy(run.columns[0].sides, view->sides, sizeof view->sides);
    model->backend->step_columns(&run);
}

bool wave_tile_step(void *self, struct tile_data *data, const struct tile_step *step)
{
    struct wave_model *model = self;
    const struct wave_problem *problem = model->problem;
    struct wave_tile *tile = (struct wave_tile *)data;
    if (tile == model->shared_data)
        step_uniform(model, &step->view);
    else
        kernel_forward(model->backend, &step->view, &tile->kernel, kernel_log(tile, step));
    if (step->is_ghost)
        add_source_terms(problem, tile, step->view.other, step->step + 1, 1);
    else
        wave_tile_finish_level(problem, tile, step->view.other, step->step + 1);
    if (tile->tap_count) {
        if (step->log)
            probe_save(bank_of(model, tile), step->step, &problem->timing, step->log);
        probe_sample(bank_of(model, tile), &step->view, step->step, problem->omega,
                     &problem->timing);
    }
    return peak_after(model, step, 1) > problem->sleep_threshold ||
           step->step < tile->last_source_term_step;
}

void wave_tile_undo(void *self, struct tile_data *data, const struct tile_step *step, bool is_last)
{
    struct wave_model *model = self;
    struct wave_tile *tile = (struct wave_tile *)data;
    peak_after(model, step, -1);
    if (tile->tap_count)
        probe_restore(bank_of(model, tile), step->step, &model->problem->timing, step->log);
    if (!step->is_ghost)
        traces_record(model->problem, &tile->traces, tile->kernel.origin, NULL, step->step + 1);
    add_source_terms(model->problem, tile, step->view.other, step->step + 1, -1);
    if (tile == model->shared_data)
        step_uniform(model, &step->view);
    else
        kernel_reverse(model->backend, &step->view, &tile->kernel, kernel_log(tile, step), is_last);
}

void wave_tile_step_columns(void *self, const struct column_run *run, int step)
{
    struct wave_model *model = self;
    model->backend->step_columns(run);
    for (int i = 0; is_range_check_step(model->problem, step) && i < run->count; i++)
        checked_peak(model, run->columns[i].other, (size_t)round_up(run->height, CHUNK_CELLS), 1);
}
