/*
 * Each figure of an event model's run is reported twice: as a note for the terminal, and as a field
 * of the JSON summary.
 */
#include "src/runtime/library/events/summary.h"

#include <inttypes.h>
#include <math.h>

static uint64_t committed(const struct event_results *results)
{
    return results->counts[EVENTS_PROCESSED] - results->counts[EVENTS_UNDONE];
}

static double remote_share(const struct event_results *results)
{
    return (double)results->counts[EVENTS_REMOTE] / fmax((double)committed(results), 1);
}

static void note_run(const struct event_options *options, const struct event_results *results,
                     struct notes *notes)
{
    const uint64_t *counts = results->counts;
    note_fact(notes, "Committed",
              "%" PRIu64 " events in %s, %.3g a second; %.3g%% came from another thread",
              committed(results), format_duration(results->seconds).text,
              (double)committed(results) / results->seconds, 100 * remote_share(results));
    if (options->mode >= EVENTS_OPTIMISTIC || counts[EVENTS_UNDONE])
        note_fact(notes, "Rollbacks",
                  "%" PRIu64 " by %s, which undid %" PRIu64 " events and sent %" PRIu64
                  " anti-messages",
                  counts[EVENTS_ROLLBACKS], undo_method_names[options->undo], counts[EVENTS_UNDONE],
                  counts[EVENTS_ANTI_MESSAGES]);
    if (options->mode != EVENTS_SEQUENTIAL)
        note_fact(notes, "Synchronization", "%" PRIu64 " rounds of GVT, %" PRIu64 " null messages",
                  counts[EVENTS_GVT_ROUNDS], counts[EVENTS_NULLS]);
    if (counts[EVENTS_MIGRATIONS])
        note_fact(notes, "Balancing", "%" PRIu64 " moves of a column", counts[EVENTS_MIGRATIONS]);
    if (options->checks)
        note_fact(notes, "Checked", "every event was undone to the byte, by %s",
                  undo_method_names[options->undo]);
    if (options->checks && isinf(results->least_delay))
        note_fact(notes, "Least delay", "no event was sent to another process, but by init()");
    else if (options->checks)
        note_fact(notes, "Least delay", "%.15g between processes; the lookahead can be no longer",
                  results->least_delay);
}

static void describe_ending(const struct event_results *results, json_t *summary,
                            struct notes *notes)
{
    static const char *const causes[] = {
        [NOT_ENDED] = "and can go on",
        [ENDED_AT_END] = "which is the end",
        [ENDED_WITHOUT_EVENTS] = "with no event left",
        [ENDED_BY_EVENTS] = "at the limit of --max-events",
        [ENDED_BY_WALL_TIME] = "at the limit of --max-seconds",
        [ENDED_BY_HOST] = "where the host finished it",
    };
    const struct event_ending *ending = &results->ending;
    json_object_update_new(summary,
                           json_pack("{ss so so}", "ended_by", ending_cause_names[ending->cause],
                                     "end_time", json_figure(ending->time), "last_event_time",
                                     json_figure(results->latest_time)));
    if (ending->cause != ENDED_BY_MODEL) {
        note_fact(notes, "Ended", "at time %.15g, %s", ending->time, causes[ending->cause]);
        return;
    }
    note_fact(notes, "Ended", "at time %.15g, stopped by process %u: %s", ending->time,
              ending->process, ending->reason);
    json_object_set_new(summary, "stopped_by_process", json_integer(ending->process));
    json_object_set_new(summary, "stop_reason", json_safe_string(ending->reason));
}

/*
 * Reports the parallelism at the event, node and group levels of Thoppian et al. 2006, section III.
 */
static json_t *describe_parallelism(const struct parallelism *parallelism, struct notes *notes)
{
    static const char *const keys[] = {"event", "node", "group"},
                             *const labels[] = {"Event level", "Node level", "Group level"},
                             *const units[] = {"processes", "nodes", "groups"};
    json_t *levels = allocated(json_pack("{sI}", "events", (json_int_t)parallelism->events));
    for (int level = 0; level < PARALLEL_LEVELS; level++) {
        const double share =
            (double)parallelism->paired[level] / fmax((double)parallelism->events, 1);
        note_fact(notes, labels[level],
                  "%" PRIu64 " of %" PRIu64
                  " events in parallel (%.1f%%) among %u %s; two processors would save %.1f%%",
                  parallelism->paired[level], parallelism->events, 100 * share,
                  parallelism->units[level], units[level], 50 * share);
        json_object_set_new(levels, keys[level],
                            json_pack("{sI sf si}", "in_parallel",
                                      (json_int_t)parallelism->paired[level], "share", share,
                                      "units", (int)parallelism->units[level]));
    }
    return levels;
}

void event_summary_add(const struct ebb_model *model, const struct event_options *options,
                       const struct event_results *results, struct job *job)
{
    json_t *summary = job->summary;
    struct notes *notes = &job->notes;
    note_fact(notes, "Parallelism",
              "%d rank(s) of %d thread(s) for %u processes, %s, %s queue, %s mapping",
              transport_ranks(job->engine.transport), job->engine.team->threads, model->processes,
              event_mode_names[options->mode], queue_names[options->queue],
              mapping_names[options->mapping]);
    note_run(options, results, notes);
    describe_ending(results, summary, notes);
    if (options->checks)
        json_object_set_new(summary, "least_delay", json_figure(results->least_delay));
    if (model->output_file && !options->output_folder)
        note_fact(notes, "Output", "%s was not written, since that needs a folder: -o DIR",
                  model->output_file);
    json_object_update_new(
        summary,
        json_pack("{ss ss ss ss sI sI sf}", "sync", event_mode_names[options->mode], "rollback",
                  undo_method_names[options->undo], "queue", queue_names[options->queue], "mapping",
                  mapping_names[options->mapping], "committed",
                  (json_int_t)results->events_before + (json_int_t)committed(results),
                  "resumed_from_event", (json_int_t)results->events_before, "remote_share",
                  remote_share(results)));
    json_set_counts(summary, event_count_names, results->counts, EVENT_COUNTS);
    if (options->measures_parallelism)
        json_object_set_new(summary, "parallelism",
                            describe_parallelism(&results->parallelism, notes));
    json_t *totals = json_object();
    for (int i = 0; i < results->total_count; i++) {
        json_object_set_new(totals, model->totals[i], json_figure(results->totals[i]));
        note_fact(notes, model->totals[i], "%.10g", results->totals[i]);
    }
    json_object_set_new(summary, "totals", totals);
}
