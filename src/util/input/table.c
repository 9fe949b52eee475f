/*
 * The header row and the separator are found together, by scoring the first lines against the known
 * columns. The text is then split in place. Numbers take two passes: one to learn the file's
 * decimal separator, and one to rewrite them.
 */
#include "src/util/input/table.h"

#include "src/util/input/file.h"
#include "src/util/input/numerals.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TITLE_LINES = 100, MAX_HEADER_BYTES = 1 << 20, MAX_CELLS = 100000000 };

enum { KNOWN_COLUMN_SCORE = 4, LOOSE_COLUMN_SCORE = 2 };

/* Scores a line as a header by its known columns. Having several cells adds a point. */
static int header_score(const char *line, size_t length, char separator,
                        const struct column_kind *kinds)
{
    struct error ignored = {0};
    char *copy =
        text_printf("%.*s", (int)(length < MAX_HEADER_BYTES ? length : MAX_HEADER_BYTES), line);
    struct cell_cursor cursor = {copy, separator, {"", 0, 0}, &ignored};
    cell_list cells = {0};
    const size_t count = cells_split_row(&cursor, &cells, MAX_COLUMNS);
    int score = count > 1;
    for (size_t i = 0; i < count; i++) {
        const struct heading heading = heading_read(cells.items[i], kinds);
        if (heading.kind)
            score += heading.distance < LOOSE_DISTANCE ? KNOWN_COLUMN_SCORE : LOOSE_COLUMN_SCORE;
    }
    free(cells.items);
    free(copy);
    return score;
}

/*
 * Finds the first line with two known columns, or else the best there is. Lines above it are
 * titles.
 */
static struct cell_cursor find_header(const struct table *table, const struct column_kind *kinds,
                                      struct error *error)
{
    struct cell_cursor best = {table->text, ',', {table->path, 1, 0}, error};
    int best_score = 0, line = 1, titles = 0;
    for (char *at = table->text;
         *at && titles < MAX_TITLE_LINES && best_score < 2 * KNOWN_COLUMN_SCORE; line++) {
        const size_t length = strcspn(at, "\n");
        const bool is_empty = strspn(at, ",;\t ") >= length;
        for (const char *separator = ",;\t|"; !is_empty && *separator; separator++) {
            const int score = header_score(at, length, *separator, kinds);
            if (score > best_score)
                best = (struct cell_cursor){at, *separator, {table->path, line, 0}, error};
            best_score = score > best_score ? score : best_score;
        }
        titles += !is_empty;
        at += length + (at[length] != '\0');
    }
    return best;
}

static bool repeats_header(const struct table *table, char *const *cells, size_t count)
{
    for (size_t i = 0; count == table->headings.count && i < count; i++)
        if (strcmp(cells[i], table->headings.items[i].text) != 0)
            return false;
    return count == table->headings.count;
}

static void split_rows(struct table *table, struct cell_cursor *cursor)
{
    while (*cursor->next && !cursor->error->kind) {
        const struct origin origin = cursor->origin;
        const size_t first = table->cells.count,
                     count = cells_split_row(cursor, &table->cells, MAX_COLUMNS);
        char *const *cells = count ? table->cells.items + first : NULL;
        if (count == 0 || (count == 1 && *cells[0] == '#') || repeats_header(table, cells, count))
            table->cells.count = first;
        else if (count > table->headings.count)
            error_at(cursor->error, origin, "this row has %zu cells, but the header has %zu%s",
                     count, table->headings.count,
                     cursor->separator == ','
                         ? "; a cell with a comma in it, even a decimal one, needs quotation marks"
                         : "");
        else if (table->rows.count == MAX_ROWS || table->cells.count > MAX_CELLS)
            error_at(cursor->error, origin, "a table may have %d rows and %d cells", MAX_ROWS,
                     MAX_CELLS);
        else
            LIST_ADD(&table->rows, (struct table_row){first, (int)count, origin.line});
    }
}

