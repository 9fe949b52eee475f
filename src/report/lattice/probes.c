/* Writes probes.csv, with a row for each step from 0 and a column for each probe. */
#include "src/report/lattice/files.h"

#include "src/util/output/csv.h"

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
