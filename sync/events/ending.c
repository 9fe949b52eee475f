/*
 * The limit on events is approached in segments. Each worker may keep an equal share of the events
 * that remain, so a segment cannot overshoot. When fewer remain than there are workers, a segment
 * runs the events of one time.
 */
#include "sync/events/ending.h"

#include "base/clock.h"
#include "sync/events/output.h"
#include "sync/events/undo_records.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void ebb_stop(struct ebb_process *process, const char *format, ...)
{
    struct event_worker *worker = worker_of(process);
    if (process_may_call(process, "ebb_stop", 1U << HANDLER_INIT | 1U << HANDLER_FORWARD) &&
        !worker->run->model.may_stop)
        ebb_fail(process, "it calls ebb_stop(), but the model does not set may_stop");
    if (process->fault || worker->pending_stop)
        return;
    worker->pending_stop = transport_calloc(worker->run->transport, MAX_REASON_BYTES, 1);
    process->has_effects = true;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(worker->pending_stop, MAX_REASON_BYTES, format, arguments);
    va_end(arguments);
}

bool ending_needs_holding(const struct event_run *run)
{
    return run->mapping.workers > 1 &&
           (run->model.may_stop || run->options.max_events > 0 || run->options.max_seconds > 0);
}

bool ending_halts_if_overdue(struct event_worker *worker)
{
    if (worker->run->ending.cause || clock_coarse_seconds() < worker->run->deadline_s)
        return false;
    worker->max_kept = worker_kept_events(worker);
    run_request_halt(worker->run);
    return true;
}

void ending_note_stop(struct event_worker *worker, const struct event *event)
{
    worker->horizon = fmin(worker->horizon, time_just_after(event->time));
}

void ending_find_horizon(struct event_worker *worker)
{
    worker->horizon = fmin(worker->run->horizon, time_just_after(worker->stop.time));
    for (const struct undo_record *record = worker->oldest; record; record = record->newer)
        if (record->stops)
            ending_note_stop(worker, record->event);
}

static bool stop_precedes(const struct committed_stop *a, const struct committed_stop *b)
{
    return a->time != b->time ? a->time < b->time : a->process < b->process;
}

void ending_commit_stop(struct event_worker *worker, char *reason)
{
    const struct event *event = worker->call.event;
    struct committed_stop stop = {event->time, event->target, reason};
    if (stop_precedes(&stop, &worker->stop)) {
        reason = worker->stop.reason;
        worker->stop = stop;
    }
    free(reason);
    ending_note_stop(worker, event);
    run_request_halt(worker->run);
}

/* Of the stops at the earliest time, that of the lowest process gives the reason. */
static void agree_on_stop(struct event_run *run)
{
    const struct committed_stop *own = &run->workers->stop;
    for (uint32_t i = 1; i < run->threads; i++)
        own = stop_precedes(&run->workers[i].stop, own) ? &run->workers[i].stop : own;
    const double time = -transport_max(run->transport, -own->time);
    if (isinf(time))
        return;
    const double process =
        -transport_max(run->transport, own->time == time ? -(double)own->process : -INFINITY);
    struct error text = {0}; /* The transport knows how to share one rank's error. */
    if (own->time == time && own->process == process)
        error_set(&text, ERROR_STOPPED, "%s", own->reason);
    transport_agree(run->transport, &text);
    run->ending = (struct event_ending){ENDED_BY_MODEL, time, .process = (uint32_t)process};
    snprintf(run->ending.reason, MAX_REASON_BYTES, "%.*s", MAX_REASON_BYTES - 1, text.message);
}

void ending_update(struct event_run *run)
{
    const struct event_options *options = &run->options;
    uint64_t kept = 0;
    for (uint32_t i = 0; i < run->threads; i++) {
        kept += worker_kept_events(&run->workers[i]);
        run->latest_time = fmax(run->latest_time, run->workers[i].latest_time);
    }
    transport_sum(run->transport, &kept, 1);
    run->committed = run->events_before + kept;
    run->latest_time = transport_max(run->transport, run->latest_time);
    if (run->model.may_stop)
        agree_on_stop(run);
    if (run->ending.cause)
        return;
    if (options->max_events > 0 && run->committed >= options->max_events)
        run->ending = (struct event_ending){ENDED_BY_EVENTS, .time = run->latest_time};
    else if (options->max_seconds > 0 && !isinf(run->start_time) &&
             transport_max(run->transport, clock_seconds() >= run->deadline_s) > 0)
        run->ending = (struct event_ending){ENDED_BY_WALL_TIME, .time = run->latest_time};
}

void ending_limit_segment(struct event_run *run)
{
    const uint64_t max_events = run->ending.cause ? 0 : run->options.max_events;
    const uint64_t share = max_events ? (max_events - run->committed) / run->mapping.workers : 0;
    if (max_events && share == 0)
        run->horizon = fmin(run->horizon, time_just_after(run->start_time));
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        worker->max_kept = share ? worker_kept_events(worker) + share : UINT64_MAX;
        if (output_holds_back(worker))
            worker->max_kept = worker_kept_events(worker);
        ending_find_horizon(worker);
    }
}
