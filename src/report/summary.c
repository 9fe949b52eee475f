/*
 * Builds summary.json, whose fields docs/commands.md lists. Its list of files lets the next run
 * remove the results that it does not replace, and leave the user's own files alone.
 */
#include "src/report/outcome.h"

/* This is the format number of the result folder as a whole. */
enum { RESULTS_FORMAT = 1 };

static json_t *staged_files(const struct result_folder *folder)
{
    json_t *files = json_array();
    for (int file = 0; file < RESULT_FILES; file++)
        if (folder_has_staged(folder, file))
            json_array_append_new(files, json_string(result_file_names[file]));
    return files;
}

/* Returns bit 1 << file for each result that the summary in `path` lists, and for their sidecars.
 */
static unsigned earlier_files(const char *path)
{
    json_t *summary = json_load_file(result_path(path, RESULT_SUMMARY).text, 0, NULL);
    const unsigned listed = json_listed_results(summary);
    json_decref(summary);
    return listed | (listed >> RESULT_MAP & 1) << RESULT_MAP_SIDECAR |
           (listed >> RESULT_COVERAGE & 1) << RESULT_COVERAGE_SIDECAR;
}

void summary_write(const struct outcome *outcome, const struct result_folder *folder)
{
    struct job *job = outcome->job;
    const struct engine *engine = &job->engine;
    const struct engine_totals *totals = &engine->totals;
    json_t *summary = job->summary = allocated(json_pack(
        "{si ss ss si si ss ss sI sI}", "format", RESULTS_FORMAT, "version", EBBWAVE_VERSION,
        "checksum", job->checksum, "ranks", transport_ranks(engine->transport), "threads",
        engine->team->threads, "simd", engine->backend->name, "sync", sync_mode_names[engine->mode],
        "cells", (json_int_t)totals->cells, "steps", (json_int_t)totals->steps));
    json_set_counts(summary, scheduler_count_names, totals->counts, SCHEDULER_COUNTS);
    json_object_update_new(
        summary, json_pack("{sI sI}", "resumed_from_step", (json_int_t)totals->resumed_steps,
                           "peak_memory_bytes", (json_int_t)job_peak_memory_bytes(job)));
    if (outcome->lattice && outcome->lattice->scene->diffuses)
        json_object_update_new(summary, json_pack("{sf sf}", "total", outcome->lattice->total,
                                                  "total_change", outcome->lattice->total_change));
    if (outcome->radio)
        json_object_update_new(summary, radio_summary(outcome->radio));

    json_object_set_new(summary, "warnings", json_warnings(&job->notes));
    json_object_set_new(summary, "seconds",
                        json_pack("{sf sf sf}", "setup", outcome->setup_s, "step",
                                  totals->step_seconds, "total",
                                  clock_seconds() - outcome->started_s));
    json_object_set_new(summary, "files", staged_files(folder));
    folder_write(folder, RESULT_SUMMARY, json_write, summary, &job->error);
    job->earlier_files = earlier_files(folder->path);
}
