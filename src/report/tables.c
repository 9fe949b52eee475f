#include "src/report/tables.h"

#include "src/lattice/lattice.h"

#include <math.h>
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

void probes_write(FILE *out, const void *content)
{
    const struct lattice_job *job = content;
    const struct lattice_scene *scene = job->scene;
    fputs("step", out);
    for (size_t i = 0; i < scene->probes.count; i++) {
        fputc(',', out);
        csv_name(out, scene->probes.items[i].label.name);
    }
    const double *volts = job->probe_volts;
    for (int step = 0; step <= scene->steps; step++) {
        fprintf(out, "\n%d", step);
        for (size_t i = 0; i < scene->probes.count; i++)
            fprintf(out, ",%.9g", *volts++);
    }
    fputc('\n', out);
}
