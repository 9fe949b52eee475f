/* What a run tells its user: facts about the plan, and warnings. Both go to terminal and page. */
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

/* `label` must outlive the notes. */
void note_fact(struct notes *notes, const char *label, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void note_warning(struct notes *notes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Things of one kind that deserve one warning between them, which names the first. */
struct warning_group {
    size_t count;
    char first[120];
};

void warning_group_add(struct warning_group *cases, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Warns "PREFIX: COUNT TEXT, first NAME", if there were any. `prefix` may be NULL. */
void note_warning_group(struct notes *notes, const struct warning_group *cases, const char *prefix,
                        const char *format, ...) __attribute__((format(printf, 4, 5)));

/* Prints what is new since the last call. Either stream may be NULL. */
void notes_print(struct notes *notes, FILE *facts, FILE *warnings);

void notes_free(struct notes *notes);

/* Text that is returned by value, for use within one expression. */
struct short_text {
    char text[40];
};

/* Three digits and an SI prefix: "1.25 GB", "433 MHz". */
struct short_text format_amount(double value, const char *unit);

/* "2.5 s", "14 min", "3.1 h". */
struct short_text format_duration(double seconds);

#endif
