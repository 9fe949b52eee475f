/* What the readers of antenna files share: lines of text, rows of numbers, and cuts to fill. */
#ifndef SRC_SCENE_PATTERN_TEXT_H
#define SRC_SCENE_PATTERN_TEXT_H

#include "src/scene/pattern.h"

/* A copy of this struct reads on from the same place, and leaves the original where it is. */
struct lines {
    char *text;
    const char *next, *end;
    struct origin origin; /* of the line that was returned last */
};

/* The caller frees `text`. */
bool lines_open(struct lines *lines, const char *path, struct error *error);

/* Returns the next line that is neither blank nor a comment, without its indent, or NULL. */
const char *lines_next(struct lines *lines);

/*
 * Reads up to two numbers from the start of a line, and returns how many it found. A comma between
 * digits is a decimal one, unless the line needs it as a separator to have `wanted` numbers. An
 * ambiguous line, such as "1,2,5", has none.
 */
int row_read(const char *line, int wanted, double numbers[2]);

/* Returns what follows `word` in any letter case at the start of a text, or NULL. */
const char *after_word(const char *text, const char *word);

/* Returns an angle as one from 0 to 360. */
double wrap_deg(double angle_deg);

void cut_add(pattern_cut *cut, double angle_deg, double value);
void cut_sort(pattern_cut *cut);

/* Returns the sample with the greatest value, and the least value. The cut must have samples. */
struct cut_sample cut_peak(const pattern_cut *cut);
double cut_least(const pattern_cut *cut);

#endif
