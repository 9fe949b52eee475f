/*
 * Take the tilt out of the field, and let m(d) be what is left at a height d above the ground. The
 * condition m' + alpha m = 0 stays true during a step if m' + alpha m is odd about the ground. That
 * makes the image at the depth d equal to 2 y(d) - m(d), where
 *
 *     y' = alpha y + m',    y(0) = m(0).
 *
 * The solution exp(alpha d) of this equation is the surface wave, and there are three cases.
 * - Where that wave is steep for the spacing, a filter gives y with the wave damped (boundary.c).
 * - Where it does not grow much with depth, the equation is integrated from the ground down.
 * - Otherwise, as for vertical polarization over the sea, it is integrated from below. That leaves
 *   out the surface wave, which is taken from the column and moved on in closed form, as in the
 *   mixed Fourier transform of Kuttler and Dockery.
 */
#include "src/solvers/march/image.h"

#include "base/numbers.h"

#include <assert.h>
#include <complex.h>
#include <string.h>

/* In nepers: the growth that integration from the ground may have, and where a wave counts as gone.
 */
static const double max_growth = 3, negligible_nepers = 14;

/* The C library leaves CMPLXF undefined for clang. */
static float complex complex_of(float real, float imaginary)
{
    return __builtin_complex(real, imaginary);
}

/* C's own product checks for infinities, which would take most of the time here. */
static float complex times(float complex a, float complex b)
{
    return complex_of(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                      crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

/* Sets out[i] to exp(j (phase + i * rate)). */
static void fill_phasors(float complex *out, double phase, double rate, int count)
{
    enum { CHAINS = 8 };
    const float complex turn = complex_of(cosf((float)rate), sinf((float)rate));
    out[0] = complex_of(cosf((float)phase), sinf((float)phase));
    for (int i = 1; i < CHAINS; i++)
        out[i] = times(out[i - 1], turn);
    const float complex leap =
        complex_of(cosf((float)(CHAINS * rate)), sinf((float)(CHAINS * rate)));
    for (int i = CHAINS; i < count; i++)
        out[i] = times(out[i - CHAINS], leap);
}

/* Returns exp(alpha d) and what a straight line from m(0) to m(d) adds to y(d), for d under 1. */
static double complex first_step(const struct boundary *boundary, double depth, double complex rise,
                                 double complex *growth)
{
    const double complex x = boundary->alpha * depth;
    *growth = cexp(x);
    return rise * (cabs(x) < 1e-4 ? 1 : (*growth - 1) / x);
}

/*
 * Turns `y` from the sums of the taps into the solution, at depths of `depth`, one more, and so on.
 * Returns the amplitude of the surface wave that it leaves out.
 */
static double complex integrate(float complex *y, int count, const struct boundary *boundary,
                                double depth, float complex at_ground, float complex at_depth)
{
    double complex growth;
    const double complex added = first_step(boundary, depth, at_depth - at_ground, &growth);
    if (logf(cabsf(boundary->root)) * (float)count < max_growth) {
        y[0] = (float complex)(growth * at_ground + added);
        for (int i = 1; i < count; i++)
            y[i] += times(boundary->root, y[i - 1]);
        return 0;
    }
    const float complex inverse = 1 / boundary->root;
    float complex deeper = 0;
    for (int i = count - 1; i >= 0; i--) {
        const float complex sum = y[i];
        y[i] = deeper;
        deeper = times(inverse, deeper - sum);
    }
    return 2 * (at_ground - (y[0] - added) / growth);
}

/* Adds amplitude * exp(exponent * (i - ground)) to the points from `first` up. */
static void add_exponential(float complex *field, int size, int first, double ground,
                            double complex amplitude, double complex exponent)
{
    const int end = (int)fmin(ground - negligible_nepers / creal(exponent), size);
    const float complex ratio = (float complex)cexp(exponent);
    float complex value = (float complex)(amplitude * cexp(exponent * (first - ground)));
    for (int i = first; i < end; i++, value = times(value, ratio))
        field[i] += value;
}

struct surface_wave image_fill(struct march_column *column, const struct boundary *boundary,
                               double ground_m, double tilt)
{
    const struct segment *segment = &column->segment;
    const double spacing_m = segment->window.spacing_m, ground = column_position(column, ground_m);
    const double rate =
        2 * M_PI * (tilt - segment->window.center_sine) * spacing_m / column->world->wavelength_m;
    const int top = (int)ground, count = (int)(segment->image_m[1] / spacing_m),
              span = count + MARCH_TAPS;
    float weights[MARCH_TAPS];
    const int first = column_weights(column, 2 * ground - top - BOUNDARY_LEAD, weights);
    assert(count <= top && first + span + MARCH_TAPS <= segment->window.size);

    float complex *phasors = column->spectrum, *level = column->scratch,
                  *mirrored = column->partial, *y = level;
    fill_phasors(phasors, -rate * (first - ground), -rate, span + MARCH_TAPS);
    column->kernels->multiply(level, column->field + first, phasors, span + MARCH_TAPS);
    column->kernels->convolve(mirrored, level, weights, span);
    column->kernels->convolve(y, mirrored, boundary->real_taps, count);
    column->kernels->convolve(phasors, mirrored, boundary->imaginary_taps, count);
    for (int i = 0; i < count; i++)
        y[i] += complex_of(-cimagf(phasors[i]), crealf(phasors[i]));
    struct surface_wave wave = {0, I * rate - boundary->alpha, ground_m};
    if (boundary->root != 0)
        wave.amplitude =
            integrate(y, count, boundary, ground - top,
                      column_value(column, column->field, ground_m), mirrored[BOUNDARY_LEAD]);
    if (wave.amplitude != 0)
        add_exponential(column->field, segment->window.size, top + 1, ground, -wave.amplitude,
                        wave.exponent);

    fill_phasors(phasors, rate * (top - ground), -rate, count);
    const float flat = (float)(segment->image_m[0] / spacing_m),
                per_point = 1 / ((float)count - flat);
    for (int i = 0; i < count; i++) {
        const float past = ((float)i - flat) * per_point, t = past > 0 ? past : 0;
        const float fade = 1 - t * t * t * (10 + t * (6 * t - 15));
        column->field[top - i] = fade * times(2 * y[i] - mirrored[i + BOUNDARY_LEAD], phasors[i]);
    }
    memset(column->field, 0, (size_t)(top - count + 1) * sizeof *column->field);
    return wave;
}

void surface_wave_add(const struct surface_wave *wave, const struct march_column *column,
                      float complex *field, double step_m, double ground_m)
{
    const struct window *window = &column->segment.window;
    const double k = 2 * M_PI / column->world->wavelength_m;
    const double complex p = -I * wave->exponent / window->spacing_m;
    if (wave->amplitude == 0 || fabs(creal(p)) > k * column->segment.half_band)
        return;
    const double complex tilted = p + k * window->center_sine;
    double complex change =
        I * (step_m * (csqrt(k * k - tilted * tilted) - k) + p * (ground_m - wave->ground_m));
    change -= fmax(creal(change), 0);

    /* It goes on below the ground as far as interpolation reads, unless it would grow too much. */
    const double ground = column_position(column, ground_m);
    const double depth =
        fmin(MARCH_TAPS / 2.0 + BOUNDARY_LEAD, -max_growth / creal(wave->exponent));
    add_exponential(field, window->size, (int)ceil(ground - depth), ground,
                    wave->amplitude * cexp(change), wave->exponent);
}
