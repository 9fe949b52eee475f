#include "sync/events/storage.h"

#include "sync/events/cargo.h"

#include <stdlib.h>
#include <string.h>

static const char unit[] = "events";

#define NO_PROCESS UINT32_MAX

/* A place is a range of processes, in steps that keep it within an int. */
static struct box own_extent(const struct event_run *run)
{
    struct box extent = {{INT32_MAX, 0, 0}, {0, 1, 1}};
    for (uint32_t id = 0; id < run->model.processes; id++) {
        if (run_worker(run, mapping_worker(&run->mapping, id))) {
            extent.from[X] = min_int(extent.from[X], (int)(id / 4));
            extent.to[X] = (int)(id / 4) + 1;
        }
    }
    return extent;
}

static void save_processes(struct event_run *run, struct stream *stream)
{
    for (uint32_t id = 0; id < run->model.processes; id++) {
        const struct event_worker *worker = run_worker(run, mapping_worker(&run->mapping, id));
        if (!worker)
            continue;
        stream_write(stream, &id, sizeof id);
        cargo_write_process(stream, run, process_at(worker, id));
    }
    stream_write(stream, &(uint32_t){NO_PROCESS}, sizeof(uint32_t));
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        const event_list events = worker_take_events(worker);
        for (size_t i = 0; i < events.count; i++)
            cargo_write_event(stream, run, events.items[i]);
        worker_put_events(worker, events);
    }
    cargo_end_events(stream);
}

static void load_processes(struct event_run *run, struct stream *stream)
{
    struct process *foreign = transport_check_alloc(run->transport, malloc(run->process_bytes));
    for (uint32_t id = 0; stream_read(stream, &id, sizeof id) && id < run->model.processes;) {
        const struct event_worker *worker = run_worker(run, mapping_worker(&run->mapping, id));
        cargo_read_process(stream, run, worker ? process_at(worker, id) : foreign);
    }
    free(foreign);
    cargo_read_events(stream, run);
}

/* The totals' limbs, and then the tallies. */
static uint64_t *sum_at(struct event_worker *worker, size_t index)
{
    const size_t limbs = (size_t)MAX_TOTALS * SUM_LIMBS;
    return index < limbs ? &worker->totals[index / SUM_LIMBS][index % SUM_LIMBS]
                         : &worker->tallies[index - limbs];
}

static size_t sum_count(const struct event_run *run)
{
    return (size_t)MAX_TOTALS * SUM_LIMBS + run->model.tallies;
}

/* Sums are stored as pairs of an index and an amount, of which the last has no amount. */
static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    struct event_run *run = self;
    if (kind == PIECE_SPATIAL) {
        save_processes(run, stream);
        return;
    }
    for (size_t i = 0; i <= sum_count(run); i++) {
        uint64_t pair[2] = {i, 0};
        for (uint32_t thread = 0; i < sum_count(run) && thread < run->threads; thread++)
            pair[1] += *sum_at(&run->workers[thread], i);
        if (pair[1] || i == sum_count(run))
            stream_write(stream, pair, sizeof pair);
    }
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    struct event_run *run = self;
    if (kind == PIECE_SPATIAL)
        load_processes(run, stream);
    for (uint64_t pair[2]; kind == PIECE_GLOBAL && stream_read(stream, pair, sizeof pair) &&
                           pair[0] < sum_count(run);)
        *sum_at(run->workers, pair[0]) += pair[1];
}

bool storage_serve(struct event_run *run, struct error *error)
{
    struct checkpoints *checkpoints = run->options.checkpoints;
    const enum checkpoint_request request = checkpoints_agree(checkpoints, run->transport);
    if (request == REQUEST_NONE)
        return true;
    struct checkpoint_progress progress = {0};
    for (uint32_t i = 0; i < run->threads; i++)
        progress.steps +=
            run->workers[i].counts[EVENTS_PROCESSED] - run->workers[i].counts[EVENTS_UNDONE];
    transport_sum(run->transport, &progress.steps, 1);
    progress.steps += run->events_before;
    return checkpoint_write(checkpoints, run->transport, unit, progress,
                            &(struct checkpoint_callbacks){save, load, run, own_extent(run)},
                            error) &&
           (request != REQUEST_STOP || checkpoints_stop(checkpoints, error));
}

bool storage_resume(struct event_run *run, struct error *error)
{
    struct checkpoint_progress progress;
    if (!checkpoint_find(run->options.checkpoints, unit, &progress, error))
        return transport_agree(run->transport, error);
    run->events_before = progress.steps;
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        event_list events = worker_take_events(worker);
        while (events.count > 0)
            worker_free_event(worker, events.items[--events.count]);
        free(events.items);
        memset(worker->totals, 0, sizeof worker->totals);
        memset(worker->tallies, 0, run->model.tallies * sizeof *worker->tallies);
    }
    checkpoint_read(run->options.checkpoints, run->transport, unit,
                    &(struct checkpoint_callbacks){save, load, run, own_extent(run)}, error);
    return transport_agree(run->transport, error);
}
