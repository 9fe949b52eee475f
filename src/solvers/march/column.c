/*
 * Shadows 100 dB deep share the column with the open sky, so nothing here may have a sharp edge or
 * an inexact interpolation that acts on all of it. The band and the absorber fade smoothly, and a
 * change of spacing goes through the Fourier transform, which is exact.
 */
#include "src/solvers/march/column.h"

#include "base/numbers.h"
#include "src/solvers/march/refractivity.h"

#include <assert.h>
#include <complex.h>
#include <string.h>

/* The centre of the band stays where it is while it is off by less than this share of half the
 * band. */
static const double center_slack = 0.05;

/* The shape of the Kaiser window on the interpolating sinc. */
static const double kaiser_beta = 8;

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; k < 30; k++)
        sum += term *= x * x / (4.0 * k * k);
    return sum;
}

void column_open(struct march_column *column)
{
    for (int phase = 0; phase <= SINC_PHASES; phase++) {
        double weights[MARCH_TAPS], sum = 0;
        for (int tap = 0; tap < MARCH_TAPS; tap++) {
            const double x = tap - (MARCH_TAPS / 2.0 - 1) - (double)phase / SINC_PHASES,
                         edge = 2 * x / MARCH_TAPS;
            sum += weights[tap] = (x == 0 ? M_PI : sin(M_PI * x) / x) *
                                  bessel_i0(kaiser_beta * sqrt(1 - edge * edge));
        }
        for (int tap = 0; tap < MARCH_TAPS; tap++)
            column->sinc[phase][tap] = (float)(weights[tap] / sum);
    }
}

void column_close(struct march_column *column)
{
    if (column->capacity)
        pool_free_large(column->field, (size_t)column->capacity * COLUMN_BYTES_A_POINT);
    fft_free(&column->fft);
}

/* Makes room for so many points. Only the field is kept, so the propagator must be made anew. */
static void reserve(struct march_column *column, int points)
{
    if (points <= column->capacity)
        return;
    /* The odd cache lines keep the arrays from sharing their sets in the cache. */
    const ptrdiff_t capacity = max_int(points, 1 << 14) + 80;
    float complex *block =
        allocated(pool_alloc_large(column->pool, (size_t)capacity * COLUMN_BYTES_A_POINT));
    if (column->capacity) {
        memcpy(block, column->field, (size_t)column->capacity * sizeof *block);
        pool_free_large(column->field, (size_t)column->capacity * COLUMN_BYTES_A_POINT);
    }
    float complex **arrays[COLUMN_ARRAYS] = {&column->field,   &column->spectrum,
                                             &column->scratch, &column->propagator,
                                             &column->screen,  &column->partial};
    for (int i = 0; i < COLUMN_ARRAYS; i++)
        *arrays[i] = block + i * capacity;
    column->turns = (double *)(block + COLUMN_ARRAYS * capacity);
    column->gains = (float *)(column->turns + capacity);
    column->capacity = (int)capacity;
    column->segment.stride = 0;
}

/* Falls from 1 at t = 0 to 0 at t = 1, with four derivatives of zero at both ends. */
static float smooth_fall(float t)
{
    const float s = t < 0.5F ? t : 1 - t, s2 = s * s;
    const float rise = s2 * s2 * s * (126 + s * (-420 + s * (540 + s * (-315 + s * 70))));
    return t < 0.5F ? 1 - rise : rise;
}

/* Sets the gains of a band's 2 * half - 1 bins, from the lowest. */
static void fill_band(float *gains, int half, float scale)
{
    const int flat = (int)(PASS_SHARE * half);
    for (int i = 0; i < half; i++)
        gains[half - 1 + i] =
            i < flat ? scale : scale * smooth_fall((float)(i - flat) / (float)(half - flat));
    for (int i = 1; i < half; i++)
        gains[half - 1 - i] = gains[half - 1 + i];
}

/* Returns the difference in the sine of the angle between two bins of the spectrum. */
static double sine_step_of(const struct march_column *column, int size)
{
    return column->world->wavelength_m / (size * column->segment.window.spacing_m);
}

/*
 * The first step also turns the flat spectrum of a sinc into that of a point source, whose power at
 * a distance R and a range x is then x / R^2.
 */
