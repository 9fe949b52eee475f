/*
 * Prints the profile for the terminal: seconds and counters by phase, then the figures and the
 * advice. With many threads, each row is the mean of one rank or more.
 */
#include "src/runtime/profile/profile_report.h"

#include <math.h>
#include <string.h>

enum { MAX_ROWS = 16 };

static void print_heading(FILE *out, const char *first, const char *second)
{
    fprintf(out, "\n%-28s%9s", first, second);
    for (int phase = 0; phase < PHASES; phase++)
        fprintf(out, "%10.*s",
                phase == PHASE_COMMUNICATION || phase == PHASE_SYNCHRONIZATION ? 4 : 9,
                phase_names[phase]);
    fputc('\n', out);
}

static void print_phases(FILE *out, const struct profile_report *report)
{
    print_heading(out, "Seconds", "wall");
    struct profile_report_row row;
    for (size_t i = 0; profile_report_row(report, MAX_ROWS, i, &row); i++) {
        fprintf(out, "%-28s%9.3f", row.label, row.wall_s);
        for (int phase = 0; phase < PHASES; phase++)
            fprintf(out, "%10.3f", row.phase_s[phase]);
        fputc('\n', out);
    }
    if (isnan(report->shares[PHASE_COMPUTE]))
        return;
    fprintf(out, "%-37s", "share");
    for (int phase = 0; phase < PHASES; phase++)
        fprintf(out, "%9.1f%%", 100 * report->shares[phase]);
    fputc('\n', out);
}

static void print_counters(FILE *out, const struct profile_report *report)
{
    const struct counters *counters = &report->engine->profile->counters;
    for (int i = 0, shown = 0; i < counters->count; i++) {
        if (profile_report_missing(report, i))
            continue;
        if (shown++ == 0)
            print_heading(out, "Counters", "");
        fprintf(out, "%-37s", counters->names[i]);
        for (int phase = 0; phase < PHASES; phase++)
            fprintf(out, "%10.3g", profile_report_count(report, i, phase));
        fputc('\n', out);
    }
    fputc('\n', out);
    for (int i = 0; i < counters->count; i++) {
        const char *reason = profile_report_missing(report, i);
        const char *next = i + 1 < counters->count ? profile_report_missing(report, i + 1) : NULL;
        const char *before = i > 0 ? profile_report_missing(report, i - 1) : NULL;
        if (!reason)
            continue;
        fprintf(out, before && !strcmp(before, reason) ? ", %s" : "Not counted      %s",
                counters->names[i]);
        if (!next || strcmp(next, reason) != 0)
            fprintf(out, ": %s\n", reason);
    }
}

void profile_report_print(FILE *out, const struct profile_report *report)
{
    print_phases(out, report);
    print_counters(out, report);
    if (!isnan(report->rank_imbalance))
        fprintf(out, "Imbalance        %.2f among ranks, %.2f among a rank's threads\n",
                report->rank_imbalance, report->thread_imbalance);
    if (!isnan(report->rollback_efficiency))
        fprintf(out, "Efficiency       %.1f%% of the %s were kept\n",
                100 * report->rollback_efficiency,
                report->engine->runs_events ? "events" : "updates");
    if (!isnan(report->mean_lag_steps))
        fprintf(out, "GVT lag          %.1f steps in the mean, %.0f at most\n",
                report->mean_lag_steps, report->max_lag_steps);
    if (!isnan(report->bandwidth_bytes_per_s))
        fprintf(out,
                "Memory           %s measured, enough for %.3g unblocked updates a second; the run "
                "made %.3g\n",
                format_amount(report->bandwidth_bytes_per_s, "B/s").text,
                report->bandwidth_limit_updates_per_s, report->updates_per_s);
    for (size_t i = 0; i < report->advice.count; i++)
        fprintf(out, "%-16s %s\n", i ? "" : "Advice", report->advice.items[i]);
}
