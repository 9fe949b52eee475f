/* The error that the stretch is expected to cause: it steepens slopes along with everything else.
 */
#ifndef SRC_RADIO_STRETCH_ERROR_H
#define SRC_RADIO_STRETCH_ERROR_H

#include "src/radio/grid.h"

/* Returns the RMS error in dB for the worst transmitter, and notes it, with a warning if large. */
double stretch_error_report(const struct world *world, const struct grid *grid,
                            struct notes *notes);

#endif
