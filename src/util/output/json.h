/* What the JSON files share. */
#ifndef SRC_UTIL_OUTPUT_JSON_H
#define SRC_UTIL_OUTPUT_JSON_H

#include "src/util/notes.h"

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/* Text that is not UTF-8, such as a file's name or a name cut short, gets question marks. */
json_t *json_safe_string(const char *text);

/* Null for a figure that was not measured. */
json_t *json_figure(double value);

/* Returns the texts as an array of strings. */
json_t *json_texts(const text_list *texts);

#define json_warnings(notes) json_texts(&(notes)->warnings)

/* Sets a key of `object` for each of `count` named integers. */
void json_set_counts(json_t *object, const char *const *names, const uint64_t *values, int count);

/* Of a json_t. */
void json_write(FILE *out, const void *content);

#endif
