/* The coefficients that the step needs where space is not uniform, from physical quantities. */
#ifndef KERNELS_MEDIUM_H
#define KERNELS_MEDIUM_H

#include "base/grid.h"

/* The largest float below 1/3. At 1/3 itself the checkerboard mode grows. */
#define COURANT_SQUARED 0x1.555554p-2F

enum medium {
    MEDIUM_UNIFORM, /* no coefficients */
    MEDIUM_SURFACE, /* air beside impedance surfaces, and the solid cells behind them */
    MEDIUM_LINKS,   /* impedance and wave speed vary from cell to cell */
};

enum { SURFACE_GAIN, SURFACE_SPRING, SURFACE_DRAG, SURFACE_COEFFICIENTS };

/* A conductance for each side comes first. */
enum { LINK_GAIN = SIDES, LINK_COEFFICIENTS };

static inline int medium_coefficients(enum medium medium)
{
    if (medium == MEDIUM_UNIFORM)
        return 0;
    return medium == MEDIUM_SURFACE ? SURFACE_COEFFICIENTS : LINK_COEFFICIENTS;
}

/*
 * The functions below write one cell's coefficients, CHUNK_CELLS apart, starting at `cell`.
 * They must be zero beforehand, as a solid cell's remain.
 */

void medium_set_links(float *cell, double impedance, const double neighbour_impedance[SIDES],
                      double permittivity);

/*
 * A surface on which dV/dn = admittance V cuts a link at `distance` from the air cell. Returns
 * the flux that leaves through that link, per unit of V in the cell. All lengths are in cells.
 */
double _Complex medium_cut_flux(double _Complex admittance, double distance);

/*
 * An air cell with `cut_links` links that end in solids and carry `flux` between them. The cell is
 * exact at `omega`, in radians a step, and passive at every frequency.
 */
void medium_set_surface(float *cell, int cut_links, double _Complex flux, double omega);

#endif
