/* `ebbwave init`: a first scene for a terrain file. */
#ifndef SRC_WORLD_STARTER_H
#define SRC_WORLD_STARTER_H

#include "base/error.h"

/* Never replaces a file. */
bool starter_write(const char *terrain, const char *path, bool quiet, struct error *error);

#endif
