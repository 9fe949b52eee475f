/*
 * The column of the split-step method: the field at one range, at evenly spaced heights, with the
 * carrier exp(j k x) taken out. A step multiplies its Fourier transform by the propagator of free
 * space, exp(j dx (sqrt(k^2 - p^2) - k)), and then the field by a screen for refraction and for the
 * absorber at the top (Levy, Parabolic Equation Methods for Electromagnetic Wave Propagation).
 */
#ifndef SRC_SOLVERS_MARCH_COLUMN_H
#define SRC_SOLVERS_MARCH_COLUMN_H

#include "kernels/march.h"
#include "numa/pool.h"
#include "src/solvers/march/fft.h"
#include "src/solvers/march/segment.h"

enum {
    SINC_PHASES = 256,
    COLUMN_ARRAYS = 6, /* of complex numbers */
    COLUMN_BYTES_A_POINT = COLUMN_ARRAYS * sizeof(float _Complex) + sizeof(double) + sizeof(float),
};

/* One thread's column. Set the first three fields, and then call column_open(). */
struct march_column {
    const struct world *world;
    const struct march_kernels *kernels;
    struct pool *pool;

    struct segment segment;
    float _Complex *field;
    float _Complex *spectrum; /* of the field, between column_transform() and the step */
    float _Complex *partial;  /* the result of column_step_partly() */

    float _Complex *propagator, *screen, *scratch;
    double *turns;
    float *gains;
    int capacity; /* of each array above, which all lie in one block */
    struct fft fft;
    float sinc[SINC_PHASES + 1][MARCH_TAPS];
};

void column_open(struct march_column *column);
void column_close(struct march_column *column);

/* Starts a radial with an isotropic source at an altitude. Its first segment has one step. */
void column_start(struct march_column *column, const struct segment *segment, double step_m,
                  double source_m);

/* Moves the field to the window of the next segment, and prepares that segment's steps. */
void column_enter(struct march_column *column, const struct segment *segment, double step_m);

void column_transform(struct march_column *column);

/* After column_transform(), takes a whole step. */
void column_step(struct march_column *column);

/* After column_transform(), computes in `partial` the field after a shorter step. */
void column_step_partly(struct march_column *column, double step_m);

/* Applies refraction and the absorber for one step. */
void column_refract(struct march_column *column);

/* Dims the field between two altitudes by a factor, which is 0 for an opaque screen. */
void column_dim(struct march_column *column, double from_m, double to_m, double factor);

/*
 * Finds the weights that interpolate the field at a position, in points from the bottom. Returns
 * the index of the point that the first weight is for.
 */
int column_weights(const struct march_column *column, double position, float weights[MARCH_TAPS]);

/* Interpolates `field` or `partial` at an altitude. Returns 0 outside the window. */
float _Complex column_value(const struct march_column *column, const float _Complex *field,
                            double altitude_m);

static inline double column_position(const struct march_column *column, double altitude_m)
{
    return (altitude_m - column->segment.window.bottom_m) / column->segment.window.spacing_m;
}

#endif