static void make_propagator(struct march_column *column, float complex *out, double step_m)
{
    const struct window *window = &column->segment.window;
    const double wavelength_m = column->world->wavelength_m,
                 sine_step = sine_step_of(column, window->size);
    const int half = min_int((int)ceil(column->segment.half_band / sine_step), window->size / 2),
              count = 2 * half - 1;
    const double first_sine = window->center_sine - (half - 1) * sine_step;
    fill_band(column->gains, half, 1 / (float)window->size);
    for (int i = 0; column->segment.first == 0 && i < count; i++)
        column->gains[i] *=
            (float)(sqrt(wavelength_m / sqrt(1 - pow(first_sine + i * sine_step, 2))) /
                    window->spacing_m);
    column->kernels->path_turns(column->turns, first_sine, sine_step, step_m / wavelength_m, count);
    column->kernels->phasors(out, column->turns + half - 1, column->gains + half - 1, half);
    memset(out + half, 0, (size_t)(window->size - count) * sizeof *out);
    column->kernels->phasors(out + window->size - (half - 1), column->turns, column->gains,
                             half - 1);
}

static void make_screen(struct march_column *column, double step_m)
{
    const struct window *window = &column->segment.window;
    const int clear = (int)column_position(column, column->segment.absorber_m), size = window->size;
    refractivity_fill(column->turns, size, column->world, window->bottom_m, window->spacing_m,
                      step_m / column->world->wavelength_m);
    float *gains = column->gains;
    for (int i = 0; i < clear; i++)
        gains[i] = 1;
    const float per_point = 1 / (float)(size - clear);
    for (int i = clear; i < size; i++) {
        const float t = (float)(i - clear) * per_point, t3 = t * t * t, open = 1 - t3 * t3;
        gains[i] = open * open * open;
    }
    column->kernels->phasors(column->screen, column->turns, gains, size);
}

/*
 * Changes the spacing and the band of the field, whose array holds zeros between its top and its
 * bottom. The centre of the band moves by whole bins. One call leaves at least 16 points, so a much
 * coarser spacing takes several.
 */
static void resample(struct march_column *column, const struct segment *next)
{
    struct window *window = &column->segment.window;
    const int size =
        window->rung & 1 || !(next->window.rung & 1) ? window->size : window->size / 2 * 3;
    const int rung = min_int(next->window.rung, window->rung + 2 * ilogb(window->size / 16.0));
    const double spacing_m = rung_spacing_m(column->world, rung),
                 sine_step = sine_step_of(column, size);
    const int new_size = (int)lround(size * window->spacing_m / spacing_m), half = new_size / 2;
    const int offset = (int)lround((next->window.center_sine - window->center_sine) / sine_step);
    reserve(column, max_int(size, new_size));
    memset(column->field + window->size, 0, (size_t)(size - window->size) * sizeof *column->field);
    fft_run(&column->fft, column->spectrum, column->field, size, false);

    fill_band(column->gains, half, 1 / (float)size);
    memset(column->scratch, 0, (size_t)new_size * sizeof *column->scratch);
    for (int bin = max_int(1 - half, 1 - size / 2 - offset); bin < min_int(half, size / 2 - offset);
         bin++)
        column->scratch[bin < 0 ? bin + new_size : bin] =
            column->gains[half - 1 + bin] *
            column->spectrum[bin + offset < 0 ? bin + offset + size : bin + offset];
    fft_run(&column->fft, column->field, column->scratch, new_size, true);
    *window = (struct window){new_size, rung, spacing_m, window->bottom_m,
                              window->center_sine + offset * sine_step};
}

/* Shifts the field by whole points into a window of the same spacing, and fills up with zeros. */
static void shift(struct march_column *column, struct window *next)
{
    const struct window *window = &column->segment.window;
    const int offset = (int)floor(column_position(column, next->bottom_m));
    const int from = clamp_int(-offset, 0, next->size),
              to = clamp_int(window->size - offset, from, next->size);
    reserve(column, next->size);
    memmove(column->field + from, column->field + from + offset,
            (size_t)(to - from) * sizeof *column->field);
    memset(column->field, 0, (size_t)from * sizeof *column->field);
    memset(column->field + to, 0, (size_t)(next->size - to) * sizeof *column->field);
    next->bottom_m = window->bottom_m + offset * window->spacing_m;
    next->center_sine = window->center_sine;
}

/* A lower top would cut through the field, so the field fades out in the upper absorber first. */
static void fade_top(struct march_column *column, const struct segment *next)
{
    const double top_m = next->window.bottom_m + next->window.size * next->window.spacing_m;
    const int size = column->segment.window.size, end = (int)column_position(column, top_m) - 2;
    const int start = max_int((int)column_position(column, (next->absorber_m + top_m) / 2), 0);
    for (int i = start; end < size - 4 && i < size; i++)
        column->field[i] *= i < end ? smooth_fall((float)(i - start) / (float)(end - start)) : 0;
}

