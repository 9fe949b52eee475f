/*
 * The public functions with which a model's report() writes tables, plots and maps. Files are
 * staged in the result folder. After the first error nothing more is written, so a model need not
 * check each call.
 */
#include "src/runtime/library/report.h"

#include "src/runtime/library/svg.h"
#include "src/util/output/csv.h"

#include <math.h>
#include <string.h>

bool report_is_plain_name(const char *name)
{
    return *name && *name != '.' && !strchr(name, '/');
}

static void write_file(struct ebb_report *report, const char *name,
                       void (*write)(FILE *out, const void *content), const void *content)
{
    if (!report_is_plain_name(name))
        error_set(report->error, ERROR_SYSTEM,
                  "the model writes '%.60s', which is no plain name of a file", name);
    if (report->output_file && strcmp(name, report->output_file) == 0)
        error_set(report->error, ERROR_SYSTEM, "the model writes '%.60s', which is its output_file",
                  name);
    if (!report->error->kind)
        folder_write_named(report->folder, name, write, content, report->error);
}

static void write_csv(FILE *out, const void *content)
{
    const struct ebb_plot *table = content;
    for (const struct ebb_series *series = table->series; series->name; series++) {
        csv_name(out, series->name);
        fputc(series[1].name ? ',' : '\n', out);
    }
    for (size_t row = 0; row < table->rows; row++) {
        for (const struct ebb_series *series = table->series; series->name; series++) {
            if (series->texts)
                csv_name(out, series->texts[row]);
            else if (!isnan(series->numbers[row]))
                fprintf(out, "%.12g", series->numbers[row]);
            fputc(series[1].name ? ',' : '\n', out);
        }
    }
}

void ebb_write_csv(struct ebb_report *report, const char *name, const struct ebb_series *series,
                   size_t rows)
{
    write_file(report, name, write_csv, &(struct ebb_plot){.series = series, .rows = rows});
}

void ebb_write_plot(struct ebb_report *report, const char *name, const struct ebb_plot *plot)
{
    write_file(report, name, svg_write_plot, plot);
}

void ebb_write_map(struct ebb_report *report, const char *name, const struct ebb_map *map)
{
    write_file(report, name, svg_write_map, map);
}

double ebb_report_end(const struct ebb_report *report)
{
    return report->end;
}
