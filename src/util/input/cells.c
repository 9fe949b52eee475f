/*
 * Each cell is unquoted and trimmed where it stands, and its end is overwritten with a NUL. A cell
 * never grows, so no copy is needed.
 */
#include "src/util/input/cells.h"

/* Returns the length in bytes of a space, tab or no-break space at `at`, or 0 if there is none. */
static int blank_at(const struct cell_cursor *cursor, const char *at)
{
    if (at[0] == '\xc2' && at[1] == '\xa0')
        return 2;
    return (*at == ' ' || *at == '\t') && *at != cursor->separator;
}

/* Moves the text between the quotes to where the opening one was. Returns its new end. */
static char *unquote(struct cell_cursor *cursor)
{
    const struct origin opened = cursor->origin;
    char *end = cursor->next++;
    for (; *cursor->next; *end++ = *cursor->next++) {
        if (*cursor->next == '"' && *++cursor->next != '"')
            return end;
        cursor->origin.line += *cursor->next == '\n';
    }
    error_at(cursor->error, opened, "a quotation mark is never closed");
    return end;
}

static char *split_cell(struct cell_cursor *cursor, bool *ends_row)
{
    while (blank_at(cursor, cursor->next))
        cursor->next += blank_at(cursor, cursor->next);
    char *cell = cursor->next;
    char *end = *cell == '"' ? unquote(cursor) : cell, *kept = end;
    while (*cursor->next && *cursor->next != cursor->separator && *cursor->next != '\n') {
        const int blank = blank_at(cursor, cursor->next);
        for (int i = 0; i < blank + !blank; i++)
            *end++ = *cursor->next++;
        kept = blank ? kept : end;
    }
    *ends_row = *cursor->next != cursor->separator;
    cursor->origin.line += *ends_row;
    cursor->next += *cursor->next != '\0';
    *kept = '\0';
    return cell;
}

size_t cells_split_row(struct cell_cursor *cursor, cell_list *cells, size_t max_cells)
{
    const struct origin origin = cursor->origin;
    const size_t first = cells->count;
    size_t filled = 0;
    for (bool ends_row = false; !ends_row;) {
        char *cell = split_cell(cursor, &ends_row);
        if (cells->count - first < max_cells) {
            LIST_ADD(cells, cell);
            filled = *cell ? cells->count - first : filled;
        } else if (*cell) {
            error_at(cursor->error, origin, "more than %zu columns", max_cells);
            break;
        }
    }
    cells->count = first + filled;
    return filled;
}
