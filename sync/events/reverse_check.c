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

static void report_difference(struct event_worker *worker, const struct process_type *type,
                              struct process *process, const struct event *event,
                              const unsigned char *before)
{

    const unsigned char *after = (const unsigned char *)(process + 1);
    size_t first = 0, last = type->declared.state_bytes - 1;
    while (before[first] == after[first])
        first++;
    while (before[last] == after[last])
        last--;
    char was[2 * SHOWN_BYTES + 1], is[sizeof was], message[sizeof was];
    format_hex(was, before + first, last + 1 - first);
    format_hex(is, after + first, last + 1 - first);
    format_hex(message, event->message, event_message_bytes(&worker->event_pool, event));
    ebb_fail(
        handler_prepare(worker, process, event, HANDLER_REVERSE),
        "%s did not restore bytes %zu to %zu of the state: they were %s and are %s. The event "
        "was send %u of process %u, with the message '%s'. If those bytes are padding between the "
        "fields of a struct, copy it with memcpy(), or order its fields so that it has none",
        type->undo == UNDO_REVERSE ? "reverse()" : "ebb_save()", first, last, was, is,
        event->number, event_sender(event), message);
    worker_fail(worker, ERROR_SYSTEM, event->time, worker->call.fault);
}

void reverse_check_event(struct event_worker *worker, const struct process_type *type,
                         struct process *process, struct event *event)
{
    assert(!process->latest);
    const size_t bytes = type->declared.state_bytes;
    unsigned char *before = memcpy(transport_check_alloc(worker->run->transport, malloc(bytes + 1)),
                                   process + 1, bytes);
    const struct process_metadata metadata = process->metadata;
    handler_prepare(worker, process, event, HANDLER_FORWARD);
    state_saving_begin(worker);
    if (type->copies_state)
        state_saving_copy(worker, type);
    const bool has_run = handler_forward(worker, type, false);
    state_saving_end(worker, type);
    handler_discard(worker);
    if (worker->call.fault) {
        worker_fail(worker, ERROR_SYSTEM, event->time, worker->call.fault);
    } else {
        struct undo_record *record = record_alloc_with_extras(worker, type);
        record_link(worker, record, process, event);
        record->before = metadata;
        record->has_run = has_run;
        rollback_restore_state(worker, process, record);
        record_unlink_latest(worker, process);
        record->is_undone = true;
        record_free(worker, record);
    }
    if (!worker->has_quit && memcmp(before, process + 1, bytes) != 0)
        report_difference(worker, type, process, event, before);
    free(before);
}
