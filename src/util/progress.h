/*
 * A progress bar with the time left. It is drawn on standard error, and only if that is a terminal,
 * so logs stay clean.
 */
#ifndef SRC_UTIL_PROGRESS_H
#define SRC_UTIL_PROGRESS_H

#include "base/clock.h"

#include <stdbool.h>

struct progress {
    bool visible;
    double started_s, drawn_s;
    double fraction;
};

struct progress progress_start(bool wanted);

/* The bar never moves back, and is redrawn a few times a second at most. */
void progress_show(struct progress *progress, double fraction);

void progress_erase(struct progress *progress);

#endif
