#include "src/library/figures.h"

#include "src/report/folder.h"
#include "src/report/json.h"
#include "src/report/profile.h"

#include <inttypes.h>
#include <math.h>

enum { MODEL_SUMMARY_FORMAT = 1 };

static uint64_t committed(const struct event_results *results)
{
    return results->counts[EVENTS_PROCESSED] - results->counts[EVENTS_UNDONE];
}

static double remote_share(const struct event_results *results)
{
    return (double)results->counts[EVENTS_REMOTE] / fmax((double)committed(results), 1);
}

static json_t *summary_of(const struct figures *figures)
{
    const struct event_results *results = &figures->results;
    const struct event_options *options = &figures->arguments->events;
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, results->checksum);
    json_t *totals = json_object();
    for (int i = 0; i < results->total_count; i++)
        json_object_set_new(totals, figures->model->totals[i], json_figure(results->totals[i]));
    json_t *summary = allocated(json_pack(
        "{si si si ss ss ss ss sI sf ss sf sI so so}", "format", MODEL_SUMMARY_FORMAT, "ranks",
        transport_ranks(figures->engine->transport), "threads", figures->engine->team->threads,
        "sync", event_mode_names[options->mode], "rollback", undo_method_names[options->undo],
        "queue", queue_names[options->queue], "mapping", mapping_names[options->mapping],
        "committed", (json_int_t)committed(results), "seconds", results->seconds, "checksum",
        checksum, "remote_share", remote_share(results), "peak_memory_bytes",
        (json_int_t)figures->peak_memory_bytes, "totals", totals, "warnings",
        json_warnings(figures->notes)));
    for (int i = 0; i < EVENT_COUNTS; i++)
        json_object_set_new(summary, event_count_names[i],
                            json_integer((json_int_t)results->counts[i]));
    return summary;
}

static void describe(const struct figures *figures)
{
    const struct event_results *results = &figures->results;
    const struct event_options *options = &figures->arguments->events;
    const uint64_t *counts = results->counts;
    struct notes *notes = figures->notes;
    note_fact(notes, "Parallelism", "%d rank(s) of %d thread(s), %s, %s queue, %s mapping",
              transport_ranks(figures->engine->transport), figures->engine->team->threads,
              event_mode_names[options->mode], queue_names[options->queue],
              mapping_names[options->mapping]);
    note_fact(notes, "Committed",
              "%" PRIu64
              " events of %u processes in %s, %.3g a second; %.3g%% came from another thread",
              committed(results), figures->model->processes, say_duration(results->seconds).text,
              (double)committed(results) / results->seconds, 100 * remote_share(results));
    if (options->mode >= EVENTS_OPTIMISTIC)
        note_fact(notes, "Rollbacks",
                  "%" PRIu64 " by %s, which undid %" PRIu64 " events and sent %" PRIu64
                  " anti-messages",
                  counts[EVENTS_ROLLBACKS], undo_method_names[options->undo], counts[EVENTS_UNDONE],
                  counts[EVENTS_ANTI_MESSAGES]);
    if (options->mode != EVENTS_SEQUENTIAL)
        note_fact(notes, "Synchronization", "%" PRIu64 " rounds of GVT, %" PRIu64 " null messages",
                  counts[EVENTS_GVT_ROUNDS], counts[EVENTS_NULLS]);
    if (options->checks)
        note_fact(notes, "Checked", "every event was undone to the byte, by %s",
                  undo_method_names[options->undo]);
    note_fact(notes, "Checksum", "%016" PRIx64, results->checksum);
    for (int i = 0; i < results->total_count; i++)
        note_fact(notes, figures->model->totals[i], "%.10g", results->totals[i]);
}

static void write_files(const struct figures *figures, const json_t *summary, struct error *error)
{
    struct result_folder folder;
    if (!folder_begin(&folder, figures->arguments->machine.output, error))
        return;
    if (!figures->findings || profile_files_write(&folder, figures->findings, error))
        folder_write(&folder, RESULT_SUMMARY, json_write, summary, error);
    folder_end(&folder, 0, error);
}

bool figures_report(const struct figures *figures, struct error *error)
{
    const struct arguments *arguments = figures->arguments;
    json_t *summary = summary_of(figures);
    if (arguments->machine.output)
        write_files(figures, summary, error);
    describe(figures);
    notes_print(figures->notes, arguments->wants_json || arguments->machine.quiet ? NULL : stdout,
                stderr);
    if (arguments->wants_json) {
        json_dumpf(summary, stdout, JSON_REAL_PRECISION(15));
        putchar('\n');
    }
    if (figures->findings && !arguments->machine.quiet)
        findings_print(arguments->wants_json ? stderr : stdout, figures->findings);
    json_decref(summary);
    return !error->kind;
}
