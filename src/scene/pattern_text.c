/*
 * Makers and spreadsheets set numbers apart by spaces, tabs, semicolons or commas, and files from
 * Europe have decimal commas. Each row is judged by itself.
 */
#include "src/scene/pattern_text.h"

#include "src/util/input/file.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_ROW_BYTES = 200 };

/* Replaces each `mark` by a text of the same length. */
static void replace_all(char *text, const char *mark, const char *replacement)
{
    const size_t length = strlen(mark);
    for (; *text; text++)
        if (*text == *mark && strncmp(text, mark, length) == 0)
            memcpy(text, replacement, length);
}

bool lines_open(struct lines *lines, const char *path, struct error *error)
{
    char *text = file_read_text(path, error);
    if (!text)
        return false;
    *lines = (struct lines){text, text, text + strlen(text), {path, 0, 0}};
    replace_all(text, "−", "  -");
    replace_all(text, "°", "  ");
    replace_all(text, "\xc2\xa0", "  ");
    for (char *mark = text; (mark = strpbrk(mark, "\n\t\";|\x1a")); mark++)
        *mark = *mark == '\n' ? '\0' : ' ';
    return true;
}

const char *lines_next(struct lines *lines)
{
    while (lines->next <= lines->end) {
        const char *line = lines->next + strspn(lines->next, " ");
        lines->next = line + strlen(line) + 1;
        lines->origin.line++;
        if (line[strspn(line, ", ")] && !strchr("#!", *line))
            return line;
    }
    return NULL;
}

/*
 * Copies the start of a line as far as it can be numbers, with single spaces. A comma that lacks a
 * digit on either side becomes a space.
 */
static void copy_numerals(const char *line, char row[MAX_ROW_BYTES])
{
    size_t length = 0;
    for (; *line && strchr("0123456789+-.,eE ", *line) && length + 1 < MAX_ROW_BYTES; line++) {
        const char last = (char)(length ? row[length - 1] : ' ');
        const bool is_gap =
            *line == ' ' ||
            (*line == ',' && !(isdigit((unsigned char)last) && isdigit((unsigned char)line[1])));
        if (!is_gap || last != ' ')
            row[length++] = (char)(is_gap ? ' ' : *line);
    }
    row[length] = '\0';
}

static int read_numbers(const char *row, double numbers[2])
{
    for (int i = 0; i < 2; i++) {
        char *end;
        const double number = strtod(row, &end);
        if (end == row || !isfinite(number) || *end == '.')
            return i;
        numbers[i] = number;
        row = end;
    }
    return 2;
}

int row_read(const char *line, int wanted, double numbers[2])
{
    char row[MAX_ROW_BYTES] = "";
    copy_numerals(line, row);
    const bool is_one_word = read_numbers(row + strcspn(row, " "), (double[2]){0}) == 0;
    for (char *word = row; *word;) {
        const size_t length = strcspn(word, " ");
        const bool has_point = memchr(word, '.', length) != NULL;
        const bool separates = has_point || (is_one_word && wanted == 2);
        int commas = 0;
        for (size_t i = 0; i < length; i++) {
            if (word[i] == ',') {
                word[i] = separates ? ' ' : '.';
                commas++;
            }
        }
        if (commas > 1 && !has_point)
            return 0;
        word += length + (word[length] != '\0');
    }
    return read_numbers(row, numbers);
}

const char *after_word(const char *text, const char *word)
{
    return strncasecmp(text, word, strlen(word)) == 0 ? text + strlen(word) : NULL;
}

double wrap_deg(double angle_deg)
{
    return angle_deg - 360 * floor(angle_deg / 360);
}

void cut_add(pattern_cut *cut, double angle_deg, double value)
{
    LIST_ADD(cut, (struct cut_sample){wrap_deg(angle_deg), value});
}

static int compare_samples(const void *left, const void *right)
{
    const struct cut_sample *a = left, *b = right;
    if (a->angle_deg != b->angle_deg)
        return a->angle_deg < b->angle_deg ? -1 : 1;
    return (a->field > b->field) - (a->field < b->field);
}

void cut_sort(pattern_cut *cut)
{
    LIST_SORT(cut, compare_samples);
}

struct cut_sample cut_peak(const pattern_cut *cut)
{
    assert(cut->count > 0);
    struct cut_sample peak = cut->items[0];
    FOR_EACH (const struct cut_sample, sample, cut)
        if (sample->field > peak.field)
            peak = *sample;
    return peak;
}

double cut_least(const pattern_cut *cut)
{
    double least = INFINITY;
    FOR_EACH (const struct cut_sample, sample, cut)
        least = fmin(least, sample->field);
    return least;
}
