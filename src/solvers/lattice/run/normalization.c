/*
 * A probe's power is divided by the pulse's, and by the lattice's own free-space spreading to that
 * point. That cancels the lattice's slight anisotropy.
 */
#include "src/solvers/lattice/run/normalization.h"

#include "kernels/medium.h"

#include <assert.h>
#include <float.h>

static double power_of(const struct probe_reading *reading, enum fading fading)
{
    return fading == FADING_MEAN
               ? reading->energy
               : reading->real * reading->real + reading->imaginary * reading->imaginary;
}

/* Returns the free-space amplitude as a multiple of the pulse's. */
static double free_space_at(const struct normalization *normalization, const int cell[AXES],
                            double z)
{
    if (normalization->summed_amplitude > 0)
        return normalization->summed_amplitude / (COURANT_SQUARED * 4 * M_PI);
    const double *source = normalization->source;
    return pulse_free_space(normalization->pulse,
                            (double[]){cell[X] - source[X], cell[Y] - source[Y], z - source[Z]});
}

static struct level level_of(const struct normalization *normalization, const struct probe *probe,
                             enum fading fading, double floor)
{
    const double free_space = pow(free_space_at(normalization, probe->cell, probe->z), 2);
    const double power =
        power_of(&probe->reading, fading) / power_of(&normalization->pulse->reading, fading);
    return (struct level){(float)(power / free_space),
                          fmaxf((float)(floor * floor / free_space), FLT_MIN)};
}

void normalize_probes(probe_result_list *probe_results, const struct normalization *normalization,
                      const probe_list *probes, double floor_counts)
{
    const double floor = floor_counts / normalization->pulse->counts;
    const size_t first = probe_results->count;
    FOR_EACH (const struct probe, probe, probes)
        LIST_ADD(probe_results,
                 (struct probe_result){probe->target, {0, 0}, normalization->sender});
#pragma omp parallel for schedule(static) if (!normalization->grid->is_planar)
    for (size_t i = 0; i < probes->count; i++)
        probe_results->items[first + i].value =
            level_of(normalization, &probes->items[i], normalization->fading, floor);
}

void normalize_frame(probe_result_list *probe_results, const struct normalization *normalization,
                     const probe_list *probes, const struct view_plan *views, int frame)
{
    assert(frame >= 0 && frame < FRAMES);
    const struct box *inner = &normalization->grid->inner;
    const int stride = views->frame_stride, *size = views->frame_size;
    FOR_EACH (const struct probe, probe, probes) {
        const int column = probe->cell[X] - inner->from[X], row = inner->to[Y] - 1 - probe->cell[Y];
        if (target_kind_of(probe->target) != TARGET_PIXEL || probe->target & TARGET_ABOVE_CANOPY ||
            column % stride || row % stride)
            continue;
        const size_t point = ((size_t)frame * size[Y] + row / stride) * size[X] + column / stride;
        LIST_ADD(probe_results,
                 (struct probe_result){target_make(TARGET_FRAME, point),
                                       level_of(normalization, probe, FADING_MEAN, 0),
                                       normalization->sender});
    }
}

void normalize_traces(probe_result_list *probe_results, const struct normalization *normalization,
                      const struct wave_problem *problem)
{
    for (size_t i = 0; i < problem->trace_count; i++) {
        const struct trace *trace = &problem->traces[i];
        const double unit = normalization->pulse->counts *
                            free_space_at(normalization, trace->cell, trace->cell[Z]);
        for (int step = 0; trace->values && step <= problem->steps; step++)
            if (trace->values[step])
                LIST_ADD(probe_results,
                         (struct probe_result){
                             target_make(TARGET_SAMPLE, i << SAMPLE_STEP_BITS | (size_t)step),
                             {(float)(trace->values[step] / unit), 0},
                             normalization->sender});
    }
}
