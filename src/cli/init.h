/*
 * `ebbwave init` writes a first scene for a terrain file, with a comment on each key, so that a new
 * user can run something at once.
 */
#ifndef SRC_CLI_INIT_H
#define SRC_CLI_INIT_H

#include "base/error.h"

/* Writes the scene to `path`, and fails if that file exists. */
bool init_write_scene(const char *terrain, const char *path, bool quiet, struct error *error);

#endif
