/* Warns of large errors: where they are, what causes them, and what a remedy would cost. */
#ifndef SRC_RADIO_ERROR_WARNING_H
#define SRC_RADIO_ERROR_WARNING_H

#include "src/radio/errors.h"

/* The errors are those of a finished run, or the forecast of one that is only checked. */
void error_warning_note(const struct errors *errors, const struct solver *solver,
                        const struct plan *plan, const struct engine *engine, struct notes *notes);

#endif
