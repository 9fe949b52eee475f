/*
 * A chart of horizontal bars, which may be stacked or have whiskers. It is written as inline SVG
 * for the pages of the profile and of `bench`.
 */
#ifndef SRC_UTIL_OUTPUT_BARS_H
#define SRC_UTIL_OUTPUT_BARS_H

#include "src/util/memory.h"

#include <stdio.h>

enum { BAR_MAX_PARTS = 5 };

struct bar {
    char label[64];
    double parts[BAR_MAX_PARTS]; /* the lengths of its stacked parts */
    double low, high;            /* the ends of a whisker, where high > low */
    char note[64];               /* text after the bar */
};

struct bar_chart {
    const char *title, *unit;
    int parts;
    const char *const *part_names; /* for a legend; may be NULL */
    LIST(struct bar) bars;
};

/*
 * Adds a bar of one part, with its value as its note. The result is valid until the next is added.
 */
struct bar *bars_add(struct bar_chart *chart, const char *label, double value);

/* Writes a section with an `aside` below the chart, and frees the bars. */
void bars_write(FILE *out, struct bar_chart *chart, const char *aside);

#endif