static enum cell_kind cells_of(const struct heading *heading, bool all_are_numbers)
{
    return heading->kind ? heading->kind->cells : all_are_numbers ? CELL_NUMBER : CELL_TEXT;
}

static void normalize_numbers(struct table *table, bool all_are_numbers, char separator,
                              struct error *error)
{
    struct decimal_signs signs = {.defaults_to_comma = separator == ';'};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t r = 0; r < table->rows.count && !error->kind; r++) {
            const struct table_row *row = &table->rows.items[r];
            for (int i = 0; i < row->count; i++) {
                const struct heading *heading = &table->headings.items[i];
                const enum cell_kind kind = cells_of(heading, all_are_numbers);
                char *cell = table->cells.items[row->first + (size_t)i];
                if (kind != CELL_TEXT && pass == 0)
                    numerals_observe(&signs, cell);
                else if (kind != CELL_TEXT &&
                         !numerals_normalize(cell, signs, kind == CELL_DEGREES))
                    error_at(error, ((struct origin){table->path, row->line, 0}),
                             "'%.40s' under '%.60s' could have decimals or thousands; write the "
                             "file's numbers with one decimal sign, and nothing between thousands",
                             cell, heading->text);
            }
        }
    }
}

bool table_load(struct table *table, const char *path, const struct column_kind *kinds,
                bool all_are_numbers, struct error *error)
{
    *table = (struct table){.path = path};
    char *text = file_read_text(path, error);
    return text && table_parse(table, path, text, kinds, all_are_numbers, error);
}

bool table_parse(struct table *table, const char *path, char *text, const struct column_kind *kinds,
                 bool all_are_numbers, struct error *error)
{
    *table = (struct table){.path = path};
    table->text = text;
    struct cell_cursor cursor = find_header(table, kinds, error);
    const struct origin origin = cursor.origin;
    for (size_t i = 0, count = cells_split_row(&cursor, &table->cells, MAX_COLUMNS); i < count; i++)
        LIST_ADD(&table->headings, heading_read(table->cells.items[i], kinds));
    if (table->headings.count > 0)
        headings_resolve(table->headings.items, table->headings.count, origin, error);
    split_rows(table, &cursor);
    normalize_numbers(table, all_are_numbers, cursor.separator, error);
    return !error->kind;
}

void table_free(struct table *table)
{
    free(table->text);
    free(table->headings.items);
    free(table->rows.items);
    free(table->cells.items);
}

const char *table_cell(const struct table *table, size_t row, size_t column)
{
    assert(row < table->rows.count);
    const struct table_row *cells = &table->rows.items[row];
    return column < (size_t)cells->count ? table->cells.items[cells->first + column] : "";
}

bool table_visit(struct table *table, const struct row_visitor *reader)
{
    cell_buffer *buffers = allocate(table->headings.count, sizeof *buffers);
    struct node row = {.kind = NODE_MAP};
    for (size_t r = 0; r < table->rows.count && !reader->error->kind; r++) {
        row.origin = (struct origin){table->path, table->rows.items[r].line, 0};
        row.children.count = 0;
        for (size_t i = 0; i < (size_t)table->rows.items[r].count; i++)
            heading_add_cell(&table->headings.items[i], table_cell(table, r, i), buffers[i], &row);
        reader->on_row(reader->context, &row);
    }
    headings_report(table->headings.items, table->headings.count, table->path, reader->notes);
    free(row.children.items);
    free(buffers);
    return !reader->error->kind;
}

bool table_read(const char *path, const struct column_kind *kinds,
                void (*on_row)(void *context, const struct node *row), void *context,
                struct error *error)
{
    struct table table;
    table_load(&table, path, kinds, false, error);
    table_visit(&table, &(struct row_visitor){kinds, on_row, context, NULL, error});
    table_free(&table);
    return !error->kind;
}
