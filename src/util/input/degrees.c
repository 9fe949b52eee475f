/*
 * A coordinate is first tried as a decimal number, and then parsed as degrees, minutes and seconds,
 * with the many marks that keyboards and word processors produce. Two coordinates in one text are
 * split wherever that gives two valid angles, and all such splits must agree.
 */
#include "src/util/input/degrees.h"

#include "base/numbers.h"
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
    if (**text == '-' && isalnum((unsigned char)(*text)[1])) { /* as in 37-18-30 */
        ++*text;
        return false;
    }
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

double degrees_from_text(const char *text, enum coordinate coordinate)
{
    const double degrees = number_from_text(text, UNIT_NONE);
    char normalized[80];
    if (isnan(degrees) &&
        snprintf(normalized, sizeof normalized, "%s", text) < (int)sizeof normalized &&
        numerals_normalize(normalized, (struct decimal_signs){0}, true))
        return parse(normalized, coordinate);
    return degrees;
}

static const double bounds[2][2] = {[LATITUDE] = {-90, 90}, [LONGITUDE] = {-180, 360}};

static double within_half_turn(double degrees)
{
    return degrees > 180 ? degrees - 360 : degrees;
}

double value_degrees(const struct node *node, enum coordinate coordinate, struct error *error)
{
    if (!node)
        return 0;
    const double degrees = node->text ? degrees_from_text(node->text, coordinate) : NAN;
    const double min = bounds[coordinate][0], max = bounds[coordinate][1];
    if (!isfinite(degrees))
        error_at(error, node->origin, "%s must be a number of degrees, such as %s, not '%.60s'",
                 node->key, coordinate == LATITUDE ? "-37.3 or 37°18'S" : "-113.5 or 113°30'W",
                 node->text ? node->text : "a list or a map");
    else if (degrees < min || degrees > max)
        error_at(error, node->origin, "%s is %.10g, but must be from %g to %g", node->key, degrees,
                 min, max);
    else
        return within_half_turn(degrees);
    return 0;
}

/* Each pair of a locator's characters divides the square of those before into this many a side. */
static const int locator_bases[] = {18, 10, 24, 10, 24, 10};

/* Returns the value of a locator's character, or -1 if it cannot stand at that index. */
static int locator_digit(const char *text, size_t index)
{
    const int base = locator_bases[index / 2];
    const int digit = tolower((unsigned char)text[index]) - (base == 10 ? '0' : 'a');
    return digit >= 0 && digit < base ? digit : -1;
}

int locator_length(const char *text)
{
    size_t length = 0;
    while (length < 2 * COUNT_OF(locator_bases) && locator_digit(text, length) >= 0)
        length++;
    return !text[length] && length >= 4 && length % 2 == 0 ? (int)length : 0;
}

static void parse_locator(const char *text, double degrees[2])
{
    double east = 0, north = 0, squares = 1;
    for (size_t i = 0; text[i]; i += 2) {
        const int base = locator_bases[i / 2];
        east = east * base + locator_digit(text, i);
        north = north * base + locator_digit(text, i + 1);
        squares *= base;
    }
    degrees[LONGITUDE] = (east + 0.5) / squares * 360 - 180;
    degrees[LATITUDE] = (north + 0.5) / squares * 180 - 90;
}

/* Tells whether the character at `at` surely ends an angle. A comma may be a decimal one. */
static bool is_separator(const char *text, const char *at)
{
    return strchr(";/|", *at) ||
           (*at == ',' && (strchr(text, '.') || !isdigit((unsigned char)at[1])));
}

/* Splits a text into two angles. Returns false if that is possible in no way, or in several. */
static bool parse_pair(char *text, enum coordinate first, double degrees[2])
{
    bool has_separator = false, is_found = false;
    for (const char *at = text; *at; at++)
        has_separator |= is_separator(text, at);
    const char *gaps = strchr(text, ',') == strrchr(text, ',') ? " \t," : " \t";
    for (char *at = text; *at; at++) {
        if (has_separator ? !is_separator(text, at) : !strchr(gaps, *at))
            continue;
        const char gap = *at;
        double pair[2];
        *at = '\0';
        pair[first] = degrees_from_text(text, first);
        pair[!first] = degrees_from_text(at + 1, !first);
        *at = gap;
        bool is_valid = true;
        for (int i = LATITUDE; i <= LONGITUDE; i++)
            is_valid &= pair[i] >= bounds[i][0] && pair[i] <= bounds[i][1];
        if (!is_valid)
            continue;
        if (is_found && (pair[0] != degrees[0] || pair[1] != degrees[1]))
            return false;
        is_found = true;
        memcpy(degrees, pair, sizeof pair);
    }
    return is_found;
}

void value_degree_pair(const struct node *node, enum coordinate first, double degrees[2],
                       struct error *error)
{
    const char *text = value_text(node, "", error);
    if (locator_length(text)) {
        parse_locator(text, degrees);
        return;
    }
    const bool is_wkt = strncasecmp(text, "POINT", strlen("POINT")) == 0;
    const char *start = text + (is_wkt ? strlen("POINT") : 0);
    start += strspn(start, " ([");
    const size_t length = strcspn(start, ")]");
    const bool is_whole = !start[length] || !start[length + 1];
    char angles[100];
    first = is_wkt ? LONGITUDE : first;
    if (is_whole && length < sizeof angles &&
        snprintf(angles, sizeof angles, "%.*s", (int)length, start) > 0 &&
        (parse_pair(angles, first, degrees) ||
         (strpbrk(angles, "NS") && parse_pair(angles, !first, degrees)))) {
        degrees[LONGITUDE] = within_half_turn(degrees[LONGITUDE]);
        return;
    }
    degrees[LATITUDE] = degrees[LONGITUDE] = 0;
    error_at(error, node->origin,
             "coordinates must be %s, or a locator such as DH32gq, not '%.60s'",
             first == LATITUDE ? "a latitude and a longitude such as '-17.3, -113.5'"
                               : "a longitude and a latitude such as '-113.5, -17.3'",
             text);
}
