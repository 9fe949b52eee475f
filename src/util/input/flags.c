/*
 * Accepts `--name value` and `--name=value`, with -o and -h as the only short forms. An unknown
 * option is answered with the nearest known one.
 */
#include "src/util/input/flags.h"

#include "src/util/input/values.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const struct origin command_line = {"command line", 0, 0};

static bool is_available(const struct flag_group *group, size_t flag)
{
    return flag >= 32 || !(group->left_out >> flag & 1);
}

static void report_unknown(const struct flag_group *groups, size_t count, const char *name,
                           struct error *error)
{
    LIST(const char *) names = {0};
    for (const struct flag_group *group = groups; group < groups + count; group++)
        for (size_t i = 0; i < group->count; i++)
            if (is_available(group, i))
                LIST_ADD(&names, group->flags[i].name);
    LIST_ADD(&names, NULL);
    error_at(error, command_line, "unknown option '%.60s'; did you mean --%s?", name,
             nearest_word(name + strspn(name, "-"), names.items));
    free(names.items);
}

static struct flag_group *find(struct flag_group *groups, size_t count, const char *name,
                               size_t *flag)
{
    for (struct flag_group *group = groups; strncmp(name, "--", 2) == 0 && group < groups + count;
         group++)
        for (*flag = 0; *flag < group->count; ++*flag)
            if (is_available(group, *flag) && strcmp(group->flags[*flag].name, name + 2) == 0)
                return group;
    return NULL;
}

int flags_parse(struct flag_group *groups, size_t count, const char *word, const char *next,
                struct error *error)
{
    assert(count > 0 && word);
    word = !strcmp(word, "-o") ? "--output" : !strcmp(word, "-h") ? "--help" : word;
    const char *equals = strchr(word, '=');
    char *name = text_printf("%.*s", (int)strcspn(word, "="), word);
    size_t flag = 0;
    struct flag_group *group = find(groups, count, name, &flag);
    const bool takes_value = group && group->flags[flag].value;
    const struct node node = {
        .origin = command_line, .key = name, .text = (char *)(equals ? equals + 1 : next)};
    if (!group) {
        report_unknown(groups, count, name, error);
    } else if (takes_value ? !node.text : equals != NULL) {
        error_at(error, command_line, "%s %s value", name, takes_value ? "needs a" : "takes no");
    } else {
        group->given |= flag < 32 ? 1U << flag : 0;
        group->apply(group->self, (int)flag, &node, error);
        if (group->records && (flag >= 32 || !(group->unrecorded >> flag & 1)))
            records_set_text(group->records, name, takes_value ? node.text : NULL);
    }
    free(name);
    return takes_value && !equals;
}

void flags_print(const struct flag_group *group)
{
    for (size_t i = 0; i < group->count; i++) {
        const struct flag *flag = &group->flags[i];
        char *usage = text_printf("%s--%s %s", strcmp(flag->name, "output") ? "" : "-o, ",
                                  flag->name, flag->value ? flag->value : "");
        if (is_available(group, i))
            printf("  %-26s %s\n", usage, flag->help);
        free(usage);
    }
}
