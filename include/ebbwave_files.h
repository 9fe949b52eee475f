/*
 * Input and output for a model: CSV tables to read in configure(), and tables, plots and maps to
 * write in report(). docs/models.md is the guide.
 */
#ifndef EBBWAVE_FILES_H
#define EBBWAVE_FILES_H

#include "ebbwave.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * A CSV file, read as tolerantly as a scene's tables. It keeps its first error and returns
 * fallbacks after that, so one check at the end is enough.
 */
struct ebb_table;

/*
 * Reads a table, and never returns NULL. `texts` names the columns that hold no numbers, and ends
 * with NULL. Closing the table also frees the texts that it has returned.
 */
struct ebb_table *ebb_table_open(const char *path, const char *const *texts);
void ebb_table_close(struct ebb_table *table);

/* Returns NULL, or a message that names the file, the line and the cause. */
const char *ebb_table_error(const struct ebb_table *table);

/* Sets the table's error, for a row that the model cannot accept. */
void ebb_table_refuse(struct ebb_table *table, size_t row, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

size_t ebb_table_rows(const struct ebb_table *table);

/*
 * Finds a column in any letter case. Returns -1 if there is none, which is an error if it
 * `is_needed`.
 */
int ebb_table_column(struct ebb_table *table, const char *name, bool is_needed);

/*
 * These read a cell. An empty cell, like any cell of column -1, gives "" or the fallback; with a
 * fallback of NaN that is an error. So is a number outside `least` to `most`.
 */
const char *ebb_table_text(const struct ebb_table *table, size_t row, int column);
double ebb_table_number(struct ebb_table *table, size_t row, int column, double least, double most,
                        double fallback);

/*
 * A column of a table, or a curve of a plot. Set either `numbers` or `texts`. NaN makes an empty
 * cell or a gap. A list of series ends with one that has no name.
 */
struct ebb_series {
    const char *name;
    const double *numbers;
    const char *const *texts;
};

/* Later releases may add fields to these two, so set them by name. */
struct ebb_plot {
    const char *title, *y_label;
    const struct ebb_series *series; /* the first is along x */
    size_t rows;
    bool has_dots, is_logarithmic; /* only the y axis can be logarithmic */
};

struct ebb_map {
    const char *title, *unit, *length_unit;
    uint32_t columns, rows;
    double spacing;
    const double *values; /* column by column, each from the south; NaN is left blank */
};

/*
 * These write the file `name` in the folder of -o; plots and maps are SVG. The files appear
 * together, or after an error not at all.
 */
void ebb_write_csv(struct ebb_report *report, const char *name, const struct ebb_series *series,
                   size_t rows);
void ebb_write_plot(struct ebb_report *report, const char *name, const struct ebb_plot *plot);
void ebb_write_map(struct ebb_report *report, const char *name, const struct ebb_map *map);

/* Returns the time at which the run ended, or infinity if it had no end. */
double ebb_report_end(const struct ebb_report *report);

#ifdef __cplusplus
}
#endif

#endif
