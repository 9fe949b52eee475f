#include "src/scene/table.h"

#include "src/scene/file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COLUMNS = 1000 };

/* Cells are cut out of the text in place. */
struct cursor {
    char *next;
    char separator;
    struct origin origin;
    struct error *error;
};

static bool is_blank(const struct cursor *cursor, char c)
{
    return (c == ' ' || c == '\t') && c != cursor->separator;
}

/* Moves the text between the quotes to where the opening one was. Returns its new end. */
static char *unquote(struct cursor *cursor)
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

static char *cut_cell(struct cursor *cursor, bool *ends_row)
{
    while (is_blank(cursor, *cursor->next))
        cursor->next++;
    char *cell = cursor->next;
    char *quoted_end = *cell == '"' ? unquote(cursor) : cell, *end = quoted_end;
    while (*cursor->next != cursor->separator && !strchr("\r\n", *cursor->next))
        *end++ = *cursor->next++;
    while (end > quoted_end && is_blank(cursor, end[-1]))
        end--;

    char stop = *cursor->next;
    if (stop)
        cursor->next += stop == '\r' && cursor->next[1] == '\n' ? 2 : 1;
    *ends_row = stop != cursor->separator;
    cursor->origin.line += *ends_row;
    *end = '\0';
    return cell;
}

/* Returns the count up to the last cell that is not empty. */
static size_t cut_row(struct cursor *cursor, char *cells[MAX_COLUMNS])
{
    const struct origin origin = cursor->origin;
    size_t count = 0, filled = 0;
    for (bool ends_row = false; !ends_row; count++) {
        if (count == MAX_COLUMNS) {
            error_at(cursor->error, origin, "more than %d columns", MAX_COLUMNS);
            return 0;
        }
        cells[count] = cut_cell(cursor, &ends_row);
        filled = *cells[count] ? count + 1 : filled;
    }
    return filled;
}

static size_t cut_header(struct cursor *cursor, char *names[MAX_COLUMNS])
{
    size_t count = 0;
    while (count == 0 && *cursor->next && !cursor->error->kind)
        count = cut_row(cursor, names);
    for (size_t i = 0; i < count; i++)
        for (char *c = names[i]; *c; c++)
            *c = (char)tolower((unsigned char)*c);
    return count;
}

bool table_read(const char *path, void (*take)(void *context, const struct node *row),
                void *context, struct error *error)
{
    char *text = file_read_text(path, error);
    if (!text)
        return false;
    const char *separator = strpbrk(text, ",;\t");
    struct cursor cursor = {text, *(separator ? separator : ","), {path, 1, 0}, error};
    char *names[MAX_COLUMNS], *cells[MAX_COLUMNS];
    size_t columns = cut_header(&cursor, names);

    struct node row = {.kind = NODE_MAP};
    while (*cursor.next && !error->kind) {
        row.origin = cursor.origin;
        row.children.count = 0;
        size_t count = cut_row(&cursor, cells);
        if (count > columns)
            error_at(error, row.origin, "this row has %zu cells, but the header has %zu", count,
                     columns);
        for (size_t i = 0; i < count && i < columns; i++)
            if (*cells[i])
                LIST_ADD(&row.children,
                         (struct node){.origin = row.origin, .key = names[i], .text = cells[i]});
        if (count > 0 && !error->kind)
            take(context, &row);
    }
    free(row.children.items);
    free(text);
    return !error->kind;
}
