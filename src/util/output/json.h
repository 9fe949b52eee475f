/* What the JSON files share. */
#ifndef SRC_UTIL_OUTPUT_JSON_H
#define SRC_UTIL_OUTPUT_JSON_H

#include "src/util/notes.h"

#include <jansson.h>
#include <stdio.h>

/* Text that is not UTF-8, such as a file's name or a name cut short, gets question marks. */
json_t *json_safe_string(const char *text);

/* Null for a figure that was not measured. */
json_t *json_figure(double value);

json_t *json_warnings(const struct notes *notes);

/* Of a json_t. */
void json_write(FILE *out, const void *content);

#endif
