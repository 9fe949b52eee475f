#include "kernels/medium.h"

#include <complex.h>
#include <math.h>

static void put(float *cell, ptrdiff_t coefficient, float value)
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
    for (int side = 0; side < SIDES; side++)
        put(cell, side, round_down(2 / (impedance + neighbour_impedance[side])));
    put(cell, LINK_GAIN, round_down(impedance / (3 * permittivity)));
}

/* The field is taken as linear between the surface and the cell. */
double complex medium_cut_flux(double complex admittance, double distance)
{
    return admittance / (1 + distance * admittance);
}

/*
 *     mass (V+ - 2V + V-) + drag (V+ - V-) / 2 = c (sum over open links of (V_j - V) - spring V)
 *
 * The flux's imaginary part is a drag. Its real part is a spring if positive, and otherwise a
 * mass, because a negative spring is unstable. A spring too stiff for the time step gets extra
 * mass, and as much extra stiffness as cancels that mass at omega.
 */
static void set_losses(float *cell, double open_links, int silent_links, double complex flux,
                       double omega)
{
    if (open_links == SIDES && flux == 0) {
        put(cell, SURFACE_GAIN, COURANT_SQUARED);
        return;
    }
    const double c = COURANT_SQUARED;
    const double inertia = 2 - 2 * cos(omega); /* -(V+ - 2V + V-) / V at omega */
    double drag = c * cimag(flux) / sin(omega);
    double spring = fmax(creal(flux), 0);
    double mass = 1 + c * fmax(-creal(flux), 0) / inertia;

    double excess = c * (2 * open_links + spring) - 4 * mass;
    if (excess > 0) {
        double extra_mass = 1.001 * excess / (4 - inertia);
        mass += extra_mass;
        spring += extra_mass * inertia / c;
    }

    double divisor = mass + drag / 2;
    put(cell, SURFACE_GAIN, (float)(c / divisor));
    put(cell, SURFACE_SPRING, (float)(c * (silent_links - spring) / divisor));
    put(cell, SURFACE_DRAG, (float)(drag / divisor));
}

/* Solid cells hold zero, so the plain Laplacian already has -V for each cut link. */
void medium_set_surface(float *cell, int cut_links, double complex flux, double omega)
{
    set_losses(cell, SIDES - cut_links, cut_links, flux, omega);
}

void medium_set_sheets(float *cell, const double conductances[SIDES], double complex flux,
                       double omega)
{
    double open_links = 0;
    for (int side = 0; side < SIDES; side++) {
        put(cell, side, round_down(conductances[side]));
        open_links += conductances[side];
    }
    set_losses(cell + (ptrdiff_t)SIDES * CHUNK_CELLS, open_links, 0, flux, omega);
}
