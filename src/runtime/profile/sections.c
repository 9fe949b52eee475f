/*
 * Writes the profile's part of report.html: a bar chart for each figure that was measured, the
 * table of counters, and the advice.
 */
#include "src/runtime/profile/profile_report.h"
#include "src/util/output/bars.h"
#include "src/util/output/html.h"

#include <math.h>
#include <string.h>

enum { MAX_BARS = 64 };

static void write_phases(FILE *out, const struct profile_report *report)
{
    struct bar_chart chart = {"Where the time went", "seconds", PHASES, .part_names = phase_names};
    struct profile_report_row row;
    for (size_t i = 0; profile_report_row(report, MAX_BARS, i, &row); i++)
        memcpy(bars_add(&chart, row.label, row.wall_s)->parts, row.phase_s, sizeof row.phase_s);
    bars_write(out, &chart,
               "Synchronization is all waiting, and the rounds of GVT. A bar for a rank is the "
               "mean of its threads.");
}

static void write_imbalance(FILE *out, const struct profile_report *report)
{
    if (isnan(report->rank_imbalance))
        return;
    struct bar_chart chart = {"Imbalance", "longest compute over the mean", .parts = 1};
    bars_add(&chart, "among ranks", report->rank_imbalance);
    bars_add(&chart, "among a rank's threads", report->thread_imbalance);
    bars_write(out, &chart,
               "1 is even. These are totals, so work that moves from rank to rank shows as waiting "
               "instead.");
}

static void write_efficiency(FILE *out, const struct profile_report *report)
{
    if (isnan(report->rollback_efficiency))
        return;
    struct bar_chart chart = {"Rollback efficiency", "percent of the updates made", 2,
                              .part_names = (const char *const[]){"kept", "reversed"}};
    bars_add(&chart, "cell updates", 100 * report->rollback_efficiency)->parts[1] =
        100 * (1 - report->rollback_efficiency);
    bars_write(out, &chart, "An update that is reversed was paid for twice.");
}

static void write_lag(FILE *out, const struct profile_report *report)
{
    if (isnan(report->mean_lag_steps))
        return;
    struct bar_chart chart = {"GVT lag", "steps", .parts = 1};
    struct profile_report_row row;
    for (size_t i = 0; profile_report_row(report, MAX_BARS, i, &row); i++)
        if (!isnan(row.mean_lag_steps))
            bars_add(&chart, row.label, row.mean_lag_steps);
    bars_write(out, &chart,
               "How far the sweep was ahead of GVT, in the mean over the rounds. A pass takes 7 to "
               "16 steps; an idle rank runs further ahead.");
}

static void write_rate(FILE *out, const struct profile_report *report)
{
    if (isnan(report->bandwidth_bytes_per_s) || isnan(report->updates_per_s))
        return;
    struct bar_chart chart = {"Rate against memory bandwidth", "billions of cell updates a second",
                              .parts = 1};
    bars_add(&chart, "this run", report->updates_per_s / 1e9);
    bars_add(&chart, "one step for each pass", report->bandwidth_limit_updates_per_s / 1e9);
    char aside[256];
    snprintf(aside, sizeof aside,
             "The same threads moved %s after the run. An unblocked update moves 12 bytes; taking "
             "several steps in the cache can beat that.",
             format_amount(report->bandwidth_bytes_per_s, "B/s").text);
    bars_write(out, &chart, aside);
}

static void write_counters(FILE *out, const struct profile_report *report)
{
    const struct counters *counters = &report->engine->profile->counters;
    fputs("<section><h2>Counters</h2><table>\n<tr><th>PAPI event</th>", out);
    for (int phase = 0; phase < PHASES; phase++)
        fprintf(out, "<th class=\"n\">%s</th>", phase_names[phase]);
    for (int i = 0; i < counters->count; i++) {
        const char *reason = profile_report_missing(report, i);
        fputs("</tr>\n<tr><td>", out);
        html_text(out, counters->names[i]);
        fputs("</td>", out);
        for (int phase = 0; !reason && phase < PHASES; phase++)
            html_number(out, 0, profile_report_count(report, i, phase));
        if (reason) {
            fprintf(out, "<td colspan=\"%d\" class=\"aside\">Not counted: ", PHASES);
            html_text(out, reason);
            fputs("</td>", out);
        }
    }
    fputs("</tr>\n</table></section>\n", out);
}

void profile_sections_write(FILE *out, const struct profile_report *report)
{
    write_phases(out, report);
    write_imbalance(out, report);
    write_efficiency(out, report);
    write_lag(out, report);
    write_rate(out, report);
    write_counters(out, report);
    html_list_section(out, "", "Advice", &report->advice);
}
