/*
 * An MSI/Planet file has lines of a keyword and a value. HORIZONTAL and VERTICAL each give a count
 * of the rows that follow. Makers add keywords of their own, and punctuate as they like.
 */
#include "src/scene/pattern_formats.h"

#include "src/util/input/values.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char punctuation[] = " :=,_()[]";

static const char *skip_punctuation(const char *text)
{
    return text + strspn(text, punctuation);
}

/* Returns the count of a cut's heading, which may be empty, or NULL for any other line. */
static const char *heading_count(const char *line, const char *keyword)
{
    const char *rest = after_word(line, keyword);
    if (!rest)
        return NULL;
    rest = skip_punctuation(rest);
    if (after_word(rest, "PATTERN"))
        rest = skip_punctuation(rest + strlen("PATTERN"));
    const char *end = rest + strspn(rest, "0123456789.");
    return !*rest || (end > rest && !after_word(skip_punctuation(end), "dB")) ? rest : NULL;
}

static bool is_heading(const char *line)
{
    return heading_count(line, "HORIZONTAL") || heading_count(line, "VERTICAL");
}

bool msi_recognize(struct lines lines)
{
    for (const char *line; (line = lines_next(&lines));)
        if (is_heading(line))
            return true;
    return false;
}

/* Reads the rows below a heading, and leaves `lines` at the last of them. */
static void read_cut(struct pattern *pattern, pattern_cut *cut, struct lines *lines,
                     const char *count, struct error *error)
{
    const struct origin start = lines->origin;
    const size_t promised = strtoul(count, NULL, 10);
    if (cut->count > 0)
        error_at(error, start, "this cut is given twice; keep one pattern in a file");
    struct lines ahead = *lines;
    const char *line;
    double row[2], last_deg = -INFINITY;
    while ((line = lines_next(&ahead))) {
        if (row_read(line, 2, row) == 2) {
            if (promised && cut->count >= promised && row[0] <= last_deg)
                error_at(error, ahead.origin,
                         "the cut on line %d promises %zu rows, but more follow, and their angles "
                         "start again",
                         start.line, promised);
            last_deg = row[0];
            cut_add(cut, row[0], row[1]);
            *lines = ahead;
        } else if (cut->count > 0 || !after_word(line, "ANGLE")) {
            break;
        }
    }
    if (cut->count < promised)
        error_at(error, line ? ahead.origin : start,
                 "the cut on line %d promises %zu rows of an angle and a loss, but has %zu",
                 start.line, promised, cut->count);
    else if (line && !promised && isdigit((unsigned char)*line))
        error_at(error, ahead.origin, "a row needs an angle and a loss");
    else if (promised && cut->count > promised)
        text_list_add(&pattern->warnings,
                      "the cut on line %d promises %zu rows, but has %zu; all are used", start.line,
                      promised, cut->count);
}

/* Passes over a cross-polar cut. */
static void skip_cut(struct pattern *pattern, struct lines *lines, struct error *error)
{
    pattern_cut unused = {0};
    read_cut(pattern, &unused, lines, "", error);
    free(unused.items);
}

/* Returns what turns the first unit of gain in a text into dBi, or else `fallback_db`. */
static double unit_offset_db(const char *text, double fallback_db)
{
    for (; *text; text++)
        if (after_word(text, "dBi") || after_word(text, "dBd"))
            return after_word(text, "dBi") ? 0 : DIPOLE_DBI;
    return fallback_db;
}

/* The gain is in dBd, unless its own line or a line such as "GAIN_UNIT dBi" says otherwise. */
static double default_offset_db(struct lines lines)
{
    for (const char *line; (line = lines_next(&lines));) {
        const char *rest = after_word(line, "GAIN");
        if (after_word(rest ? skip_punctuation(rest) : line, "UNIT"))
            return unit_offset_db(line, DIPOLE_DBI);
    }
    return DIPOLE_DBI;
}

/* Reads what follows the word GAIN. A longer keyword, such as GAIN_TOLERANCE, is passed over. */
static void read_gain(struct pattern *pattern, const char *rest, double offset_db,
                      struct origin origin, struct error *error)
{
    const char *number = skip_punctuation(rest);
    if (after_word(number, "dB"))
        number = skip_punctuation(number + 2 + (isalpha((unsigned char)number[2]) != 0));
    else if (isalpha((unsigned char)*number))
        return;
    double gain[2];
    const char *end = number + strspn(number, "+-");
    end += strspn(end, "0123456789.,");
    if (row_read(number, 1, gain) == 0 ||
        ((*end == '/' || *end == '-') && isdigit((unsigned char)end[1]))) {
        error_at(error, origin, "GAIN needs a number, and only one");
        return;
    }
    const double gain_dbi = gain[0] + unit_offset_db(rest, offset_db);
    if (pattern->has_gain && fabs(gain_dbi - pattern->gain_dbi) > 0.2)
        error_at(error, origin, "this GAIN is %g dBi, but an earlier one is %g dBi", gain_dbi,
                 pattern->gain_dbi);
    pattern->has_gain = true;
    pattern->gain_dbi = gain_dbi;
}

void msi_read(struct pattern *pattern, struct lines lines, struct error *error)
{
    const double offset_db = default_offset_db(lines);
    int stray_line = 0;
    for (const char *line, *rest; !error->kind && (line = lines_next(&lines));) {
        if (is_heading(line) && strcasestr(line, "CROSS"))
            skip_cut(pattern, &lines, error);
        else if ((rest = heading_count(line, "HORIZONTAL")))
            read_cut(pattern, &pattern->horizontal, &lines, rest, error);
        else if ((rest = heading_count(line, "VERTICAL")))
            read_cut(pattern, &pattern->vertical, &lines, rest, error);
        else if ((rest = after_word(line, "GAIN")))
            read_gain(pattern, rest, offset_db, lines.origin, error);
        else if (!stray_line && pattern->horizontal.count + pattern->vertical.count > 0 &&
                 row_read(line, 2, (double[2]){0}) == 2)
            stray_line = lines.origin.line;
    }
    if (stray_line)
        text_list_add(&pattern->warnings,
                      "the rows from line %d belong to no cut, and are not used", stray_line);
    if (!pattern->horizontal.count || !pattern->vertical.count)
        error_set(error, ERROR_INPUT,
                  "%s: an MSI file needs a HORIZONTAL and a VERTICAL cut, each with its rows",
                  pattern->path);
}
