/*
 * The event is executed and undone by the same code as in a real rollback, and the state is
 * compared with a copy. The error names the bytes that differ.
 */
#include "sync/events/reverse_check.h"

#include "sync/events/breadth_first_rollback.h"
#include "sync/events/handler.h"
#include "sync/events/state_saving.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

enum { SHOWN_BYTES = 16 };

static void format_hex(char text[2 * SHOWN_BYTES + 1], const unsigned char *bytes, size_t count)
{
    text[0] = '\0';
    for (size_t i = 0; i < count && i < SHOWN_BYTES; i++)
        snprintf(text + 2 * i, 3, "%02x", bytes[i]);
}

static void report_difference(struct event_worker *worker, struct process *process,
                              const struct event *event, const unsigned char *before)
{
    const struct ebb_model *model = &worker->run->model;
    const unsigned char *after = (const unsigned char *)(process + 1);
    size_t first = 0, last = model->state_bytes - 1;
    while (before[first] == after[first])
        first++;
    while (before[last] == after[last])
        last--;
    char was[2 * SHOWN_BYTES + 1], is[sizeof was], message[sizeof was];
    format_hex(was, before + first, last + 1 - first);
    format_hex(is, after + first, last + 1 - first);
    format_hex(message, event->message, model->message_bytes);
    ebb_fail(handler_prepare(worker, process, event, HANDLER_REVERSE),
             "%s did not restore bytes %zu to %zu of the state: they were %s and are %s. The event "
             "was send %u of process %u, with the message '%s'",
             worker->run->options.undo == UNDO_REVERSE ? "reverse()" : "ebb_save()", first, last,
             was, is, event->number, event_sender(event), message);
    worker_fail(worker, ERROR_SYSTEM, event->time, worker->call.fault);
}

void reverse_check_event(struct event_worker *worker, struct process *process, struct event *event)
{
    assert(!process->latest);
    const struct event_run *run = worker->run;
    const size_t bytes = run->model.state_bytes;
    unsigned char *before =
        memcpy(transport_check_alloc(run->transport, malloc(bytes + 1)), process + 1, bytes);
    struct undo_record record = {.event = event, .before = process->metadata};
    handler_prepare(worker, process, event, HANDLER_FORWARD);
    state_saving_begin(worker,
                       run->options.undo == UNDO_COPY || run->options.undo == UNDO_PERIODIC);
    record.has_run = handler_forward(worker, event, false);
    state_saving_end(worker);
    handler_discard_sends(worker);
    record.log_bytes = (uint32_t)worker->log.count;
    if (worker->call.fault)
        worker_fail(worker, ERROR_SYSTEM, event->time, worker->call.fault);
    else
        rollback_restore_state(worker, process, &record, worker->memo, worker->log.items);
    if (!worker->has_quit && memcmp(before, process + 1, bytes) != 0)
        report_difference(worker, process, event, before);
    free(before);
}
