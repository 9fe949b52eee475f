/*
 * Text is quoted if it holds any separator that a spreadsheet might choose, and not only a comma.
 */
#include "src/util/output/csv.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* An apostrophe keeps a spreadsheet from running a name as a formula. */
void csv_name(FILE *out, const char *name)
{
    const bool formula = *name && strchr("=+-@\t\r", *name);
    const bool quoted = strpbrk(name, ",;\"\r\n\t") != NULL;
    fputs(quoted ? "\"" : "", out);
    fputs(formula ? "'" : "", out);
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', out);
        fputc(*name, out);
    }
    fputs(quoted ? "\"" : "", out);
}

void csv_number(FILE *out, int decimals, double value)
{
    fputc(',', out);
    if (!isnan(value))
        fprintf(out, "%.*f", decimals, value);
}
