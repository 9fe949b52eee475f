/*
 * Each struct ebb_option becomes a flag, and values from the command line and from the file are
 * written straight into the model's variables. The file is read last, and skips the options that
 * the command line gave.
 */
#include "src/runtime/library/parameters.h"

#include "base/hash.h"
#include "src/util/input/document.h"
#include "src/util/input/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static void set_option(const struct ebb_option *option, const struct node *node,
                       struct error *error)
{
    const bool has_range = option->most > option->least;
    const struct quantity quantity = {option->is_whole ? UNIT_WHOLE : UNIT_NONE,
                                      has_range ? option->least : -INFINITY,
                                      has_range ? option->most : INFINITY};
    if (option->number)
        *option->number = value_number(node, quantity, *option->number, error);
    else
        *option->text = node->text ? node->text : value_text(node, "", error);
}

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    struct parameters *parameters = self;
    parameters->are_given[flag] = true;
    set_option(&parameters->options[flag], node, error);
}

struct flag_group parameters_flags(struct parameters *parameters, const struct ebb_option *options)
{
    *parameters = (struct parameters){.options = options};
    for (const struct ebb_option *option = options; option && option->name; option++) {
        const char *help = option->help ? option->help : "";
        LIST_ADD(&parameters->flags,
                 (struct flag){option->name,
                               option->number    ? "N"
                               : option->is_path ? "FILE"
                                                 : "TEXT",
                               option->number
                                   ? text_printf("%s; default: %g", help, *option->number)
                                   : text_printf("%s", help)});
    }
    parameters->are_given = allocate(parameters->flags.count, sizeof(bool));
    return (struct flag_group){parameters->flags.items, parameters->flags.count, apply,
                               .self = parameters};
}

void parameters_free(struct parameters *parameters)
{
    for (size_t i = 0; i < parameters->flags.count; i++)
        free((char *)parameters->flags.items[i].help);
    free(parameters->flags.items);
    free(parameters->are_given);
    node_free(&parameters->file);
    text_list_free(&parameters->paths);
}

static void check_keys(const struct parameters *parameters, const struct flag_group *shared,
                       unsigned in_file, struct error *error)
{
    LIST(const char *) keys = {0};
    for (size_t i = 0; i < parameters->flags.count; i++)
        LIST_ADD(&keys, parameters->flags.items[i].name);
    for (size_t i = 0; i < shared->count; i++)
        if (in_file >> i & 1)
            LIST_ADD(&keys, shared->flags[i].name);
    LIST_ADD(&keys, "format");
    LIST_ADD(&keys, NULL);
    value_check_keys(&parameters->file, keys.items, error);
    value_of_key(&parameters->file, "format", UNIT_WHOLE, 1, 1, 1, error);
    free(keys.items);
}

bool parameters_read_file(struct parameters *parameters, struct flag_group *shared,
                          unsigned in_file, struct error *error)
{
    if (!parameters->path || error->kind ||
        !document_load(parameters->path, &parameters->file, error))
        return !error->kind;
    check_keys(parameters, shared, in_file, error);
    for (size_t i = 0; i < parameters->flags.count && !error->kind; i++) {
        const struct ebb_option *option = &parameters->options[i];
        const struct node *node =
            parameters->are_given[i] ? NULL : node_get(&parameters->file, option->name);
        if (node && option->is_path)
            *option->text = input_files_add(&parameters->paths, parameters->path, node, error);
        else if (node)
            set_option(option, node, error);
    }
    for (size_t i = 0; i < shared->count && !error->kind; i++) {
        const struct node *node = node_get(&parameters->file, shared->flags[i].name);
        if (!node || !((in_file & ~shared->given) >> i & 1))
            continue;
        shared->given |= 1U << i;
        shared->apply(shared->self, (int)i, node, error);
    }
    return !error->kind;
}

static uint64_t hash_file(const char *path)
{
    uint64_t hash = 0;
    char block[4096];
    struct stat status; /* a pipe can be read only once */
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    for (size_t count; file && (count = fread(block, 1, sizeof block, file)) > 0;)
        hash = hash_bytes(hash, block, count);
    if (file)
        fclose(file);
    return hash;
}

uint64_t parameters_record(const struct parameters *parameters, input_records *records)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < parameters->flags.count; i++) {
        const struct ebb_option *option = &parameters->options[i];
        const uint64_t name = hash_text(0, option->name);
        const struct path label = path_printf("the parameter '%s'", option->name);
        if (option->number) {
            sum += HASH_NUMBERS(name, *option->number);
            records_set_number(records, label.text, *option->number);
        } else if (option->is_path && *option->text) {
            const uint64_t contents = hash_file(*option->text);
            sum += scramble(name ^ contents);
            record_show_file(records_set(records, label.text, contents), *option->text);
        } else {
            sum += hash_text(name, *option->text);
            if (*option->text)
                records_set_text(records, label.text, *option->text);
        }
    }
    return sum;
}
