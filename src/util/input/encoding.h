/* From text as people save it to UTF-8 with one kind of line ending. */
#ifndef SRC_UTIL_INPUT_ENCODING_H
#define SRC_UTIL_INPUT_ENCODING_H

#include "src/util/input/node.h"

/*
 * Reads UTF-8, UTF-16 and UTF-32, and takes what is none of those for Windows-1252. Returns the
 * text, to be freed; or NULL with an error that names `path`.
 */
char *encoding_decode(const char *bytes, size_t size, const char *path, struct error *error);

#endif
