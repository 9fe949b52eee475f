#include "src/solvers/lattice/grid/sheet.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { ANGLES = 8, TRUSTED_ANGLES = 7, PARAMETERS = 3, MAX_MOVES = 4000 };

static const double angle_step = M_PI / 18;

/* Below these, a difference in dB matters to nobody. */
static const double faint_reflection = 0.05, faint_transmission = 1e-5;

struct target {
    double wavenumber;
    double sine[ANGLES], cosine[ANGLES]; /* of the phase across a link */
    struct slab_response wanted[ANGLES];
};

/* The parameters are logarithms or nearly so, since good values span many decades. */
static struct sheet sheet_from(const struct target *target, const double p[PARAMETERS])
{
    const double k = target->wavenumber;
    return (struct sheet){exp(p[2]) / k, k * (sinh(p[0]) + I * exp(p[1])), 0};
}

/* A field that is even about the sheet does not see the link, and an odd one sees it twice. */
static struct slab_response respond(const struct sheet *sheet, double sine, double cosine)
{
    const double complex even = cosine - 1 + sheet->flux, odd = even + 2 / (1 + sheet->resistance);
    const double complex of_even = (I * sine - even) / (I * sine + even);
    const double complex of_odd = (I * sine - odd) / (I * sine + odd);
    return (struct slab_response){cabs(of_even + of_odd) / 2, cabs(of_even - of_odd) / 2};
}

static double ratio_db(double a, double b, double faint)
{
    return 10 * log10((a * a + faint * faint) / (b * b + faint * faint));
}

/* A large reactance would hold at the centre of the band only, so it costs a little too. */
static double misfit(const struct target *target, const double p[PARAMETERS], double *worst_db)
{
    const struct sheet sheet = sheet_from(target, p);
    double sum = 0.01 * p[0] * p[0];
    *worst_db = 0;
    for (int i = 0; i < ANGLES; i++) {
        const struct slab_response got = respond(&sheet, target->sine[i], target->cosine[i]);
        const double through =
            ratio_db(got.transmission, target->wanted[i].transmission, faint_transmission);
        const double back =
            ratio_db(got.reflection, target->wanted[i].reflection, faint_reflection);
        sum += (i < TRUSTED_ANGLES ? 1 : 0.3) *
               (through * through * (1 + through * through) + 0.2 * back * back);
        if (i < TRUSTED_ANGLES)
            *worst_db = fmax(*worst_db, fabs(through));
    }
    return sum;
}

/* A pattern search over the 26 neighbours, with a step that halves when none is better. */
static double descend(const struct target *target, double p[PARAMETERS])
{
    double worst_db, least = misfit(target, p, &worst_db), step = 1;
    for (int moves = 0; step > 0.004 && moves < MAX_MOVES; moves += 27) {
        const double before = least, from[PARAMETERS] = {p[0], p[1], p[2]};
        for (int i = 0; i < 27; i++) {
            const int way[PARAMETERS] = {i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
            const double trial[PARAMETERS] = {from[0] + step * way[0], from[1] + step * way[1],
                                              from[2] + step * way[2]};
            const double value = misfit(target, trial, &worst_db);
            if (value < least) {
                least = value;
                memcpy(p, trial, sizeof trial);
            }
        }
        step /= least < before - 1e-4 ? 1 : 2;
    }
    return least;
}

/* The stretch makes a ray meet a floor more steeply than it really does. */
static struct target target_for(const struct slab *slab, const struct world *world,
                                const struct grid *grid)
{
    const bool field_along =
        (world->scene->polarization == POLARIZATION_HORIZONTAL) == slab->is_level;
    struct target target = {.wavenumber = 2 * M_PI / grid->wavelength};
    for (int i = 0; i < ANGLES; i++) {
        const double angle = i * angle_step, phase = target.wavenumber * cos(angle);
        target.sine[i] = sin(phase);
        target.cosine[i] = cos(phase);
        target.wanted[i] =
            slab_respond(slab, world->scene->frequency_hz,
                         slab->is_level ? atan(grid->stretch * tan(angle)) : angle, field_along);
    }
    return target;
}

struct sheet sheet_fit(const struct slab *slab, const struct world *world, const struct grid *grid)
{
    static const double starts[][PARAMETERS] = {{-1, -2, -3}, {1, -2, -3}, {0, -2, 0}, {0, 1, 0},
                                                {0, -1, 4},   {0, 1, 4},   {-1, 0, 1}, {1, 0, 1}};
    const struct target target = target_for(slab, world, grid);
    struct sheet best = {0};
    double least = INFINITY;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        double p[PARAMETERS] = {starts[i][0], starts[i][1], starts[i][2]};
        const double value = descend(&target, p);
        if (value < least) {
            least = value;
            best = sheet_from(&target, p);
            misfit(&target, p, &best.error_db);
        }
    }
    return best;
}
