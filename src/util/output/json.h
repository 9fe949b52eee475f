/*
 * Helpers for building and writing the JSON result files with Jansson, which keeps the keys of an
 * object in the order in which they were set.
 */
#ifndef SRC_UTIL_OUTPUT_JSON_H
#define SRC_UTIL_OUTPUT_JSON_H

#include "src/util/notes.h"

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/*
 * Makes a string. If the text is not UTF-8, as a file name or a truncated name may not be, its
 * bytes beyond ASCII become question marks.
 */
json_t *json_safe_string(const char *text);

/* Makes a number, or null for a figure that is not finite because it was not measured. */
json_t *json_figure(double value);

/* Returns the texts as an array of strings. */
json_t *json_texts(const text_list *texts);

#define json_warnings(notes) json_texts(&(notes)->warnings)

/* Sets a key of `object` for each of `count` named integers. */
void json_set_counts(json_t *object, const char *const *names, const uint64_t *values, int count);

/* Returns bit 1 << file for each result file that a summary lists. `summary` may be NULL. */
unsigned json_listed_results(const json_t *summary);

/* Writes a json_t, as a callback of folder_write(). */
void json_write(FILE *out, const void *content);

#endif
