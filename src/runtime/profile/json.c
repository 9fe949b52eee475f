/*
 * Writes profile.json, and trace.json in Chrome's trace format, which Perfetto opens.
 * docs/profiling.md lists the fields.
 */
#include "src/runtime/profile/profile_report.h"

#include "src/util/output/json.h"

enum { PROFILE_FORMAT = 1 };

/* A counter that is missing has no number anywhere, only its reason. */
static void add_counters(json_t *entry, const struct thread_profile *thread,
                         const struct counters *counters)
{
    json_t *totals = json_object(), *by_phase = json_object(), *missing = json_object();
    for (int i = 0; i < counters->count; i++) {
        if (thread->missing[i][0]) {
            json_object_set_new(missing, counters->names[i], json_safe_string(thread->missing[i]));
            continue;
        }
        json_t *phases = json_object();
        json_int_t total = 0;
        for (int phase = 0; phase < PHASES; phase++) {
            json_object_set_new(phases, phase_names[phase], json_integer(thread->counts[phase][i]));
            total += thread->counts[phase][i];
        }
        json_object_set_new(totals, counters->names[i], json_integer(total));
        json_object_set_new(by_phase, counters->names[i], phases);
    }
    json_object_set_new(entry, "counters", totals);
    json_object_set_new(entry, "counters_by_phase", by_phase);
    json_object_set_new(entry, "missing_counters", missing);
}

static json_t *thread_entry(const struct thread_profile *thread, const struct counters *counters)
{
    json_t *seconds = json_object();
    for (int phase = 0; phase < PHASES; phase++)
        json_object_set_new(seconds, phase_names[phase], json_real(thread->phase_s[phase]));
    json_t *entry = json_pack("{si si si si sf so}", "rank", thread->rank, "thread", thread->thread,
                              "cpu", thread->cpu, "numa_node", thread->numa_node, "wall_seconds",
                              thread->wall_s, "seconds", seconds);
    add_counters(entry, thread, counters);
    return entry;
}

static void profile_json_write(FILE *out, const void *content)
{
    const struct profile_report *report = content;
    const struct counters *counters = &report->engine->profile->counters;
    json_t *profile = allocated(json_pack("{si ss? sb}", "format", PROFILE_FORMAT, "papi_version",
                                          counters->version[0] ? counters->version : NULL,
                                          "simulated", transport_is_simulated()));
    json_object_set_new(profile, "rank_imbalance", json_figure(report->rank_imbalance));
    json_object_set_new(profile, "thread_imbalance", json_figure(report->thread_imbalance));
    json_object_set_new(profile, "rollback_efficiency", json_figure(report->rollback_efficiency));
    json_object_set_new(profile, "mean_gvt_lag_steps", json_figure(report->mean_lag_steps));
    json_object_set_new(profile, "most_gvt_lag_steps", json_figure(report->max_lag_steps));
    json_object_set_new(profile, "updates_per_second", json_figure(report->updates_per_s));
    json_object_set_new(profile, "memory_bytes_per_second",
                        json_figure(report->bandwidth_bytes_per_s));

    json_t *threads = json_array();
    for (size_t i = 0; i < report->threads.count; i++)
        json_array_append_new(threads, thread_entry(&report->threads.items[i], counters));
    json_object_set_new(profile, "advice", json_texts(&report->advice));
    json_object_set_new(profile, "threads", threads);
    json_write(out, profile);
    json_decref(profile);
}

/* The trace bypasses Jansson, because it has no text to escape and may have a million events. */
static void trace_json_write(FILE *out, const void *content)
{
    const struct profile_report *report = content;
    fputs("{\"displayTimeUnit\":\"ms\",\"traceEvents\":[", out);
    for (size_t i = 0; i < report->threads.count; i++) {
        const struct thread_profile *thread = &report->threads.items[i];
        const char *format = "%s\n{\"ph\":\"M\",\"name\":\"%s_name\",\"pid\":%d,\"tid\":%d,"
                             "\"args\":{\"name\":\"%s %d\"}}";
        /* Perfetto keeps the number 0 for the system's idle task. */
        fprintf(out, format, i ? "," : "", "thread", thread->rank + 1, thread->thread + 1, "thread",
                thread->thread);
        if (thread->thread == 0)
            fprintf(out, format, ",", "process", thread->rank + 1, 1, "rank", thread->rank);
    }
    FOR_EACH (const struct interval, interval, &report->trace)
        fprintf(out,
                ",\n{\"ph\":\"X\",\"name\":\"%s\",\"pid\":%d,\"tid\":%d,\"ts\":%.3f,\"dur\":%.3f}",
                phase_names[interval->phase], interval->rank + 1, interval->thread + 1,
                1e6 * interval->from_s, 1e6 * (interval->to_s - interval->from_s));
    fputs("\n]}\n", out);
}

bool profile_files_write(const struct result_folder *folder, const struct profile_report *report,
                         struct error *error)
{
    return folder_write(folder, RESULT_PROFILE, profile_json_write, report, error) &&
           (!report->has_trace ||
            folder_write(folder, RESULT_TRACE, trace_json_write, report, error));
}
