/*
 * Derives the coefficients so that the scheme stays stable. The lattice runs at its Courant limit,
 * so conductances are rounded down, and a boundary is modelled as a passive damped oscillator.
 */
#include "kernels/medium.h"

#include <assert.h>
#include <complex.h>
#include <math.h>

static void set_coefficient(float *cell, ptrdiff_t coefficient, float value)
{
    cell[coefficient * CHUNK_CELLS] = value;
}

/* The lattice runs at its stability limit, so no coefficient may be rounded up. */
static float round_down(double value)
{
    float nearest = (float)value;
    return nearest > value ? nextafterf(nearest, 0) : nearest;
}

/*
 * T_ji / 3 = (Z_i / 3) * 2 / (Z_i + Z_j). Kept as two factors, the second is the same float from
 * both ends of a link. The operator then stays symmetric, and rounding cannot feed it energy.
 */
void medium_set_links(float *cell, double impedance, const double neighbour_impedance[SIDES],
                      double permittivity)
{
    assert(impedance > 0 && permittivity >= 1);
    for (int side = 0; side < SIDES; side++)
        set_coefficient(cell, side, round_down(2 / (impedance + neighbour_impedance[side])));
    set_coefficient(cell, LINK_GAIN, round_down(impedance / (3 * permittivity)));
}

/* The field is taken as linear between the surface and the cell. */
double complex medium_cut_flux(double complex admittance, double distance)
{
    return admittance / (1 + distance * admittance);
}

/*
 * Fits a damped oscillator to a boundary's flux at `omega`:
 *
 *     mass (V+ - 2V + V-) + damping (V+ - V-) / 2
 *         = c (sum over open links of (V_j - V) - stiffness V)
 *
 * The flux's imaginary part is the damping. Its real part is a stiffness if positive, and otherwise
 * a mass, because a negative stiffness is unstable. A stiffness too large for the time step gets
 * extra mass, and as much extra stiffness as cancels that mass at omega.
 */
static void set_losses(float *cell, double open_links, int solid_links, double complex flux,
                       double omega)
{
    if (open_links == SIDES && flux == 0) {
        set_coefficient(cell, SURFACE_GAIN, COURANT_SQUARED);
        return;
    }
    const double c = COURANT_SQUARED;
    const double inertia = 2 - 2 * cos(omega); /* -(V+ - 2V + V-) / V at omega */
    double damping = c * cimag(flux) / sin(omega);
    double stiffness = fmax(creal(flux), 0);
    double mass = 1 + c * fmax(-creal(flux), 0) / inertia;

    double excess = c * (2 * open_links + stiffness) - 4 * mass;
    if (excess > 0) {
        double extra_mass = 1.001 * excess / (4 - inertia);
        mass += extra_mass;
        stiffness += extra_mass * inertia / c;
    }

    double divisor = mass + damping / 2;
    set_coefficient(cell, SURFACE_GAIN, (float)(c / divisor));
    set_coefficient(cell, SURFACE_STIFFNESS, (float)(c * (solid_links - stiffness) / divisor));
    set_coefficient(cell, SURFACE_DAMPING, (float)(damping / divisor));
}

/* Solid cells hold zero, so the ordinary Laplacian already has -V for each cut link. */
void medium_set_surface(float *cell, int cut_links, double complex flux, double omega)
{
    assert(cut_links >= 0 && cut_links <= SIDES);
    set_losses(cell, SIDES - cut_links, cut_links, flux, omega);
}

void medium_set_sheets(float *cell, const double conductances[SIDES], double complex flux,
                       double omega)
{
    double open_links = 0;
    for (int side = 0; side < SIDES; side++) {
        set_coefficient(cell, side, round_down(conductances[side]));
        open_links += conductances[side];
    }
    set_losses(cell + (ptrdiff_t)SIDES * CHUNK_CELLS, open_links, 0, flux, omega);
}
