/* Reading the user's text files. */
#ifndef SRC_SCENE_FILE_H
#define SRC_SCENE_FILE_H

#include "base/error.h"

#include <stddef.h>

/*
 * The whole file as UTF-8 without a byte-order mark, to be freed. UTF-16 is converted if it has a
 * mark. NULL if the file cannot be read, is too large, or is not valid text.
 */
char *file_read_text(const char *path, struct error *error);

/* `path` as seen from the folder that holds `file`, to be freed. */
char *path_beside(const char *file, const char *path);

#endif
