/*
 * The parts of a self-contained HTML page. Only html_text(), names, list items and descriptions are
 * escaped; all other strings are written as markup.
 */
#ifndef SRC_UTIL_OUTPUT_HTML_H
#define SRC_UTIL_OUTPUT_HTML_H

#include "src/util/memory.h"

#include <stdio.h>

/*
 * Writes text with escapes, so that it is safe in an element or a quoted attribute of HTML or XML.
 */
void html_text(FILE *out, const char *text);

/* Writes the page from the doctype to the main heading. */
void html_begin(FILE *out, const char *kind, const char *name);
void html_end(FILE *out);

/* Writes one of the headline figures. */
void html_card(FILE *out, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Writes a section with a bulleted list. `attributes` is empty, or starts with a space. */
void html_list_section(FILE *out, const char *attributes, const char *title,
                       const text_list *items);

/* Writes a table cell with a number, or with a dash for NaN. */
void html_number(FILE *out, int decimals, double value);

/* Returns the bytes in Base64. The caller frees the result. */
char *base64_encode(const unsigned char *bytes, size_t count);

void html_png(FILE *out, const unsigned char *bytes, size_t count, const char *description);

#endif
