/* The first word that names a length decides. Words are runs of letters, in any case. */
#include "src/scene/height_unit.h"

#include "base/numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const double foot_m = 0.3048, survey_foot_m = 1200.0 / 3937;

static const struct {
    const char *words;
    double metres;
} units[] = {
    {"m metre meter metro metri metern mètre metric masl mamsl msnm mnap gpm", 1},
    {"dm decimetre decimeter", 0.1},
    {"cm centimetre centimeter", 0.01},
    {"mm millimetre millimeter", 0.001},
    {"km kilometre kilometer", 1000},
    {"ft foot feet intlfoot intlfeet internationalfoot internationalfeet", 0.3048},
    {"ftus usft sft usfoot usfeet footus feetus ussurveyfoot ussurveyfeet", 1200.0 / 3937},
    {"inch inches", 0.0254},
    {"yd yard", 0.9144},
    {"fathom", 1.8288},
};

static const char no_unit[] = "unknown unspecified undefined none no n a na unit unitless value "
                              "elevation height altitude z";

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || (unsigned char)text[length] > 127)
        length++;
    return length;
}

/* Tells whether a word, or its singular, is among `words`, which spaces separate. */
static bool is_among(const char *word, size_t length, const char *words)
{
    const bool is_plural = length > 3 && tolower((unsigned char)word[length - 1]) == 's';
    while (*words) {
        const size_t size = strcspn(words, " ");
        if ((size == length || (is_plural && size == length - 1)) &&
            strncasecmp(word, words, size) == 0)
            return true;
        words += size + (words[size] == ' ');
    }
    return false;
}

double height_unit_m(const char *text)
{
    char *rest;
    const double number = strtod(text, &rest), factor = rest > text ? number : 1;
    double metres = 0;
    bool is_survey = false, says_something = false;
    for (const char *word = rest; *word;) {
        const size_t length = word_length(word);
        for (size_t i = 0; i < COUNT_OF(units) && length > 0 && metres == 0; i++) {
            const bool has_power = word[length] && strchr("/^*23", word[length]);
            if (is_among(word, length, units[i].words))
                metres = has_power ? NAN : units[i].metres;
        }
        is_survey |= is_among(word, length, "us survey");
        says_something |= length > 0 && !is_among(word, length, no_unit);
        word += length > 0 ? length : 1;
    }
    if (metres == 0)
        return says_something || factor != 1 || strchr(text, '%') ? NAN : 0;
    metres = factor * (metres == foot_m && is_survey ? survey_foot_m : metres);
    return metres > 0 && isfinite(metres) ? metres : NAN;
}

double height_zunits_m(const char *text)
{
    char *rest;
    const double metres = 1 / strtod(text, &rest);
    if (rest == text)
        return height_unit_m(text);
    return metres > 0 && isfinite(metres) ? metres : NAN;
}
