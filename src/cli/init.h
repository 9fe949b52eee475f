/* `ebbwave init`: a first scene for a terrain file. */
#ifndef SRC_CLI_INIT_H
#define SRC_CLI_INIT_H

#include "base/error.h"

/* Never replaces a file. */
bool init_write_scene(const char *terrain, const char *path, bool quiet, struct error *error);

#endif
