/*
 * Turns physical quantities into the per-cell coefficients of the step where space is not uniform:
 * varying impedance, lossy air, impedance boundaries, and thin walls. stencil.h has the formulas.
 */
#ifndef KERNELS_MEDIUM_H
#define KERNELS_MEDIUM_H

#include "base/grid.h"

/* This is the largest float below 1/3, the stability limit. At 1/3 the checkerboard mode grows. */
#define COURANT_SQUARED 0x1.555554p-2F

enum medium {
    MEDIUM_UNIFORM, /* no coefficients */
    MEDIUM_SURFACE, /* lossy air, air beside impedance surfaces, and the solids behind those */
    MEDIUM_LINKS,   /* impedance and wave speed vary from cell to cell */
    MEDIUM_SHEETS,  /* as a surface, but links may pass through thin walls */
    MEDIA,
};

enum { SURFACE_GAIN, SURFACE_STIFFNESS, SURFACE_DAMPING, SURFACE_COEFFICIENTS };

/* In MEDIUM_LINKS, a conductance for each side comes before the gain. */
enum { LINK_GAIN = SIDES, LINK_COEFFICIENTS };

/* MEDIUM_SHEETS has the conductances, followed by the coefficients of a surface. */
enum { SHEET_COEFFICIENTS = SIDES + SURFACE_COEFFICIENTS };

static inline int medium_coefficients(enum medium medium)
{
    if (medium == MEDIUM_UNIFORM)
        return 0;
    if (medium == MEDIUM_SHEETS)
        return SHEET_COEFFICIENTS;
    return medium == MEDIUM_SURFACE ? SURFACE_COEFFICIENTS : LINK_COEFFICIENTS;
}

static inline bool medium_is_lossy(enum medium medium)
{
    return medium == MEDIUM_SURFACE || medium == MEDIUM_SHEETS;
}

/*
 * The medium_set functions write one cell's coefficients, CHUNK_CELLS apart, starting at `cell`.
 * The coefficients must be zero beforehand. Those of a solid cell stay zero.
 */

void medium_set_links(float *cell, double impedance, const double neighbour_impedance[SIDES],
                      double permittivity);

/*
 * A surface on which dV/dn = admittance V cuts a link at `distance` from the air cell. Returns
 * the flux that leaves through that link, per unit of V in the cell. All lengths are in cells.
 */
double _Complex medium_cut_flux(double _Complex admittance, double distance);

/*
 * Sets up an air cell with `cut_links` links that end in solids. `flux` is what leaves through
 * those, plus any loss in the cell itself. The result is exact at `omega`, in radians per step, and
 * passive at every frequency.
 */
void medium_set_surface(float *cell, int cut_links, double _Complex flux, double omega);

/* Does the same with a conductance from 0 to 1 on each link, on which both its ends must agree. */
void medium_set_sheets(float *cell, const double conductances[SIDES], double _Complex flux,
                       double omega);

#endif
