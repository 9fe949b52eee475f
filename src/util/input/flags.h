/*
 * Command-line options, in groups that different modules own. Values reach their owners as nodes,
 * so they are checked by the same functions as the values of a scene.
 */
#ifndef SRC_UTIL_INPUT_FLAGS_H
#define SRC_UTIL_INPUT_FLAGS_H

#include "src/util/input/records.h"

struct flag {
    const char *name;  /* without its dashes */
    const char *value; /* what stands for its value in the help; NULL if it takes none */
    const char *help;
};

struct flag_group {
    const struct flag *flags;
    size_t count;
    void (*apply)(void *self, int flag, const struct node *value, struct error *error);
    void *self;
    unsigned left_out; /* bit 1 << flag for those that this program does not have */
    unsigned given;    /* bit 1 << flag for those that were seen, among the first 32 */

    /* Unless this is NULL, each flag that is seen is recorded, but for those in `unrecorded`. */
    input_records *records;
    unsigned unrecorded;
};

extern const struct origin command_line;

/*
 * Applies the option in `word` to the first group that has it. `next` may be NULL. Returns how
 * many further words it used.
 */
int flags_parse(struct flag_group *groups, size_t count, const char *word, const char *next,
                struct error *error);

/* Prints a group's lines of --help. */
void flags_print(const struct flag_group *group);

#endif
