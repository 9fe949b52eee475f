/*
 * Assembles report.html, a self-contained page: headline figures, warnings, the sections of the
 * scene's kind, the profile if there is one, and the notes of the run.
 */
#include "src/report/outcome.h"

#include "src/report/lattice/files.h"
#include "src/util/input/file.h"
#include "src/util/output/html.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void write_cards(FILE *out, const struct outcome *outcome)
{
    fputs("<div class=\"cards\">\n", out);
    if (outcome->radio) {
        const struct world *world = &outcome->radio->world;
        const double unit_m = world_size_m(world, X) < 1000 ? 1 : 1000;
        html_card(out, "Frequency", "%s", format_amount(world->scene->frequency_hz, "Hz").text);
        if (world->is_planar)
            html_card(out, "Length", "%s", format_amount(world_size_m(world, X), "m").text);
        else
            html_card(out, "Area", "%.3g &times; %.3g %s", world_size_m(world, X) / unit_m,
                      world_size_m(world, Y) / unit_m, unit_m > 1 ? "km" : "m");
        const struct coverage *coverage = &outcome->radio->coverage;
        if (coverage->mapped_m2 > 0)
            html_card(out, "Covered", "%.1f%%", 100 * coverage->covered_m2 / coverage->mapped_m2);
        html_card(out, "Resolution", "%.3g m", outcome->radio->plan.estimate.resolution_m);
        if (!isnan(outcome->radio->errors.rms_db))
            html_card(out, "Estimated error", "%.1f dB", outcome->radio->errors.rms_db);
    } else {
        const struct engine_totals *totals = &outcome->job->engine.totals;
        html_card(out, "Cells", "%s", format_amount((double)totals->cells, "").text);
        html_card(out, "Steps", "%" PRIu64, totals->steps);
        html_card(out, "Cell updates", "%s",
                  format_amount((double)totals->counts[COUNT_UPDATES], "").text);
    }
    fputs("</div>\n", out);
}

static void write_settings(FILE *out, const struct notes *notes)
{
    fputs("<section><h2>Settings and run</h2><table>\n", out);
    for (size_t i = 0; i < notes->facts.count; i++) {
        fprintf(out, "<tr><th>%s</th><td>", notes->facts.items[i].label);
        html_text(out, notes->facts.items[i].text);
        fputs("</td></tr>\n", out);
    }
    fputs("</table></section>\n", out);
}

void page_write(FILE *out, const void *content)
{
    const struct page *page = content;
    const struct outcome *outcome = page->outcome;
    const struct job *job = outcome->job;
    const char *file = path_name(outcome->scene_path), *dot = strrchr(file, '.');
    char *name = allocated(strndup(file, dot && dot > file ? (size_t)(dot - file) : strlen(file)));
    html_begin(out, outcome->radio ? "Coverage prediction" : "Lattice run", name);
    free(name);
    write_cards(out, outcome);
    if (job->notes.warnings.count > 0)
        html_list_section(out, " class=\"warnings\"", "Warnings", &job->notes.warnings);
    if (outcome->radio)
        radio_sections_write(out, outcome->radio, page->pictures);
    else
        lattice_sections_write(out, outcome->lattice);
    if (job->engine.profile)
        profile_sections_write(out, &job->profile_report);
    write_settings(out, &job->notes);
    html_end(out);
}
