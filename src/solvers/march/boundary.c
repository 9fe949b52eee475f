/*
 * For a wave exp(j q d) the solution is y = m q / (q + j alpha). Where its pole is near q = 0, as
 * for vertical polarization at a fine spacing, the equation is integrated. Otherwise the pole lies
 * among waves that leave downward and do no work, and its resonance would make the march unstable.
 * So there the pole is damped, and the taps are fitted by least squares to the other waves.
 */
#include "src/solvers/march/boundary.h"

#include "base/numbers.h"

#include <complex.h>

enum { UNKNOWNS = MARCH_TAPS - 1, FITTED_WAVES = 96 };

static const double max_integrated_alpha = 0.75;

/* The fit is for waves up to this many radians a point, and up to this share of the pole. */
static const double max_fitted_q = 2.7, fitted_pole_share = 0.5;

/* The other waves are drawn with this weight towards no reflection. */
static const double unfitted_weight = 1e-2;

/* The damped pole is this far from the real axis, as a share of its distance from 0. */
static const double damping = 0.2;

/* Integrates exp(alpha (1 - s)) m'(s) over one spacing, for the cubic through four points. */
static void integrating_taps(double complex taps[MARCH_TAPS], double complex alpha)
{
    static const double nodes[] = {0.0694318442, 0.3300094782, 0.6699905218, 0.9305681558},
                        weights[] = {0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226};
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        const double s = nodes[i];
        const double slopes[] = {-s * s / 2 + s - 1.0 / 3, 1.5 * s * s - 2 * s - 0.5,
                                 -1.5 * s * s + s + 1, s * s / 2 - 1.0 / 6};
        for (size_t tap = 0; tap < COUNT_OF(slopes); tap++)
            taps[BOUNDARY_LEAD - 2 + tap] += weights[i] * slopes[tap] * cexp(alpha * (1 - s));
    }
}

/* Gauss-Jordan elimination, which leaves the solution in the last column. Normal equations need no
 * pivoting. */
static void solve(double complex rows[UNKNOWNS][UNKNOWNS + 1])
{
    for (int i = 0; i < UNKNOWNS; i++) {
        for (int column = UNKNOWNS; column >= i; column--)
            rows[i][column] /= rows[i][i];
        for (int row = 0; row < UNKNOWNS; row++)
            for (int column = UNKNOWNS; row != i && column >= i; column--)
                rows[row][column] -= rows[row][i] * rows[i][column];
    }
}

/* The unknowns act on differences of m, so that the error vanishes with q, as y does. */
static void fitted_taps(double complex taps[MARCH_TAPS], double complex alpha, double complex root)
{
    double complex rows[UNKNOWNS][UNKNOWNS + 1] = {{0}};
    for (int wave = 0; wave < FITTED_WAVES; wave++) {
        const double q = M_PI * ((2 * wave + 1.0) / FITTED_WAVES - 1);
        const bool is_fitted = fabs(q) < max_fitted_q && q < fitted_pole_share * cabs(alpha);
        const double weight = is_fitted ? 1 / (q * q * (0.05 + q * q)) : unfitted_weight;
        double complex terms[UNKNOWNS + 1];
        for (int i = 0; i < UNKNOWNS; i++)
            terms[i] =
                cexp(I * q * (i - BOUNDARY_LEAD)) * (cexp(I * q) - 1) / (1 - root * cexp(-I * q));
        terms[UNKNOWNS] = is_fitted ? q / (q + I * alpha) : 0.5 / (1 + pow(cabs(alpha) / M_PI, 2));
        for (int row = 0; row < UNKNOWNS; row++)
            for (int column = 0; column <= UNKNOWNS; column++)
                rows[row][column] += weight * conj(terms[row]) * terms[column];
    }
    solve(rows);
    for (int i = 0; i < UNKNOWNS; i++) {
        taps[i] -= rows[i][UNKNOWNS];
        taps[i + 1] += rows[i][UNKNOWNS];
    }
}

double boundary_spacing_m(const struct world *world, const struct material *surface, double sine)
{
    const double admittance = cabs(surface_admittance(world, surface));
    return sine > fitted_pole_share * admittance
               ? max_integrated_alpha * world->wavelength_m / (2 * M_PI * admittance)
               : INFINITY;
}

const struct boundary *boundary_find(boundary_list *list, const struct world *world,
                                     const struct material *surface, double spacing_m)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].surface == surface && list->items[i].spacing_m == spacing_m)
            return &list->items[i];
    struct boundary boundary = {surface, spacing_m,
                                .alpha = I * 2 * M_PI / world->wavelength_m * spacing_m *
                                         surface_admittance(world, surface)};
    double complex taps[MARCH_TAPS] = {0};
    if (cabs(boundary.alpha) < max_integrated_alpha) {
        boundary.root = (float complex)cexp(boundary.alpha);
        integrating_taps(taps, boundary.alpha);
    } else {
        if (cabs(boundary.alpha) < max_fitted_q)
            boundary.root =
                (float complex)cexp(I * cimag(boundary.alpha) - damping * cabs(boundary.alpha));
        fitted_taps(taps, boundary.alpha, boundary.root);
    }
    for (int i = 0; i < MARCH_TAPS; i++) {
        boundary.real_taps[i] = (float)creal(taps[i]);
        boundary.imaginary_taps[i] = (float)cimag(taps[i]);
    }
    LIST_ADD(list, boundary);
    return &list->items[list->count - 1];
}
