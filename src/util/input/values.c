/*
 * Numbers are converted to the base unit of their family through one table of units. Every error
 * names the key, says what was expected and quotes what was found.
 */
#include "src/util/input/values.h"

#include "base/numbers.h"
#include "src/util/input/numerals.h"

#include <assert.h>
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct unit {
    const char *name;
    double factor;
    enum unit_family family;
    bool is_watts; /* the product is in milliwatts, to be turned into dBm */
};

/* This is the US survey foot in metres. */
#define US_FT (1200.0 / 3937)

static const struct unit units[] = {
    {"m", 1, UNIT_LENGTH, false},         {"km", 1e3, UNIT_LENGTH, false},
    {"cm", 1e-2, UNIT_LENGTH, false},     {"mm", 1e-3, UNIT_LENGTH, false},
    {"ft", 0.3048, UNIT_LENGTH, false},   {"mi", 1609.344, UNIT_LENGTH, false},
    {"feet", 0.3048, UNIT_LENGTH, false}, {"foot", 0.3048, UNIT_LENGTH, false},
    {"'", 0.3048, UNIT_LENGTH, false},    {"meter", 1, UNIT_LENGTH, false},
    {"meters", 1, UNIT_LENGTH, false},    {"metre", 1, UNIT_LENGTH, false},
    {"metres", 1, UNIT_LENGTH, false},    {"min", 60, UNIT_TIME, false},
    {"h", 3600, UNIT_TIME, false},        {"degrees", 1, UNIT_ANGLE, false},
    {"Hz", 1, UNIT_FREQUENCY, false},     {"kHz", 1e3, UNIT_FREQUENCY, false},
    {"MHz", 1e6, UNIT_FREQUENCY, false},  {"GHz", 1e9, UNIT_FREQUENCY, false},
    {"dBm", 1, UNIT_POWER, false},        {"mW", 1, UNIT_POWER, true},
    {"W", 1e3, UNIT_POWER, true},         {"kW", 1e6, UNIT_POWER, true},
    {"dB", 1, UNIT_DECIBELS, false},      {"s", 1, UNIT_TIME, false},
    {"ms", 1e-3, UNIT_TIME, false},       {"us", 1e-6, UNIT_TIME, false},
    {"B", 1, UNIT_BYTES, false},          {"kB", 1e3, UNIT_BYTES, false},
    {"MB", 1e6, UNIT_BYTES, false},       {"GB", 1e9, UNIT_BYTES, false},
    {"KiB", 0x1p10, UNIT_BYTES, false},   {"MiB", 0x1p20, UNIT_BYTES, false},
    {"GiB", 0x1p30, UNIT_BYTES, false},   {"dBi", 1, UNIT_GAIN, false},
    {"dB", 1, UNIT_GAIN, false},          {"deg", 1, UNIT_ANGLE, false},
    {"°", 1, UNIT_ANGLE, false},          {"dB/m", 1, UNIT_ATTENUATION, false},
    {"watt", 1e3, UNIT_POWER, true},      {"watts", 1e3, UNIT_POWER, true},
    {"kilowatts", 1e6, UNIT_POWER, true}, {"milliwatts", 1, UNIT_POWER, true},
    {"dBmW", 1, UNIT_POWER, false},       {"°T", 1, UNIT_ANGLE, false},
    {"ftUS", US_FT, UNIT_LENGTH, false},  {"USft", US_FT, UNIT_LENGTH, false},
    {"US ft", US_FT, UNIT_LENGTH, false}, {"US feet", US_FT, UNIT_LENGTH, false},
};

static const struct {
    const char *expected, *bare_unit;
} families[] = {
    [UNIT_NONE] = {"a number", ""},
    [UNIT_WHOLE] = {"a whole number", ""},
    [UNIT_LENGTH] = {"a length in m, km, cm, mm, ft or mi", " m"},
    [UNIT_FREQUENCY] = {"a frequency in Hz, kHz, MHz or GHz", " Hz"},
    [UNIT_POWER] = {"a power in dBm, dBW, mW, W or kW", " dBm"},
    [UNIT_DECIBELS] = {"a number of dB", " dB"},
    [UNIT_GAIN] = {"a gain in dBi or dBd", " dBi"},
    [UNIT_ANGLE] = {"an angle in degrees", " degrees"},
    [UNIT_ATTENUATION] = {"a loss in dB/m", " dB/m"},
    [UNIT_TIME] = {"a time in h, min, s, ms or us", " s"},
    [UNIT_BYTES] = {"a size in B, kB, MB, GB, KiB, MiB or GiB", " B"},
};

