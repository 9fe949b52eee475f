/* Converts text as editors and spreadsheets save it to UTF-8 with one kind of line ending. */
#ifndef SRC_UTIL_INPUT_ENCODING_H
#define SRC_UTIL_INPUT_ENCODING_H

#include "src/util/input/node.h"

/*
 * Decodes UTF-8, UTF-16 or UTF-32, or failing those Windows-1252. Returns the text, which the
 * caller frees, or NULL with an error that names `path`.
 */
char *encoding_decode(const char *bytes, size_t size, const char *path, struct error *error);

#endif
