/*
 * A coordinate is first tried as a decimal number, and then parsed as degrees, minutes and seconds,
 * with the many marks that keyboards and word processors produce.
 */
#include "src/util/input/degrees.h"

#include "src/util/input/numerals.h"
#include "src/util/input/values.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* These may follow degrees, minutes and seconds. The longer of two that start alike comes first. */
static const char *const marks[3][8] = {
    {"°", "º", "˚", "deg", "d", ":", NULL},
    {"'", "′", "’", "´", "min", "m", ":", NULL},
    {"\"", "''", "″", "”", "’’", "′′", "sec", NULL},
};

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

/* Skips the mark after one part of an angle, and returns whether that mark was made of letters. */
static bool skip_mark(const char **text, int part, bool uses_letters)
{
    *text = skip_blanks(*text);
    for (const char *const *mark = marks[part]; *mark; mark++) {
        if (strncasecmp(*text, *mark, strlen(*mark)) == 0) {
            *text = skip_blanks(*text + strlen(*mark));
            return isalpha((unsigned char)**mark);
        }
    }
    if (part == 2 && uses_letters && **text == 's') /* as in 37d18m30s, and so not south */
        *text = skip_blanks(*text + 1);
    return false;
}

/* Skips a hemisphere. Returns 1 for north or east, -1 for south or west, and 0 for none. */
static int skip_hemisphere(const char **text, enum coordinate coordinate)
{
    static const char *const names[2][2] = {{"north", "south"}, {"east", "west"}};
    for (int side = 0; side < 2; side++) {
        const char *name = names[coordinate][side];
        if (tolower((unsigned char)**text) != *name)
            continue;
        *text = skip_blanks(*text + (strncasecmp(*text, name, strlen(name)) ? 1 : strlen(name)));
        return side ? -1 : 1;
    }
    return 0;
}

/* Parses degrees, minutes and seconds. Returns NaN if the text is no such angle. */
static double parse(const char *text, enum coordinate coordinate)
{
    text = skip_blanks(text);
    int hemisphere = skip_hemisphere(&text, coordinate);
    const bool is_negative = *text == '-' || strncmp(text, "−", 3) == 0;
    text += *text == '-' || *text == '+' ? 1 : is_negative ? 3 : 0;
    double seconds = 0, unit = 3600;
    bool uses_letters = false, has_fraction = false;
    for (int part = 0; part < 3 && (isdigit((unsigned char)*text) || *text == '.');
         part++, unit /= 60) {
        char *end;
        const double number = strtod(text, &end);
        if (end == text || has_fraction || (part > 0 && number >= 60))
            return NAN;
        has_fraction = number != floor(number);
        seconds += number * unit;
        text = end;
        uses_letters = skip_mark(&text, part, uses_letters);
    }
    hemisphere = hemisphere ? hemisphere : skip_hemisphere(&text, coordinate);
    if (*text || unit == 3600 || (is_negative && hemisphere < 0))
        return NAN;

    /* Rounding to a tenth of a millimetre makes 37°18' exactly the same number as 37.3. */
    return (is_negative || hemisphere < 0 ? -1 : 1) * round(seconds / 3600 * 1e9) / 1e9;
}

double value_degrees(const struct node *node, enum coordinate coordinate, struct error *error)
{
    if (!node)
        return 0;
    double degrees = node->text ? number_from_text(node->text, UNIT_NONE) : NAN;
    char normalized[80];
    if (node->text && isnan(degrees) &&
        snprintf(normalized, sizeof normalized, "%s", node->text) < (int)sizeof normalized &&
        numerals_normalize(normalized, (struct decimal_signs){0}, true))
        degrees = parse(normalized, coordinate);
    const double min = coordinate == LATITUDE ? -90 : -180, max = coordinate == LATITUDE ? 90 : 360;
    if (!isfinite(degrees))
        error_at(error, node->origin, "%s must be a number of degrees, such as %s, not '%.60s'",
                 node->key, coordinate == LATITUDE ? "-37.3 or 37°18'S" : "-113.5 or 113°30'W",
                 node->text ? node->text : "a list or a map");
    else if (degrees < min || degrees > max)
        error_at(error, node->origin, "%s is %.10g, but must be from %g to %g", node->key, degrees,
                 min, max);
    else
        return degrees > 180 ? degrees - 360 : degrees;
    return 0;
}