void column_enter(struct march_column *column, const struct segment *segment, double step_m)
{
    const struct segment before = column->segment;
    struct segment next = *segment;
    fade_top(column, &next);
    for (bool moves = fabs(before.window.center_sine - next.window.center_sine) >
                      center_slack * next.half_band;
         moves || column->segment.window.rung != next.window.rung; moves = false) {
        resample(column, &next);
        struct window padded = column->segment.window;
        padded.size = 1 << (ilogb(padded.size - 1) + 1) << (padded.size < 64 ? 3 : 0);
        if (padded.rung != next.window.rung) {
            shift(column, &padded);
            column->segment.window = padded;
        }
    }
    shift(column, &next.window);
    next.half_band = fmin(next.half_band, 0.99 - fabs(next.window.center_sine));
    const bool keeps_propagator =
        before.first > 0 && column->segment.stride == next.stride &&
        before.window.size == next.window.size && before.window.rung == next.window.rung &&
        before.window.center_sine == next.window.center_sine && before.half_band == next.half_band;
    column->segment = next;
    if (!keeps_propagator)
        make_propagator(column, column->propagator, step_m);
    make_screen(column, step_m);
}

void column_start(struct march_column *column, const struct segment *segment, double step_m,
                  double source_m)
{
    assert(segment->first == 0 && segment->steps == 1);
    reserve(column, segment->window.size);
    column->segment = *segment;
    memset(column->field, 0, (size_t)segment->window.size * sizeof *column->field);
    float weights[MARCH_TAPS];
    const int first = column_weights(column, column_position(column, source_m), weights);
    for (int tap = 0; tap < MARCH_TAPS; tap++)
        column->field[first + tap] = weights[tap];
    make_propagator(column, column->propagator, step_m);
    make_screen(column, step_m);
}

void column_transform(struct march_column *column)
{
    fft_run(&column->fft, column->spectrum, column->field, column->segment.window.size, false);
}

void column_step(struct march_column *column)
{
    const int size = column->segment.window.size;
    column->kernels->multiply(column->spectrum, column->spectrum, column->propagator, size);
    fft_run(&column->fft, column->field, column->spectrum, size, true);
}

void column_step_partly(struct march_column *column, double step_m)
{
    const int size = column->segment.window.size;
    make_propagator(column, column->scratch, step_m);
    column->kernels->multiply(column->scratch, column->scratch, column->spectrum, size);
    fft_run(&column->fft, column->partial, column->scratch, size, true);
}

void column_refract(struct march_column *column)
{
    column->kernels->multiply(column->field, column->field, column->screen,
                              column->segment.window.size);
}

/* A point stands for the half spacing on either side, so an edge between points dims it in part. */
void column_dim(struct march_column *column, double from_m, double to_m, double factor)
{
    const double last = column->segment.window.size - 1;
    const double from = fmax(column_position(column, from_m), -0.5),
                 to = fmin(column_position(column, to_m), last);
    if (to <= from)
        return;
    const int low = (int)floor(from + 0.5), high = (int)floor(to + 0.5);
    for (int i = low + 1; i < high; i++)
        column->field[i] *= (float)factor;
    column->field[low] *= (float)(1 - (1 - factor) * (fmin(low + 0.5, to) - from));
    if (high > low)
        column->field[high] *= (float)(1 - (1 - factor) * (to - (high - 0.5)));
}

int column_weights(const struct march_column *column, double position, float weights[MARCH_TAPS])
{
    const double below = floor(position), phase = (position - below) * SINC_PHASES;
    const float *low = column->sinc[(int)phase], *high = column->sinc[(int)phase + 1],
                share = (float)(phase - (int)phase);
    for (int tap = 0; tap < MARCH_TAPS; tap++)
        weights[tap] = low[tap] + share * (high[tap] - low[tap]);
    return (int)below - (MARCH_TAPS / 2 - 1);
}

float complex column_value(const struct march_column *column, const float complex *field,
                           double altitude_m)
{
    const double position = column_position(column, altitude_m);
    if (!(position >= MARCH_TAPS && position < column->segment.window.size - MARCH_TAPS))
        return 0;
    float weights[MARCH_TAPS];
    field += column_weights(column, position, weights);
    float complex sums[4] = {0};
    for (int tap = 0; tap < MARCH_TAPS; tap += 4)
        for (int i = 0; i < 4; i++)
            sums[i] += weights[tap + i] * field[tap + i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}
