/*
 * All variables are read before any is written, since two options may share one. Simulations with
 * options take turns, which also guards the list of values that have been handed over.
 */
#include "src/runtime/library/option_values.h"

#include "src/util/memory.h"

struct option_value {
    double number;
    const char *text;
};

struct option_slot {
    struct option_value found, usual, own; /* the host's, the default, and the simulation's */
};

struct handed_value {
    const void *variable;
    struct option_value usual, handed;
};

/* These last as long as the process, as the variables that point into the texts may do. */
static LIST(struct handed_value) handed_values;
static text_list handed_texts;

static const void *variable_of(const struct ebb_option *option)
{
    return option->number ? (const void *)option->number : (const void *)option->text;
}

static struct option_value read_variable(const struct ebb_option *option)
{
    return option->number ? (struct option_value){.number = *option->number}
                          : (struct option_value){.text = *option->text};
}

static void write_variable(const struct ebb_option *option, struct option_value value)
{
    if (option->number)
        *option->number = value.number;
    else
        *option->text = value.text;
}

static bool are_equal(struct option_value a, struct option_value b)
{
    return a.number == b.number && a.text == b.text;
}

static struct handed_value *find_handed(const struct ebb_option *option)
{
    FOR_EACH (struct handed_value, entry, &handed_values)
        if (entry->variable == variable_of(option))
            return entry;
    return NULL;
}

static void read_defaults(struct option_values *values)
{
    values->count = 0;
    while (values->options && values->options[values->count].name)
        values->count++;
    values->slots = allocate(values->count, sizeof *values->slots);
    for (size_t i = 0; i < values->count; i++) {
        const struct option_value now = read_variable(&values->options[i]);
        const struct handed_value *earlier = find_handed(&values->options[i]);
        values->slots[i].own = values->slots[i].usual =
            earlier && are_equal(earlier->handed, now) ? earlier->usual : now;
    }
}

void option_values_enter(struct option_values *values)
{
    if (!values->slots)
        read_defaults(values);
    for (size_t i = 0; i < values->count; i++)
        values->slots[i].found = read_variable(&values->options[i]);
    for (size_t i = 0; i < values->count; i++)
        write_variable(&values->options[i], values->slots[i].own);
}

void option_values_leave(struct option_values *values)
{
    for (size_t i = 0; i < values->count; i++)
        values->slots[i].own = read_variable(&values->options[i]);
    for (size_t i = 0; i < values->count; i++)
        write_variable(&values->options[i], values->slots[i].found);
}

void option_values_hand_over(const struct option_values *values)
{
    for (size_t i = 0; i < values->count; i++) {
        const struct ebb_option *option = &values->options[i];
        const struct option_slot *slot = &values->slots[i];
        struct handed_value entry = {variable_of(option), slot->usual, slot->own};
        if (slot->own.text && slot->own.text != slot->usual.text) {
            text_list_add(&handed_texts, "%s", slot->own.text);
            entry.handed.text = handed_texts.items[handed_texts.count - 1];
        }
        write_variable(option, entry.handed);
        struct handed_value *earlier = find_handed(option);
        if (earlier)
            *earlier = entry;
        else
            LIST_ADD(&handed_values, entry);
    }
}

void option_values_free(struct option_values *values)
{
    free(values->slots);
    *values = (struct option_values){.options = values->options};
}