static const char *name_of(const struct node *node)
{
    return node->key ? node->key : "this item";
}

double number_from_text(const char *text, enum unit_family family)
{
    char *rest;
    const bool has_long_minus = strncmp(text, "−", strlen("−")) == 0;
    text += has_long_minus ? strlen("−") : 0;
    const double number = strtod(text, &rest) * (has_long_minus ? -1 : 1);
    if (rest == text || (family == UNIT_WHOLE && number != floor(number)))
        return NAN;
    rest += strncmp(rest, "\xc2\xa0", 2) == 0 ? 2 : 0;
    rest += strspn(rest, " ");
    if (!*rest)
        return number;
    if (family == UNIT_GAIN && !strcasecmp(rest, "dBd"))
        return number + DIPOLE_DBI;
    if (family == UNIT_POWER && !strcasecmp(rest, "dBW"))
        return number + 30;
    if (family == UNIT_POWER && !strcasecmp(rest, "dBk"))
        return number + 60;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const struct unit *unit = &units[i];
        /* Letter case is free, except where it tells a milliwatt from a megawatt. */
        if (unit->family == family && !strcasecmp(rest, unit->name) && strcmp(rest, "MW") != 0)
            return unit->is_watts ? 10 * log10(number * unit->factor) : number * unit->factor;
    }
    return NAN;
}

static double read_number(const struct node *node, const char *name, struct quantity quantity,
                          double fallback, struct error *error)
{
    const char *expected = families[quantity.family].expected;
    const char *unit = families[quantity.family].bare_unit;
    double number = node->text ? number_from_text(node->text, quantity.family) : NAN;
    char normalized[64];
    const bool may_be_localized =
        node->text && isnan(number) &&
        snprintf(normalized, sizeof normalized, "%s", node->text) < (int)sizeof normalized;
    const bool is_ambiguous =
        may_be_localized && !numerals_normalize(normalized, (struct decimal_signs){0}, false);
    if (may_be_localized && !is_ambiguous)
        number = number_from_text(normalized, quantity.family);
    if (!node->text)
        error_at(error, node->origin, "%s must be %s, not a list or a map", name, expected);
    else if (is_ambiguous)
        error_at(error, node->origin,
                 "%s is '%.60s', which could have decimals or thousands; use a decimal point, and "
                 "nothing between thousands",
                 name, node->text);
    else if (!isfinite(number))
        error_at(error, node->origin, "%s must be %s, not '%.60s'", name, expected, node->text);
    else if (number < quantity.min || number > quantity.max)
        error_at(error, node->origin, "%s is %.10g%s, but must be from %.10g to %.10g%s", name,
                 number, unit, quantity.min, quantity.max, unit);
    else
        return number;
    return fallback;
}

double value_number(const struct node *node, struct quantity quantity, double fallback,
                    struct error *error)
{
    return node ? read_number(node, name_of(node), quantity, fallback, error) : fallback;
}

int value_numbers(const struct node *node, struct quantity quantity, int min_count, int max_count,
                  double *numbers, struct error *error)
{
    assert(min_count >= 0 && min_count <= max_count);
    if (!node)
        return 0;
    size_t count = node->children.count;
    if (node->kind != NODE_LIST || count < (size_t)min_count || count > (size_t)max_count) {
        if (min_count == max_count)
            error_at(error, node->origin, "%s must be a list of %d numbers", name_of(node),
                     max_count);
        else
            error_at(error, node->origin, "%s must be a list of %d to %d numbers", name_of(node),
                     min_count, max_count);
        return 0;
    }
    for (size_t i = 0; i < count; i++)
        numbers[i] = read_number(&node->children.items[i], name_of(node), quantity, 0, error);
    return (int)count;
}

const char *value_unit(const struct node *node)
{
    const char *text = node && node->text ? node->text : "", *unit = text + strlen(text);
    while (unit > text && !isdigit((unsigned char)unit[-1]))
        unit--;
    return unit + strspn(unit, "., ");
}

