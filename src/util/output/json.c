#include "src/util/output/json.h"

#include "src/util/memory.h"

#include <math.h>
#include <stdlib.h>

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

json_t *json_warnings(const struct notes *notes)
{
    json_t *warnings = json_array();
    for (size_t i = 0; i < notes->warnings.count; i++)
        json_array_append_new(warnings, json_safe_string(notes->warnings.items[i]));
    return warnings;
}

void json_write(FILE *out, const void *content)
{
    json_dumpf(content, out, JSON_INDENT(2) | JSON_REAL_PRECISION(10));
    fputc('\n', out);
}
