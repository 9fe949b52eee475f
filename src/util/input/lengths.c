/* Separators are dealt with by numerals.h, and ordinary units by values.h. */
#include "src/util/input/lengths.h"

#include "src/util/input/numerals.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double foot_m = 0.3048, max_length_m = 1000, tallest_building_m = 900, max_level = 250;

/* A mark comes before any that it starts with. */
static const char *const foot_marks[] = {"'", "’", "′", "feet", "foot", "ft.", "ft", NULL};
static const char *const inch_marks[] = {"\"", "''", "”", "″", "inches", "inch", "in.", "in", NULL};
static const char *const metre_marks[] = {"metres", "meters", "metre", "meter", "m.", NULL};

/* Moves past one of the marks and the spaces around it, and tells whether there was one. */
static bool skip_mark(const char **text, const char *const *marks)
{
    const char *start = *text + strspn(*text, " ");
    for (; *marks; marks++) {
        if (strncasecmp(start, *marks, strlen(*marks)) == 0) {
            start += strlen(*marks);
            *text = start + strspn(start, " ");
            return true;
        }
    }
    return false;
}

static double inches_after_feet(const char *text)
{
    if (!*text)
        return 0;
    char *end;
    const double inches = strtod(text + (*text == '-'), &end);
    const char *rest = end;
    skip_mark(&rest, inch_marks);
    return end > text + (*text == '-') && !*rest && inches >= 0 && inches < 12 ? inches : NAN;
}

static struct typed_length parse(const char *text, double unit_m)
{
    const double bare = number_from_text(text, UNIT_NONE);
    if (!isnan(bare))
        return (struct typed_length){bare * unit_m, .is_bare = true};
    char *end;
    const double number = strtod(text, &end);
    const char *rest = end;
    double metres = number_from_text(text, UNIT_LENGTH);
    if (!isnan(metres) || end == text)
        return (struct typed_length){.metres = metres};
    if (skip_mark(&rest, inch_marks))
        metres = *rest ? NAN : number / 12 * foot_m;
    else if (skip_mark(&rest, foot_marks))
        metres = (number + inches_after_feet(rest) / 12) * foot_m;
    else if (skip_mark(&rest, metre_marks) && !*rest)
        metres = number;
    return (struct typed_length){.metres = metres};
}

static struct typed_length parse_with(const char *text, double unit_m, bool has_thousands)
{
    char copy[64];
    snprintf(copy, sizeof copy, "%s", text);
    numerals_normalize(copy, (struct decimal_signs){.point = true}, !has_thousands);
    return parse(copy, unit_m);
}

struct typed_length length_from_text(const char *text, double unit_m)
{
    if (!*text)
        return (struct typed_length){.metres = NAN};
    struct typed_length length = parse_with(text, unit_m, true);
    if (length.metres > tallest_building_m && strchr(text, ',')) {
        const double grouped_m = length.metres;
        length = parse_with(text, unit_m, false);
        /* The number might be a tower's height in feet. */
        length.is_ambiguous = length.metres < grouped_m && grouped_m * foot_m < tallest_building_m;
    }
    if (!(length.metres > 0 && length.metres <= max_length_m))
        length = (struct typed_length){.metres = NAN};
    return length;
}

bool levels_from_text(const char *text, double levels[2])
{
    levels[0] = INFINITY;
    levels[1] = -INFINITY;
    for (;; text++) {
        char *end;
        const double level = strtod(text, &end);
        if (end == text || !(fabs(level) <= max_level))
            return false;
        levels[0] = fmin(levels[0], level);
        levels[1] = fmax(levels[1], level);
        text = end + strspn(end, " ");
        if (!*text || !strchr(";,-", *text))
            return !*text;
    }
}
