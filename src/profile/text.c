/* The profile in the terminal. */
#include "src/profile/show.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = 16 };

static void print_heading(FILE *out, const char *first, const char *second)
{
    fprintf(out, "\n%-28s%9s", first, second);
    for (int phase = 0; phase < PHASES; phase++)
        fprintf(out, "%10.*s",
                phase == PHASE_COMMUNICATION || phase == PHASE_SYNCHRONIZATION ? 4 : 9,
                phase_names[phase]);
    fputc('\n', out);
}

static void print_phases(FILE *out, const struct findings *findings)
{
    print_heading(out, "Seconds", "wall");
    struct findings_row row;
    for (size_t i = 0; findings_row(findings, MOST_ROWS, i, &row); i++) {
        fprintf(out, "%-28s%9.3f", row.label, row.wall_s);
        for (int phase = 0; phase < PHASES; phase++)
            fprintf(out, "%10.3f", row.phase_s[phase]);
        fputc('\n', out);
    }
    if (isnan(findings->shares[PHASE_COMPUTE]))
        return;
    fprintf(out, "%-37s", "share");
    for (int phase = 0; phase < PHASES; phase++)
        fprintf(out, "%9.1f%%", 100 * findings->shares[phase]);
    fputc('\n', out);
}

static void print_counters(FILE *out, const struct findings *findings)
{
    const struct counters *counters = &findings->engine->profile->counters;
    for (int i = 0, shown = 0; i < counters->count; i++) {
        if (findings_missing(findings, i))
            continue;
        if (shown++ == 0)
            print_heading(out, "Counters", "");
        fprintf(out, "%-37s", counters->names[i]);
        for (int phase = 0; phase < PHASES; phase++)
            fprintf(out, "%10.3g", findings_count(findings, i, phase));
        fputc('\n', out);
    }
    fputc('\n', out);
    for (int i = 0; i < counters->count; i++) {
        const char *reason = findings_missing(findings, i);
        const char *next = i + 1 < counters->count ? findings_missing(findings, i + 1) : NULL;
        const char *before = i > 0 ? findings_missing(findings, i - 1) : NULL;
        if (!reason)
            continue;
        fprintf(out, before && !strcmp(before, reason) ? ", %s" : "Not counted      %s",
                counters->names[i]);
        if (!next || strcmp(next, reason) != 0)
            fprintf(out, ": %s\n", reason);
    }
}

void findings_print(FILE *out, const struct findings *findings)
{
    print_phases(out, findings);
    print_counters(out, findings);
    if (!isnan(findings->rank_imbalance))
        fprintf(out, "Imbalance        %.2f among ranks, %.2f among a rank's threads\n",
                findings->rank_imbalance, findings->thread_imbalance);
    if (!isnan(findings->rollback_efficiency))
        fprintf(out, "Efficiency       %.1f%% of the %s were kept\n",
                100 * findings->rollback_efficiency,
                findings->engine->runs_events ? "events" : "updates");
    if (!isnan(findings->mean_lag_steps))
        fprintf(out, "GVT lag          %.1f steps in the mean, %.0f at most\n",
                findings->mean_lag_steps, findings->most_lag_steps);
    if (!isnan(findings->bandwidth_bytes_per_s))
        fprintf(out,
                "Memory           %s measured, enough for %.3g plain updates a second; the run "
                "made %.3g\n",
                say_amount(findings->bandwidth_bytes_per_s, "B/s").text,
                findings->plain_updates_per_s, findings->updates_per_s);
    for (size_t i = 0; i < findings->advice.count; i++)
        fprintf(out, "%-16s %s\n", i ? "" : "Advice", findings->advice.items[i]);
}
