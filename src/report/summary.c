#include "src/report/summary.h"

#include "numa/machine.h"
#include "src/report/radio/files.h"
#include "src/util/output/json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void set_count(json_t *summary, const char *key, uint64_t count)
{
    json_object_set_new(summary, key, json_integer((json_int_t)count));
}

static void add_counts(json_t *summary, const struct outcome *outcome)
{
    const struct engine_totals *totals = &outcome->engine->totals;
    set_count(summary, "cells", totals->cells);
    set_count(summary, "steps", totals->steps);
    for (int i = 0; i < SCHEDULER_COUNTS; i++)
        set_count(summary, scheduler_count_names[i], totals->counts[i]);
    set_count(summary, "resumed_from_step", totals->resumed_steps);
    set_count(summary, "peak_memory_bytes",
              outcome->peak_memory_bytes - outcome->own_peak_bytes + machine_peak_memory_bytes());
}

static json_t *staged_files(const struct result_folder *folder)
{
    json_t *files = json_array();
    for (int file = 0; file < RESULT_FILES; file++)
        if (folder_has_staged(folder, file))
            json_array_append_new(files, json_string(result_file_names[file]));
    return files;
}

unsigned summary_earlier_files(const char *path)
{
    char *name = text_printf("%s/%s", path, result_file_names[RESULT_SUMMARY]);
    json_t *summary = json_load_file(name, 0, NULL), *files = json_object_get(summary, "files");
    unsigned listed = 0;
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *listed_name = json_string_value(json_array_get(files, i));
        for (int file = 0; listed_name && file < RESULT_FILES; file++)
            listed |= (unsigned)(strcmp(listed_name, result_file_names[file]) == 0) << file;
    }
    json_decref(summary);
    free(name);
    return listed | (listed >> RESULT_MAP & 1) << RESULT_MAP_NOTES |
           (listed >> RESULT_COVERAGE & 1) << RESULT_COVERAGE_NOTES;
}

bool summary_write(const struct result_folder *folder, const struct outcome *outcome,
                   struct error *error)
{
    const struct engine *engine = outcome->engine;
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, engine->totals.checksum);
    json_t *summary = allocated(json_pack(
        "{si ss ss si si ss ss}", "format", RESULTS_FORMAT, "version", EBBWAVE_VERSION, "checksum",
        checksum, "ranks", transport_ranks(engine->transport), "threads", engine->team->threads,
        "simd", engine->backend->name, "sync", sync_mode_names[engine->mode]));
    add_counts(summary, outcome);
    if (outcome->lattice && outcome->lattice->scene->diffuses)
        json_object_update_new(summary, json_pack("{sf sf}", "total", outcome->lattice->total,
                                                  "total_change", outcome->lattice->total_change));
    if (outcome->radio)
        json_object_update_new(summary, radio_summary(outcome->radio));

    json_object_set_new(summary, "warnings", json_warnings(outcome->notes));
    json_object_set_new(summary, "seconds",
                        json_pack("{sf sf sf}", "setup", outcome->setup_s, "step",
                                  engine->totals.step_seconds, "total",
                                  clock_seconds() - outcome->started_s));
    json_object_set_new(summary, "files", staged_files(folder));
    bool ok = folder_write(folder, RESULT_SUMMARY, json_write, summary, error);
    json_decref(summary);
    return ok;
}
