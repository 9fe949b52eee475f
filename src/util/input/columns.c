/*
 * A heading is reduced to its words and matched in up to three ways: whole, without units and
 * filler words, and without whatever is in brackets.
 */
#include "src/util/input/columns.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_HEADING_BYTES = 80 };

static const char units[] = "m km cm ft feet foot meters metres meter metre mi hz khz mhz ghz dbm "
                            "dbw mw w kw db dbi dbd n s e";

/* These words do not change what a column means, and are ignored. */
static const char fillers[] = "in deg degree degrees decimal dd dms wgs wgs84 84";

/*
 * Returns the position of a word in a space-separated list, counting from 1, or 0 if it is absent.
 */
static int position_in(const char *list, const char *word, size_t length)
{
    for (int place = 1; list && *list; place++) {
        const size_t item = strcspn(list, " ");
        if (item == length && strncasecmp(list, word, length) == 0)
            return place;
        list += item + (list[item] == ' ');
    }
    return 0;
}

/*
 * Joins the words of the first `length` bytes with underscores. If `unit` is not NULL, units are
 * moved there, and filler words are dropped.
 */
static void join_words(const char *text, size_t length, char *words, char *unit, size_t unit_room)
{
    size_t used = 0;
    for (size_t at = 0, word = 0; at < length; at += word + !word) {
        for (word = 0; at + word < length && (isalnum((unsigned char)text[at + word]) ||
                                              (!used && text[at + word] & 0x80));)
            word++;
        if (word == 0 || (unit && used && position_in(fillers, text + at, word)))
            continue;
        if (unit && used && position_in(units, text + at, word))
            snprintf(unit + strlen(unit), unit_room - strlen(unit), "%s%.*s", *unit ? "/" : "",
                     (int)word, text + at);
        else
            used += (size_t)sprintf(words + used, "%s%.*s", used ? "_" : "", (int)word, text + at);
    }
    words[used] = '\0';
}

static bool match(struct heading *heading, const char *words, const struct column_kind *kinds)
{
    for (const struct column_kind *kind = kinds; kind->key; kind++) {
        const int place = position_in(kind->aliases, words, strlen(words));
        if (place || strcasecmp(words, kind->key) == 0) {
            heading->kind = kind;
            heading->distance = place + (strcasecmp(heading->text, kind->key) != 0);
            return true;
        }
    }
    return false;
}

struct heading heading_read(const char *text, const struct column_kind *kinds)
{
    struct heading heading = {.text = text};
    const size_t length = strnlen(text, MAX_HEADING_BYTES + 1), bracket = strcspn(text, "([");
    char words[2 * MAX_HEADING_BYTES + 2];
    if (length > MAX_HEADING_BYTES)
        return heading;
    join_words(text, length, words, NULL, 0);
    if (match(&heading, words, kinds))
        return heading;
    join_words(text, length, words, heading.unit, sizeof heading.unit);
    if (match(&heading, words, kinds) || bracket == length)
        return heading;

    /* The brackets hold no unit that we know. It is kept, so that the first value reports it. */
    join_words(text, bracket, words, NULL, 0);
    snprintf(heading.unit, sizeof heading.unit, "%.*s", (int)strcspn(text + bracket + 1, ")]"),
             text + bracket + 1);
    match(&heading, words, kinds);
    return heading;
}

static bool is_overridden(const struct heading *heading, const struct heading *other)
{
    return other->kind && other->distance == 0 && heading->distance > 0 &&
           (other->kind == heading->kind ||
            position_in(heading->kind->overridden_by, other->kind->key, strlen(other->kind->key)));
}

void headings_resolve(struct heading *headings, size_t count, struct origin origin,
                      struct error *error)
{
    const struct heading *end = headings + count;
    for (struct heading *a = headings; a < end; a++)
        for (const struct heading *b = headings; a->kind && b < end; b++)
            if (is_overridden(a, b))
                a->kind = NULL;
    for (struct heading *a = headings; a < end && !error->kind; a++) {
        for (struct heading *b = a + 1; a->kind && b < end; b++) {
            if (b->kind != a->kind)
                continue;
            if (a->distance == 0)
                error_at(error, origin, "two columns are named '%s'", a->kind->key);
            else if (a->kind->cells != CELL_TEXT)
                error_at(error, origin,
                         "both '%s' and '%s' could be the column %s; give one of them that name",
                         a->text, b->text, a->kind->key);
            (b->distance < a->distance ? a : b)->kind = NULL;
        }
    }
}
