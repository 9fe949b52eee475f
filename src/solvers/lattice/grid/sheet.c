/*
 * A pattern search from several starting points minimizes the difference, in decibels, between the
 * sheet's response on the lattice and the slab's, at angles from 0 to 70 degrees.
 */
#include "src/solvers/lattice/grid/sheet.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { ANGLES = 8, TRUSTED_ANGLES = 7, PARAMETERS = 3, MAX_TRIALS = 4000 };

static const double angle_step = M_PI / 18;

/* Differences between coefficients that are smaller than these are of no practical interest. */
static const double negligible_reflection = 0.05, negligible_transmission = 1e-5;

struct target {
    double wavenumber;
    double sine[ANGLES], cosine[ANGLES]; /* sine and cosine of the phase across a link */
    struct slab_response wanted[ANGLES];
};

/* The parameters are logarithms or nearly so, since good values span many decades. */
static struct sheet sheet_from(const struct target *target, const double p[PARAMETERS])
{
    const double k = target->wavenumber;
    return (struct sheet){exp(p[2]) / k, k * (sinh(p[0]) + I * exp(p[1])), 0};
}

/*
 * Splits the field into modes. The even one has no drop across the link, and the odd one twice its
 * value.
 */
static struct slab_response sheet_response(const struct sheet *sheet, double sine, double cosine)
{
    const double complex even = cosine - 1 + sheet->flux, odd = even + 2 / (1 + sheet->resistance);
    const double complex of_even = (I * sine - even) / (I * sine + even);
    const double complex of_odd = (I * sine - odd) / (I * sine + odd);
    return (struct slab_response){cabs(of_even + of_odd) / 2, cabs(of_even - of_odd) / 2};
}

static double ratio_db(double a, double b, double negligible)
{
    return 10 * log10((a * a + negligible * negligible) / (b * b + negligible * negligible));
}

/*
 * Returns the objective. A large reactance would fit only at the band's centre, so it is penalized.
 */
static double misfit(const struct target *target, const double p[PARAMETERS], double *worst_db)
{
    const struct sheet sheet = sheet_from(target, p);
    double sum = 0.01 * p[0] * p[0];
    *worst_db = 0;
    for (int i = 0; i < ANGLES; i++) {
        const struct slab_response got = sheet_response(&sheet, target->sine[i], target->cosine[i]);
        const double transmission_db =
            ratio_db(got.transmission, target->wanted[i].transmission, negligible_transmission);
        const double reflection_db =
            ratio_db(got.reflection, target->wanted[i].reflection, negligible_reflection);
        sum += (i < TRUSTED_ANGLES ? 1 : 0.3) *
               (transmission_db * transmission_db * (1 + transmission_db * transmission_db) +
                0.2 * reflection_db * reflection_db);
        if (i < TRUSTED_ANGLES)
            *worst_db = fmax(*worst_db, fabs(transmission_db));
    }
    return sum;
}

/* Moves to the best of the 26 neighbours of `p`, and halves the step when none is better. */
static double pattern_search(const struct target *target, double p[PARAMETERS])
{
    double worst_db, best_misfit = misfit(target, p, &worst_db), step = 1;
    for (int trials = 0; step > 0.004 && trials < MAX_TRIALS; trials += 27) {
        const double before = best_misfit, from[PARAMETERS] = {p[0], p[1], p[2]};
        for (int i = 0; i < 27; i++) {
            const int direction[PARAMETERS] = {i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
            const double trial[PARAMETERS] = {from[0] + step * direction[0],
                                              from[1] + step * direction[1],
                                              from[2] + step * direction[2]};
            const double value = misfit(target, trial, &worst_db);
            if (value < best_misfit) {
                best_misfit = value;
                memcpy(p, trial, sizeof trial);
            }
        }
        step /= best_misfit < before - 1e-4 ? 1 : 2;
    }
    return best_misfit;
}

/* The stretch makes a ray meet a floor more steeply than it really does. */
static struct target target_for(const struct slab *slab, const struct world *world,
                                const struct grid *grid)
{
    const bool field_along =
        (world->scene->polarization == POLARIZATION_HORIZONTAL) == slab->is_horizontal;
    struct target target = {.wavenumber = 2 * M_PI / grid->wavelength};
    for (int i = 0; i < ANGLES; i++) {
        const double angle = i * angle_step, phase = target.wavenumber * cos(angle);
        target.sine[i] = sin(phase);
        target.cosine[i] = cos(phase);
        target.wanted[i] = slab_coefficients(
            slab, world->scene->frequency_hz,
            slab->is_horizontal ? atan(grid->stretch * tan(angle)) : angle, field_along);
    }
    return target;
}

struct sheet sheet_fit(const struct slab *slab, const struct world *world, const struct grid *grid)
{
    static const double starts[][PARAMETERS] = {{-1, -2, -3}, {1, -2, -3}, {0, -2, 0}, {0, 1, 0},
                                                {0, -1, 4},   {0, 1, 4},   {-1, 0, 1}, {1, 0, 1}};
    const struct target target = target_for(slab, world, grid);
    struct sheet best = {0};
    double best_misfit = INFINITY;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        double p[PARAMETERS] = {starts[i][0], starts[i][1], starts[i][2]};
        const double value = pattern_search(&target, p);
        if (value < best_misfit) {
            best_misfit = value;
            best = sheet_from(&target, p);
            misfit(&target, p, &best.error_db);
        }
    }
    return best;
}
