#include "kernels/absorber.h"

#include <math.h>
#include <stdlib.h>

/*
 * The stretch is 1 + sigma / (shift + j omega). A wave at a grazing angle psi loses only
 * sin(psi) times the integral of sigma, so sigma rises to a pole just behind the layer: gentle
 * where steep waves die, and very strong where only grazing ones are left.
 */
static void grade(double depth_cells, double shift, float *keep, float *take)
{
    double depth = fmin(fmax(depth_cells / ABSORBER_CELLS, 0), 1);
    double sigma = 3 * depth * depth * depth / ((1.1 - depth) * (1.1 - depth));
    double decay = 1 / (1 + sigma + shift);
    *keep = (float)decay;
    *take = (float)(-sigma * decay);
}

static double depth_at(double position, int cells, bool low_end, bool high_end)
{
    return fmax(low_end ? ABSORBER_CELLS - position : 0,
                high_end ? position - (cells - ABSORBER_CELLS) : 0);
}

bool absorber_profile_init(struct absorber_profile *profile, int cells, bool low_end, bool high_end,
                           double omega)
{
    /* A vector load may reach to the end of the last chunk, and one link beyond. */
    size_t length = (size_t)cells + CHUNK_CELLS + 1;
    float *block = calloc(4 * length, sizeof *block);
    if (!block)
        return false;
    *profile =
        (struct absorber_profile){block, block + length, block + 2 * length, block + 3 * length};

    /* Without the shift a static field, which rounding feeds, would grow in the layer. */
    double shift = omega / 32;
    for (int i = 0; i <= cells; i++) {
        grade(depth_at(i, cells, low_end, high_end), shift, &profile->link_keep[i],
              &profile->link_take[i]);
        grade(depth_at(i + 0.5, cells, low_end, high_end), shift, &profile->cell_keep[i],
              &profile->cell_take[i]);
    }
    return true;
}

void absorber_profile_free(struct absorber_profile *profile)
{
    free(profile->link_keep);
    *profile = (struct absorber_profile){0};
}
