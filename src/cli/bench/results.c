/*
 * Writes the same table of mixes in four forms: CSV, JSON, a page with bar charts, and text for the
 * terminal.
 */
#include "src/cli/bench/results.h"

#include "src/util/notes.h"
#include "src/util/output/bars.h"
#include "src/util/output/html.h"
#include "src/util/output/json.h"

enum { BENCH_FORMAT = 1 };

static const char *scaling_of(const struct mix *mix)
{
    return mix->is_weak ? "weak" : "strong";
}

static struct short_text name_of(const struct mix *mix)
{
    struct short_text name;
    snprintf(name.text, sizeof name.text, "%d x %d, %s", mix->ranks, mix->threads,
             sync_mode_names[mix->mode]);
    return name;
}

static void write_table(FILE *out, const void *content)
{
    const struct bench_results *results = content;
    fputs("scaling,ranks,threads,sync,repeats,median_s,least_s,most_s,speedup,efficiency,checksum,"
          "oversubscribed\n",
          out);
    FOR_EACH (const struct mix, mix, results->mixes) {
        const struct spread spread = mix_spread(mix);
        fprintf(out, "%s,%d,%d,%s,%d,%.6g,%.6g,%.6g,%.4g,%.4g,%s,%s\n", scaling_of(mix), mix->ranks,
                mix->threads, sync_mode_names[mix->mode], mix->repeats, spread.median_s,
                spread.min_s, spread.max_s, mix_speedup(results->mixes, mix),
                mix_efficiency(results->mixes, mix), mix->checksum,
                mix->is_oversubscribed ? "true" : "false");
    }
}

static json_t *mix_entry(const struct bench_results *results, const struct mix *mix)
{
    json_t *seconds = json_array();
    for (int i = 0; i < mix->repeats; i++)
        json_array_append_new(seconds, json_real(mix->seconds[i]));
    return json_pack("{si si ss so sf so so sI ss sb}", "ranks", mix->ranks, "threads",
                     mix->threads, "sync", sync_mode_names[mix->mode], "seconds", seconds,
                     "median_seconds", mix_spread(mix).median_s, "speedup",
                     json_figure(mix_speedup(results->mixes, mix)), "efficiency",
                     json_figure(mix_efficiency(results->mixes, mix)), "cell_updates",
                     (json_int_t)mix->cell_updates, "checksum", mix->checksum, "oversubscribed",
                     mix->is_oversubscribed);
}

static void write_json(FILE *out, const void *content)
{
    const struct bench_results *results = content;
    json_t *strong = json_array(), *weak = json_array();
    FOR_EACH (const struct mix, mix, results->mixes)
        json_array_append_new(mix->is_weak ? weak : strong, mix_entry(results, mix));
    json_t *bench = allocated(json_pack(
        "{si so si so so so so}", "format", BENCH_FORMAT, "scene", json_safe_string(results->scene),
        "cores", results->cores, "best", mix_entry(results, mixes_best(results->mixes)), "command",
        json_safe_string(results->command), "mixes", strong, "weak_mixes", weak));
    json_write(out, bench);
    json_decref(bench);
}

static void write_chart(FILE *out, const struct bench_results *results, bool is_weak)
{
    struct bar_chart chart = {is_weak ? "Weak scaling" : "Strong scaling", "seconds of stepping",
                              .parts = 1};
    FOR_EACH (const struct mix, mix, results->mixes) {
        if (mix->is_weak != is_weak)
            continue;
        const struct spread spread = mix_spread(mix);
        struct bar *bar = bars_add(&chart, name_of(mix).text, spread.median_s);
        bar->low = spread.min_s;
        bar->high = spread.max_s;
        snprintf(bar->note, sizeof bar->note, "%.3g s, %.0f%%%s", spread.median_s,
                 100 * mix_efficiency(results->mixes, mix),
                 mix->is_oversubscribed ? ", oversubscribed" : "");
    }
    if (chart.bars.count == 0)
        return;
    bars_write(out, &chart,
               is_weak ? "The built-in lattice, with the same number of cells for each core. Equal "
                         "bars would be perfect."
                       : "Ranks by threads on one scene. A bar is the median, its whisker the "
                         "range, and the percentage the efficiency against the first.");
}

static void write_page(FILE *out, const void *content)
{
    const struct bench_results *results = content;
    const struct mix *best = mixes_best(results->mixes);
    html_begin(out, "Ranks and threads", results->scene);
    fputs("<div class=\"cards\">\n", out);
    html_card(out, "Best mix of ranks and threads", "%s", name_of(best).text);
    html_card(out, "Its speed-up", "%.2f", mix_speedup(results->mixes, best));
    html_card(out, "Cores", "%d", results->cores);
    html_card(out, "Repeats", "%d", best->repeats);
    fputs("</div>\n<section><h2>To run the best mix</h2><code>", out);
    html_text(out, results->command);
    fputs("</code></section>\n", out);
    write_chart(out, results, false);
    write_chart(out, results, true);
    html_end(out);
}

bool bench_results_write(const struct bench_results *results, const struct result_folder *folder,
                         struct error *error)
{
    return folder_write(folder, RESULT_BENCH_TABLE, write_table, results, error) &&
           folder_write(folder, RESULT_BENCH_PAGE, write_page, results, error) &&
           folder_write(folder, RESULT_BENCH, write_json, results, error);
}

void bench_results_print(FILE *out, const struct bench_results *results, const char *folder)
{
    const struct mix *best = mixes_best(results->mixes);
    int close = 0;
    fputs("\nscaling  ranks threads  sync          median s    least     most  speed-up  "
          "efficiency\n",
          out);
    FOR_EACH (const struct mix, mix, results->mixes) {
        const struct spread spread = mix_spread(mix);
        fprintf(out, "%-7s %6d %7d  %-12s %9.3f %8.3f %8.3f %9.2f %10.0f%%%s\n", scaling_of(mix),
                mix->ranks, mix->threads, sync_mode_names[mix->mode], spread.median_s, spread.min_s,
                spread.max_s, mix_speedup(results->mixes, mix),
                100 * mix_efficiency(results->mixes, mix),
                mix->is_oversubscribed ? "  oversubscribed" : "");
        close += mix != best && !mix->is_weak && spread.min_s <= mix_spread(best).max_s;
    }
    fprintf(out, "\nThe checksums agree. The best mix is %d rank(s) of %d thread(s), %s",
            best->ranks, best->threads, sync_mode_names[best->mode]);
    if (close)
        fprintf(out, "; %d other(s) are within its spread", close);
    fprintf(out, ":\n  %s\nCharts are in %s/%s\n", results->command, folder,
            result_file_names[RESULT_BENCH_PAGE]);
}
