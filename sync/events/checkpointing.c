/*
 * Each rank writes a spatial piece with its processes and their events, and a global piece with its
 * sums and the state of the committed output. Nothing in them depends on the mapping, so a run can
 * resume on other ranks and threads: a rank reads the pieces that overlap its range of processes,
 * and skips what it does not own.
 */
#include "sync/events/checkpointing.h"

#include "sync/events/output.h"
#include "sync/events/serialization.h"

#include <stdlib.h>
#include <string.h>

static const char unit[] = "events";

/*
 * Format 2 adds messages of any size, retractions, output, and the time of the latest committed
 * event. It changes nothing of format 1, so one reader serves both.
 */
enum { EVENTS_FORMAT = 2 };

/* Returns this rank's range of processes, in units of four so that it fits in an int. */
static struct box own_extent(const struct event_run *run)
{
    struct box extent = {{INT32_MAX, 0, 0}, {0, 1, 1}};
    for (const struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
            const int at = (int)(mapping_process(&run->mapping, worker->number, slot) / 4);
            extent.from[X] = min_int(extent.from[X], at);
            extent.to[X] = max_int(extent.to[X], at + 1);
        }
    }
    return extent;
}

static void save_processes(struct event_run *run, struct stream *stream)
{
    for (const struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
            const uint32_t id = mapping_process(&run->mapping, worker->number, slot);
            stream_write(stream, &id, sizeof id);
            serialize_process(stream, type_at(worker, id), process_at(worker, id));
        }
    }
    stream_write(stream, &(uint32_t){NO_PROCESS}, sizeof(uint32_t));
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        const event_list events = worker_dequeue_all(worker);
        for (size_t i = 0; i < events.count; i++)
            serialize_event(stream, worker, events.items[i]);
        worker_enqueue_all(worker, events);
        for (size_t i = 0; i < worker->retractions.size; i++)
            if (worker->retractions.slots[i].end &&
                worker->retractions.slots[i].latest >= run->start_time)
                serialize_retractions(stream, &worker->retractions.slots[i]);
    }
    serialize_end_of_events(stream);
}

static void load_processes(struct event_run *run, struct stream *stream)
{
    for (uint32_t id = 0; stream_read(stream, &id, sizeof id) && id < run->model.processes;) {
        const struct event_worker *worker = run_owner_of(run, id);
        if (worker)
            deserialize_process(stream, type_at(worker, id), process_at(worker, id));
        else
            deserialize_skip_process(stream, run_type_of(run, id));
    }
    deserialize_events(stream, run);
}

/*
 * The sums are stored as pairs of an index and a nonzero amount. An index past the last ends them.
 */
static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    struct event_run *run = self;
    if (kind == PIECE_SPATIAL) {
        save_processes(run, stream);
        return;
    }
    for (size_t i = 0; i <= run_sum_count(run); i++) {
        const uint64_t pair[2] = {i, i < run_sum_count(run) ? run_local_sum(run, i) : 0};
        if (pair[1] || i == run_sum_count(run))
            stream_write(stream, pair, sizeof pair);
    }
    output_save(run, stream);
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    struct event_run *run = self;
    if (kind == PIECE_SPATIAL) {
        load_processes(run, stream);
        return;
    }
    for (uint64_t pair[2]; stream_read(stream, pair, sizeof pair) && pair[0] < run_sum_count(run);)
        run->workers[0].sums[pair[0]] += pair[1];
    output_load(run, stream);
}

static struct checkpoint_callbacks callbacks_for(struct event_run *run)
{
    return (struct checkpoint_callbacks){save, load, run, own_extent(run), EVENTS_FORMAT};
}

bool checkpointing_save_if_due(struct event_run *run, struct error *error)
{
    struct checkpoints *checkpoints = run->options.checkpoints;
    const enum checkpoint_request request = checkpoints_agree(checkpoints, run->transport);
    if (request == REQUEST_NONE)
        return true;
    if (run->output.file)
        output_file_flush(&run->output, true, error);
    struct checkpoint_progress progress = {.steps = run->committed};
    memcpy(&progress.extra, &run->latest_time, sizeof progress.extra);
    const struct checkpoint_callbacks callbacks = callbacks_for(run);
    return checkpoint_write(checkpoints, run->transport, unit, progress, &callbacks, error) &&
           (request != REQUEST_STOP || checkpoints_stop(checkpoints, error));
}

bool checkpointing_resume(struct event_run *run, struct error *error)
{
    struct checkpoint_progress progress;
    if (!checkpoint_find(run->options.checkpoints, unit, &progress, error))
        return transport_agree(run->transport, error);
    run->events_before = progress.steps;
    memcpy(&run->latest_time, &progress.extra, sizeof run->latest_time);
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        event_list events = worker_dequeue_all(worker);
        while (events.count > 0)
            worker_free_event(worker, events.items[--events.count]);
        free(events.items);
        memset(worker->sums, 0, run_sum_count(run) * sizeof *worker->sums);
        free(worker->retractions.slots);
        worker->retractions = (struct retractions){0};
        worker->output.count = 0;
    }
    const struct checkpoint_callbacks callbacks = callbacks_for(run);
    checkpoint_read(run->options.checkpoints, run->transport, unit, &callbacks, error);
    return transport_agree(run->transport, error);
}
