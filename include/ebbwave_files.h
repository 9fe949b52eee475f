/* A model's files: tables to read in configure(), and tables and pictures to write in report(). */
#ifndef EBBWAVE_FILES_H
#define EBBWAVE_FILES_H

#include "ebbwave.h"

/*
 * A CSV file, read as tolerantly as a scene's. It keeps its first error, and then gives fallbacks.
 */
struct ebb_table;

/* `texts` names the columns that hold no numbers, and ends with NULL. Never returns NULL. */
struct ebb_table *ebb_table_open(const char *path, const char *const *texts);
void ebb_table_close(struct ebb_table *table); /* its texts go with it */

/* NULL, or a message that names the file, the line and the cause. */
const char *ebb_table_error(const struct ebb_table *table);
void ebb_table_refuse(struct ebb_table *table, size_t row, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

size_t ebb_table_rows(const struct ebb_table *table);

/* In any letter case. -1 if there is none, which is an error if it `is_needed`. */
int ebb_table_column(struct ebb_table *table, const char *name, bool is_needed);

/*
 * An empty cell, like column -1, gives "" or the fallback. With a fallback of NaN that is an error.
 */
const char *ebb_table_text(const struct ebb_table *table, size_t row, int column);
double ebb_table_number(struct ebb_table *table, size_t row, int column, double least, double most,
                        double fallback);

/*
 * One of the two pointers is set. NaN is an empty cell, or a gap. A list ends with a nameless one.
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
    bool has_dots, is_logarithmic; /* the second is for y */
};

struct ebb_map {
    const char *title, *unit, *length_unit;
    uint32_t columns, rows;
    double spacing;
    const double *values; /* column by column, each from the south; NaN is left blank */
};

/* `name` is a file's in the folder of -o. They appear together, or on an error not at all. */
void ebb_write_csv(struct ebb_report *report, const char *name, const struct ebb_series *series,
                   size_t rows);
void ebb_write_plot(struct ebb_report *report, const char *name,
                    const struct ebb_plot *plot); /* as SVG */
void ebb_write_map(struct ebb_report *report, const char *name,
                   const struct ebb_map *map); /* as SVG */

/* The time at which the run ended; infinite if it had no end. */
double ebb_report_end(const struct ebb_report *report);

#endif
