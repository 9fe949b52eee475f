/*
 * A comma or point is ambiguous only if it could separate thousands, as in "1,500". Such a cell is
 * decided by what the unambiguous numbers of the same file show.
 */
#include "src/util/input/numerals.h"

#include "base/numbers.h"

#include <ctype.h>
#include <string.h>

static const char digits[] = "0123456789";

/* Tells whether the comma or point at `sign` could be a thousands separator. */
static bool may_group(const char *cell, const char *sign)
{
    const char *start = sign;
    while (start > cell && sign - start < 4 && isdigit((unsigned char)start[-1]))
        start--;
    const bool is_first = start == cell || start[-1] != *sign;
    return strspn(sign + 1, digits) == 3 && start < sign && sign - start <= 3 &&
           !(is_first && *start == '0') && tolower((unsigned char)sign[4]) != 'e';
}

/* Returns the cell's decimal separator, 0 if it has none, or '?' if it is ambiguous. */
static char decimal_sign(const char *cell)
{
    const char *comma = strrchr(cell, ','), *point = strrchr(cell, '.');
    const char *last = !comma || (point && point > comma) ? point : comma;
    if (!last)
        return 0;
    if ((comma && point) || !may_group(cell, last))
        return *last;
    return strchr(cell, *last) == last ? '?' : *last == ',' ? '.' : ',';
}

void numerals_observe(struct decimal_signs *signs, const char *cell)
{
    const char sign = decimal_sign(cell);
    signs->comma |= sign == ',';
    signs->point |= sign == '.';
}

/* Returns the length of a space or apostrophe that separates thousands at `at`, or 0. */
static size_t gap_length(const char *at)
{
    static const char *const gaps[] = {
        " ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x89", "\xe2\x80\x99"};
    for (size_t i = 0; !isdigit((unsigned char)*at) && i < COUNT_OF(gaps); i++) {
        const size_t length = strlen(gaps[i]);
        if (strncmp(at, gaps[i], length) == 0 && strspn(at + length, digits) == 3)
            return length;
    }
    return 0;
}

bool numerals_normalize(char *cell, struct decimal_signs signs, bool are_small)
{
    char sign = decimal_sign(cell);
    if (sign == '?') {
        const bool has_comma = strchr(cell, ',') != NULL;
        if (are_small || (has_comma ? !signs.point && (signs.comma || signs.defaults_to_comma)
                                    : signs.point || !signs.comma))
            sign = has_comma ? ',' : '.';
        else if (has_comma && signs.point && !signs.comma)
            sign = '.';
        else
            return false;
    }
    char *end = cell;
    for (const char *c = cell; *c; c++) {
        const bool may_skip = !are_small && end > cell && isdigit((unsigned char)end[-1]);
        if (*c == sign)
            *end++ = '.';
        else if (may_skip && gap_length(c))
            c += gap_length(c) - 1;
        else if (!may_skip || (*c != ',' && *c != '.') || strspn(c + 1, digits) != 3)
            *end++ = *c;
    }
    *end = '\0';
    return true;
}
