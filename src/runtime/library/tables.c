/*
 * The public functions with which a model reads CSV tables, built on src/util/input/table.h. A
 * table keeps its first error, so a model can read all cells and check once at the end.
 */
#include "src/runtime/library/tables.h"

#include "base/hash.h"
#include "include/ebbwave_files.h"
#include "src/util/input/table.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct ebb_table {
    char *path;
    LIST(struct column_kind) kinds;
    struct table table;
    struct error error;
};

/* ebb_table_open() has no context. This is set for the thread that configures a model. */
static _Thread_local input_records *recorded_in;

void tables_record_in(input_records *records)
{
    recorded_in = records;
}

static void record_table(const struct table *table)
{
    static const char name[] = "the model's tables";
    struct input_record *record = (struct input_record *)records_find(recorded_in, name);
    if (!record)
        record = records_set(recorded_in, name, 0);
    record_show_file(record, table->path);
    for (size_t column = 0; column < table->headings.count; column++)
        record->hash = hash_text(record->hash, table->headings.items[column].text);
    for (size_t row = 0; row < table->rows.count; row++)
        for (size_t column = 0; column < table->headings.count; column++)
            record->hash = hash_text(record->hash, table_cell(table, row, column));
}

/* What has been read when memory runs out is in no state to be freed, and so is lost. */
static bool load(struct ebb_table *table)
{
    jmp_buf out_of_memory;
    if (setjmp(out_of_memory)) {
        table->table = (struct table){0};
        return fail_input(&table->error, "%s: this table does not fit in memory", table->path);
    }
    memory_recover_at(&out_of_memory);
    const bool ok = table_load(&table->table, table->path, table->kinds.items, true, &table->error);
    memory_recover_at(NULL);
    return ok;
}

struct ebb_table *ebb_table_open(const char *path, const char *const *texts)
{
    struct ebb_table *table = allocate(1, sizeof *table);
    table->path = text_printf("%s", path);
    for (; texts && *texts; texts++)
        LIST_ADD(&table->kinds, (struct column_kind){.key = text_printf("%s", *texts)});
    LIST_ADD(&table->kinds, (struct column_kind){0});
    if (load(table) && recorded_in)
        record_table(&table->table);
    return table;
}

void ebb_table_close(struct ebb_table *table)
{
    if (!table)
        return;
    table_free(&table->table);
    for (size_t i = 0; i < table->kinds.count; i++)
        free((char *)table->kinds.items[i].key);
    free(table->kinds.items);
    free(table->path);
    free(table);
}

const char *ebb_table_error(const struct ebb_table *table)
{
    return table->error.kind ? table->error.message : NULL;
}

size_t ebb_table_rows(const struct ebb_table *table)
{
    return table->table.rows.count;
}

static struct origin origin_of(const struct ebb_table *table, size_t row)
{
    return (struct origin){table->path,
                           row < ebb_table_rows(table) ? table->table.rows.items[row].line : 0, 0};
}

void ebb_table_refuse(struct ebb_table *table, size_t row, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *cause = text_vprintf(format, arguments);
    va_end(arguments);
    error_at(&table->error, origin_of(table, row), "%s", cause);
    free(cause);
}

int ebb_table_column(struct ebb_table *table, const char *name, bool is_needed)
{
    for (size_t i = 0; i < table->table.headings.count; i++)
        if (strcasecmp(table->table.headings.items[i].text, name) == 0)
            return (int)i;
    if (is_needed)
        ebb_table_refuse(table, SIZE_MAX, "there is no column '%.60s'", name);
    return -1;
}

const char *ebb_table_text(const struct ebb_table *table, size_t row, int column)
{
    return row < ebb_table_rows(table) && column >= 0
               ? table_cell(&table->table, row, (size_t)column)
               : "";
}

double ebb_table_number(struct ebb_table *table, size_t row, int column, double least, double most,
                        double fallback)
{
    const char *cell = ebb_table_text(table, row, column);
    if (!*cell && !isnan(fallback))
        return fallback;
    const bool has_heading = column >= 0 && (size_t)column < table->table.headings.count;
    const struct node node = {.origin = origin_of(table, row),
                              .key = has_heading ? (char *)table->table.headings.items[column].text
                                                 : NULL,
                              .text = (char *)cell};
    return value_in_range(&node, UNIT_NONE, least, most, &table->error);
}
