/* Finds a change of a scene's settings that lessens its errors, and that this machine can run. */
#ifndef SRC_RADIO_REMEDY_H
#define SRC_RADIO_REMEDY_H

#include "src/radio/errors.h"

struct remedy {
    char keys[96];   /* as in "'cell: 4' with 'method: radials'"; empty if there is no remedy */
    double error_db; /* the RMS of the numerical errors at the places, after the change */
    double seconds, bytes;
};

/*
 * Returns the quickest change that brings the RMS at some places down to `wanted_db`, or else the
 * one that comes nearest. Each change is planned as its own run would be.
 */
struct remedy remedy_find(const struct solver *solver, const struct plan *plan,
                          const struct engine *engine, const error_samples *places,
                          double wanted_db);

#endif