const char *value_text(const struct node *node, const char *fallback, struct error *error)
{
    if (node && (!node->text || !*node->text))
        error_at(error, node->origin, "%s must be text", name_of(node));
    return node && node->text ? node->text : fallback;
}

bool value_is(const struct node *node, const char *word)
{
    return node && node->text && strcasecmp(node->text, word) == 0;
}

bool value_is_off(const struct node *node)
{
    return value_is(node, "off") || value_is(node, "false") || value_is(node, "no");
}

bool value_is_on(const struct node *node)
{
    return value_is(node, "on") || value_is(node, "true") || value_is(node, "yes");
}

bool value_switch(const struct node *node, struct error *error)
{
    return value_is_on(node) ||
           (!value_is_off(node) && value_choice(node, WORDS("off", "on"), error));
}

bool value_is_word(const struct node *node)
{
    return node && node->text && isalpha((unsigned char)node->text[0]);
}

int value_choice(const struct node *node, const char *const *words, struct error *error)
{
    if (!node)
        return 0;
    char choices[400] = "";
    for (int i = 0; words[i]; i++) {
        if (value_is(node, words[i]))
            return i;
        size_t used = strlen(choices);
        const char *joint = i == 0 ? "" : words[i + 1] ? ", " : " or ";
        snprintf(choices + used, sizeof choices - used, "%s%s", joint, words[i]);
    }
    error_at(error, node->origin, "%s must be %s, not '%.60s'", name_of(node), choices,
             node->text ? node->text : "a list or a map");
    return 0;
}

size_t value_count(const struct node *node, struct error *error)
{
    if (node && node->kind != NODE_LIST)
        error_at(error, node->origin, "%s must be a list", name_of(node));
    return node && node->kind == NODE_LIST ? node->children.count : 0;
}

/*
 * Returns the Levenshtein distance between the first 40 letters of each word. `b` is in lower case,
 * and the case of `a` is ignored.
 */
static int edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 40 };
    const int length_a = (int)strnlen(a, LONGEST), length_b = (int)strnlen(b, LONGEST);
    int row[LONGEST + 1];
    for (int j = 0; j <= LONGEST; j++)
        row[j] = j;
    for (int i = 0; i < length_a; i++) {
        int diagonal = row[0]++;
        for (int j = 0; j < length_b; j++) {
            int replace = diagonal + (tolower((unsigned char)a[i]) != b[j]);
            diagonal = row[j + 1];
            row[j + 1] = min_int(replace, min_int(row[j], row[j + 1]) + 1);
        }
    }
    return row[length_b];
}

const char *nearest_word(const char *word, const char *const *words)
{
    assert(words[0]);
    const char *nearest = words[0];
    int min_distance = INT_MAX;
    for (; *words; words++) {
        /* A word spelled out, as "latitude" for "lat", is near however long it is. */
        bool spelled_out = strlen(*words) > 2 && !strncasecmp(word, *words, strlen(*words));
        int distance = spelled_out ? 1 : edit_distance(word, *words);
        if (distance < min_distance) {
            min_distance = distance;
            nearest = *words;
        }
    }
    return nearest;
}

bool value_check_keys(const struct node *map, const char *const *keys, struct error *error)
{
    if (!map)
        return false;
    if (map->kind != NODE_MAP)
        return fail_at(error, map->origin, "%s must be a map with keys such as '%s'", name_of(map),
                       keys[0]);
    for (size_t i = 0; i < map->children.count; i++) {
        const struct node *child = &map->children.items[i];
        const char *const *key = keys;
        while (*key && strcmp(*key, child->key) != 0)
            key++;
        if (!*key && isdigit((unsigned char)*child->key) && i > 0)
            return fail_at(error, child->origin,
                           "unknown key '%.60s'; between braces a comma ends a value, so write "
                           "decimals with a point",
                           child->key);
        if (!*key)
            return fail_at(error, child->origin, "unknown key '%.60s'; did you mean '%s'?",
                           child->key, nearest_word(child->key, keys));
        if (node_get(map, child->key) != child)
            return fail_at(error, child->origin, "the key '%s' is given twice", child->key);
    }
    return !map->left_out || value_check_keys(map->left_out, keys, error);
}

const struct node *value_require(const struct node *map, const char *key, struct error *error)
{
    const struct node *child = node_get(map, key);
    if (map && !child)
        error_at(error, map->origin, "the key '%s' is missing", key);
    return child;
}
