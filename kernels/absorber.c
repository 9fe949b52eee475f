/*
 * Grades the CPML. Its coordinate stretching is 1 + sigma / (shift + j omega). A wave at a grazing
 * angle psi loses only sin(psi) times the integral of sigma, so sigma rises to a pole just behind
 * the layer: it is gentle where steep waves decay, and very strong where only grazing ones are
 * left.
 */
#include "kernels/absorber.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A thin layer cannot afford to start as gently. This grading lowers its echo by about 10 dB. */
static void grade(double depth, bool is_thin, double shift, float *decay, float *gain)
{
    double sigma = (is_thin ? 2 : 3 * depth) * depth * depth / ((1.1 - depth) * (1.1 - depth));
    double factor = 1 / (1 + sigma + shift);
    *decay = (float)factor;
    *gain = (float)(-sigma * factor);
}

/* Returns how deep a position is in either layer, from 0 to 1. */
static double depth_at(double position, int cells, int low_cells, int high_cells)
{
    const double low = low_cells ? (low_cells - position) / low_cells : 0;
    const double high = high_cells ? (position - (cells - high_cells)) / high_cells : 0;
    return fmin(fmax(fmax(low, high), 0), 1);
}

bool absorber_profile_init(struct absorber_profile *profile, int cells, int low_cells,
                           int high_cells, double omega)
{
    assert(cells > 0);
    /* A vector load may reach to the end of the last chunk, and one link beyond. */
    size_t length = (size_t)cells + CHUNK_CELLS + 1;
    float *block = calloc(4 * length, sizeof *block);
    if (!block)
        return false;
    *profile =
        (struct absorber_profile){block, block + length, block + 2 * length, block + 3 * length};

    /* Without the frequency shift, a static field that rounding feeds would grow in the layer. */
    double shift = omega / 32;
    const bool is_thin = low_cells < ABSORBER_CELLS && high_cells < ABSORBER_CELLS;
    for (int i = 0; i <= cells; i++) {
        grade(depth_at(i, cells, low_cells, high_cells), is_thin, shift, &profile->link_decay[i],
              &profile->link_gain[i]);
        grade(depth_at(i + 0.5, cells, low_cells, high_cells), is_thin, shift,
              &profile->cell_decay[i], &profile->cell_gain[i]);
    }
    return true;
}

void absorber_profile_free(struct absorber_profile *profile)
{
    free(profile->link_decay);
    *profile = (struct absorber_profile){0};
}
