/*
 * Jansson returns NULL for invalid UTF-8 and for numbers that are not finite. These wrappers give
 * valid JSON for both.
 */
#include "src/util/output/json.h"

#include "src/util/memory.h"
#include "src/util/output/folder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_safe_string(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    char *plain = text_printf("%s", text);
    for (char *c = plain; *c; c++)
        if (*c & 0x80)
            *c = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

json_t *json_figure(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_texts(const text_list *texts)
{
    json_t *array = json_array();
    for (size_t i = 0; i < texts->count; i++)
        json_array_append_new(array, json_safe_string(texts->items[i]));
    return array;
}

void json_set_counts(json_t *object, const char *const *names, const uint64_t *values, int count)
{
    for (int i = 0; i < count; i++)
        json_object_set_new(object, names[i], json_integer((json_int_t)values[i]));
}

unsigned json_listed_results(const json_t *summary)
{
    const json_t *files = json_object_get(summary, "files");
    unsigned listed = 0;
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name = json_string_value(json_array_get(files, i));
        for (int file = 0; name && file < RESULT_FILES; file++)
            listed |= (unsigned)(strcmp(name, result_file_names[file]) == 0) << file;
    }
    return listed;
}

void json_write(FILE *out, const void *content)
{
    json_dumpf(content, out, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
    fputc('\n', out);
}
