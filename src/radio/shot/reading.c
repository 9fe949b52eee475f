#include "src/radio/shot/reading.h"

#include "kernels/medium.h"

#include <float.h>

static double power_of(const struct meter_reading *reading, enum fading fading)
{
    return fading == FADING_MEAN
               ? reading->energy
               : reading->real * reading->real + reading->imaginary * reading->imaginary;
}

/* As a multiple of the pulse. */
static double free_space_at(const struct reference *reference, const int cell[AXES], double z)
{
    if (reference->summed_amplitude > 0)
        return reference->summed_amplitude / (COURANT_SQUARED * 4 * M_PI);
    const double *source = reference->source;
    return pulse_free_space(reference->pulse,
                            (double[]){cell[X] - source[X], cell[Y] - source[Y], z - source[Z]});
}

static struct gain gain_of(const struct reference *reference, const struct meter *meter,
                           enum fading fading, double floor)
{
    const double free_space = pow(free_space_at(reference, meter->cell, meter->z), 2);
    const double power =
        power_of(&meter->reading, fading) / power_of(&reference->pulse->reading, fading);
    return (struct gain){(float)(power / free_space),
                         fmaxf((float)(floor * floor / free_space), FLT_MIN)};
}

void reading_add_meters(level_list *levels, const struct reference *reference,
                        const meter_list *meters, double floor_counts)
{
    for (size_t i = 0; i < meters->count; i++)
        LIST_ADD(levels, (struct level){meters->items[i].target,
                                        gain_of(reference, &meters->items[i], reference->fading,
                                                floor_counts / reference->pulse->counts),
                                        reference->sender});
}

void reading_add_frame(level_list *levels, const struct reference *reference,
                       const meter_list *meters, const struct cell_lattice *lattice, int frame)
{
    const struct box *inner = &reference->grid->inner;
    const int stride = lattice->stride[X], *size = lattice->points.to;
    for (size_t i = 0; i < meters->count; i++) {
        const struct meter *meter = &meters->items[i];
        const int column = meter->cell[X] - inner->from[X], row = inner->to[Y] - 1 - meter->cell[Y];
        if (level_kind_of(meter->target) != LEVEL_PIXEL || column % stride || row % stride)
            continue;
        const size_t point = ((size_t)frame * size[Y] + row / stride) * size[X] + column / stride;
        LIST_ADD(levels,
                 (struct level){level_target(LEVEL_FRAME, point),
                                gain_of(reference, meter, FADING_MEAN, 0), reference->sender});
    }
}

void reading_add_traces(level_list *levels, const struct reference *reference,
                        const struct wave_problem *problem)
{
    for (size_t i = 0; i < problem->trace_count; i++) {
        const struct trace *trace = &problem->traces[i];
        const double unit =
            reference->pulse->counts * free_space_at(reference, trace->cell, trace->cell[Z]);
        for (int step = 0; trace->values && step <= problem->steps; step++)
            if (trace->values[step])
                LIST_ADD(levels, (struct level){level_target(LEVEL_SAMPLE,
                                                             i << SAMPLE_STEP_BITS | (size_t)step),
                                                {(float)(trace->values[step] / unit), 0},
                                                reference->sender});
    }
}
