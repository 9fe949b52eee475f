/* The parts that a self-contained page is made of. */
#ifndef SRC_UTIL_OUTPUT_HTML_H
#define SRC_UTIL_OUTPUT_HTML_H

#include "src/util/memory.h"

#include <stdio.h>

/* Escaped, so that it stays text in an element or in a quoted attribute, of XML too. */
void html_text(FILE *out, const char *text);

/* From the doctype to the main heading. */
void html_begin(FILE *out, const char *kind, const char *name);
void html_end(FILE *out);

/* One of the headline figures. */
void html_card(FILE *out, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Writes a section with a bulleted list. `attributes` is empty, or starts with a space. */
void html_list_section(FILE *out, const char *attributes, const char *title,
                       const text_list *items);

/* A table cell. NaN is a dash. */
void html_number(FILE *out, int decimals, double value);

/* To be freed. */
char *base64_encode(const unsigned char *bytes, size_t count);

void html_png(FILE *out, const unsigned char *bytes, size_t count, const char *description);

#endif
