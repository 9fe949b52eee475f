/*
 * What a run tells its user: labelled facts about the plan and the run, and warnings. They are
 * collected here, and go both to the terminal and to the report.
 */
#ifndef SRC_UTIL_NOTES_H
#define SRC_UTIL_NOTES_H

#include "src/util/memory.h"

#include <stdio.h>

struct fact {
    const char *label;
    char *text;
};

struct notes {
    LIST(struct fact) facts;
    text_list warnings;
    size_t facts_printed, warnings_printed;
};

/* Both take a format and its arguments. A fact's `label` must outlive the notes. */
#define note_fact(notes, label, ...)                                                               \
    LIST_ADD(&(notes)->facts, (struct fact){label, text_printf(__VA_ARGS__)})
#define note_warning(notes, ...) text_list_add(&(notes)->warnings, __VA_ARGS__)

/* A group counts problems of one kind, so that they get one warning, which names the first. */
struct warning_group {
    size_t count;
    char first[120];
};

void warning_group_add(struct warning_group *group, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Warns "PREFIX: COUNT TEXT, first NAME", if there were any. `prefix` may be NULL. */
void note_warning_group(struct notes *notes, const struct warning_group *group, const char *prefix,
                        const char *format, ...) __attribute__((format(printf, 4, 5)));

/* Prints what is new since the last call. Either stream may be NULL. */
void notes_print(struct notes *notes, FILE *facts, FILE *warnings);

void notes_free(struct notes *notes);

/* Short text is returned by value, for use within one expression. */
struct short_text {
    char text[40];
};

/* Formats a value with three digits and an SI prefix, as in "1.25 GB" or "433 MHz". */
struct short_text format_amount(double value, const char *unit);

/* Formats a time as in "2.5 s", "14 min" or "3.1 h". */
struct short_text format_duration(double seconds);

#endif
