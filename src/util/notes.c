/*
 * Notes are kept after they are printed, because the page and the summary repeat them. Two counters
 * remember how far printing has come.
 */
#include "src/util/notes.h"

#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

void warning_group_add(struct warning_group *group, const char *format, ...)
{
    if (group->count++ > 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(group->first, sizeof group->first, format, arguments);
    va_end(arguments);
}

void note_warning_group(struct notes *notes, const struct warning_group *group, const char *prefix,
                        const char *format, ...)
{
    if (group->count == 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vprintf(format, arguments);
    va_end(arguments);
    note_warning(notes, "%s%s%zu %s, first %s", prefix ? prefix : "", prefix ? ": " : "",
                 group->count, text, group->first);
    free(text);
}

void notes_print(struct notes *notes, FILE *facts, FILE *warnings)
{
    for (; facts && notes->facts_printed < notes->facts.count; notes->facts_printed++) {
        const struct fact *fact = &notes->facts.items[notes->facts_printed];
        fprintf(facts, "%-16s %s\n", fact->label, fact->text);
    }
    if (facts)
        fflush(facts);
    for (; warnings && notes->warnings_printed < notes->warnings.count; notes->warnings_printed++)
        fprintf(warnings, "warning: %s\n", notes->warnings.items[notes->warnings_printed]);
}

void notes_free(struct notes *notes)
{
    for (size_t i = 0; i < notes->facts.count; i++)
        free(notes->facts.items[i].text);
    free(notes->facts.items);
    text_list_free(&notes->warnings);
}

struct short_text format_amount(double value, const char *unit)
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P", "E"};
    size_t prefix = 0;
    for (; fabs(value) >= 999.5 && prefix + 1 < COUNT_OF(prefixes); prefix++)
        value /= 1000;
    struct short_text result;
    snprintf(result.text, sizeof result.text, "%.3g %s%s", value, prefixes[prefix], unit);
    return result;
}

struct short_text format_duration(double seconds)
{
    const char *unit = seconds < 120 ? "s" : seconds < 7200 ? "min" : "h";
    double value = seconds < 120 ? seconds : seconds < 7200 ? seconds / 60 : seconds / 3600;
    struct short_text result;
    snprintf(result.text, sizeof result.text, "%.*f %s", value < 10, value, unit);
    return result;
}
