/*
 * A heading is matched in up to four ways: by all its words, by those that are no units or filler
 * words, loosely by its letters, and by the words before any brackets.
 */
#include "src/util/input/columns.h"

#include "base/numbers.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_HEADING_BYTES = 80, MAX_NUMBER_BYTES = 100, MAX_NAMED_COLUMNS = 100 };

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

enum word_role { SYNONYM = 1, UNIT = 2 };

/* This is a search for the words of one kind of column in a heading's letters and digits. */
struct loose_search {
    const char *letters;
    const struct column_kind *kind;
    struct heading *heading;
    unsigned char tried[MAX_HEADING_BYTES + 1]; /* at each letter, a bit for each set of roles */
};

/* Returns how many letters a list's word takes from the start of `letters`, or 0 if it differs. */
static size_t word_length(const char *word, const char *letters)
{
    size_t length = 0;
    for (; *word && *word != ' '; word++)
        if (*word != '_' && *word != tolower((unsigned char)letters[length++]))
            return 0;
    return length;
}

/* Splits the letters from `at` on into words. `roles` are those that earlier words have taken. */
static bool split_words(struct loose_search *search, size_t at, int roles)
{
    const struct column_kind *kind = search->kind;
    const char *letters = search->letters + at;
    if (!*letters)
        return roles & SYNONYM;
    if (search->tried[at] >> roles & 1)
        return false;
    search->tried[at] |= 1 << roles;
    const struct {
        const char *words;
        int role;
    } lists[] = {
        {kind->synonyms, SYNONYM}, {kind->units, UNIT}, {kind->qualifiers, 0}, {fillers, 0}};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        const char *word = roles & lists[i].role ? NULL : lists[i].words;
        for (int place = 0; word && *word; place++, word += strcspn(word, " "), word += !!*word) {
            const size_t length = word_length(word, letters);
            const int role =
                lists[i].role | (length && position_in(kind->units, letters, length) ? UNIT : 0);
            if (!length || roles & role || !split_words(search, at + length, roles | role))
                continue;
            if (role & SYNONYM)
                search->heading->distance = LOOSE_DISTANCE + place;
            if (role & UNIT)
                snprintf(search->heading->unit, sizeof search->heading->unit, "%.*s", (int)length,
                         letters);
            return true;
        }
    }
    return false;
}

static bool match_loosely(struct heading *heading, const struct column_kind *kinds)
{
    char letters[MAX_HEADING_BYTES + 1] = "", *end = letters;
    for (const char *c = heading->text; *c; c++) {
        if (strncmp(c, "°", 2) == 0)
            c++;
        else if (isalnum((unsigned char)*c) || *c == '%' || *c & 0x80)
            *end++ = *c;
    }
    *heading->unit = '\0';
    for (const struct column_kind *kind = kinds; kind->key && !heading->kind; kind++)
        if (kind->synonyms &&
            split_words(&(struct loose_search){letters, kind, .heading = heading}, 0, 0))
            heading->kind = kind;
    return heading->kind != NULL;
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
    if (match(&heading, words, kinds) || match_loosely(&heading, kinds) || bracket == length)
        return heading;

    /* The brackets hold no unit that we know. It is kept, so that the first value reports it. */
    join_words(text, bracket, words, NULL, 0);
    snprintf(heading.unit, sizeof heading.unit, "%.*s", (int)strcspn(text + bracket + 1, ")]"),
             text + bracket + 1);
    match(&heading, words, kinds);
    return heading;
}

/* Returns 0 for the exact key, 1 for an alias, and 2 for a loose match. */
static int looseness(const struct heading *heading)
{
    return (heading->distance > 0) + (heading->distance >= LOOSE_DISTANCE);
}

static bool is_overridden(const struct heading *heading, const struct heading *other)
{
    if (other->kind == heading->kind && heading->distance >= LOOSE_DISTANCE)
        return other->distance < heading->distance;
    return other->kind && looseness(other) < looseness(heading) &&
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

void heading_add_cell(struct heading *heading, const char *cell, cell_buffer buffer,
                      struct node *row)
{
    const size_t length = strlen(cell);
    heading->has_values |= length > 0;
    if (!heading->kind || length == 0)
        return;
    const char *unit = *heading->unit ? heading->unit : heading->kind->unit;
    const bool is_bare = heading->kind->cells != CELL_TEXT && length <= MAX_NUMBER_BYTES &&
                         !isalpha((unsigned char)cell[length - 1]);
    heading->has_bare_numbers |= is_bare && !unit;
    if (is_bare && unit)
        snprintf(buffer, sizeof(cell_buffer), "%s %s", cell, unit);
    LIST_ADD(&row->children, (struct node){.origin = row->origin,
                                           .key = (char *)heading->kind->key,
                                           .text = is_bare && unit ? buffer : (char *)cell});
}

void headings_report(const struct heading *headings, size_t count, const char *path,
                     struct notes *notes)
{
    char names[MAX_NAMED_COLUMNS * (MAX_HEADING_BYTES + 4) + 1];
    size_t unused = 0, length = 0;
    for (size_t i = 0; notes && i < count; i++) {
        const struct heading *heading = &headings[i];
        const struct column_kind *kind = heading->kind;
        if (kind && kind->assumed_unit && heading->has_bare_numbers &&
            strcmp(heading->text, kind->key) != 0)
            note_warning(notes,
                         "%s: the column '%s' names no unit, so it is read in %s; put the unit in "
                         "its heading",
                         path, heading->text, kind->assumed_unit);
        if (kind || !heading->has_values || unused++ >= MAX_NAMED_COLUMNS)
            continue;
        const char *joint = length ? ", " : "";
        if (*heading->text && strlen(heading->text) <= MAX_HEADING_BYTES)
            length += (size_t)sprintf(names + length, "%s'%s'", joint, heading->text);
        else
            length += (size_t)sprintf(names + length, "%snumber %zu", joint, i + 1);
    }
    if (unused > 0)
        note_warning(notes, "%s: %zu column(s) are not used: %s%s", path, unused, names,
                     unused > MAX_NAMED_COLUMNS ? " and others" : "");
}
