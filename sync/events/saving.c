#include "sync/events/saving.h"

#include <string.h>

/* The unit in which changes are found, where the model does not name them. */
enum { GRAIN_BYTES = 16 };

/* It follows the bytes that it describes. */
struct log_label {
    void *address;
    size_t bytes;
};

static void log_bytes(struct event_worker *worker, void *address, const void *content, size_t bytes)
{
    const struct log_label label = {address, bytes};
    while (worker->log.capacity < worker->log.count + bytes + sizeof label)
        worker->log.items = transport_need(worker->run->transport,
                                           list_grow(worker->log.items, &worker->log.capacity, 1));
    memcpy(worker->log.items + worker->log.count, content, bytes);
    memcpy(worker->log.items + worker->log.count + bytes, &label, sizeof label);
    worker->log.count += bytes + sizeof label;
}

void ebb_save(struct ebb_process *process, const void *address, size_t bytes)
{
    if (process->is_recorded && bytes > 0)
        log_bytes(worker_of(process), (void *)address, address, bytes);
}

static bool finds_changes(const struct event_run *run)
{
    return run->options.undo == UNDO_INCREMENTAL && !run->model.saves_changes;
}

void saving_begin(struct event_worker *worker, bool is_snapshot)
{
    const size_t bytes = worker->run->model.state_bytes;
    worker->log.count = 0;
    worker->call.is_recorded = true;
    if (is_snapshot)
        ebb_save(&worker->call, worker->call.process + 1, bytes);
    if (finds_changes(worker->run))
        memcpy(worker->copy, worker->call.process + 1, bytes);
}

void saving_end(struct event_worker *worker)
{
    const size_t bytes = worker->run->model.state_bytes;
    unsigned char *state = (unsigned char *)(worker->call.process + 1);
    for (size_t from = 0, to = 0; finds_changes(worker->run) && from < bytes;
         from = to + GRAIN_BYTES) {
        for (to = from; to < bytes; to += GRAIN_BYTES)
            if (memcmp(state + to, worker->copy + to,
                       bytes - to < GRAIN_BYTES ? bytes - to : GRAIN_BYTES) == 0)
                break;
        if (to > from)
            log_bytes(worker, state + from, worker->copy + from, (to < bytes ? to : bytes) - from);
    }
}

void saving_restore(const unsigned char *log, size_t bytes)
{
    while (bytes > 0) {
        struct log_label label;
        memcpy(&label, log + bytes - sizeof label, sizeof label);
        bytes -= sizeof label + label.bytes;
        memcpy(label.address, log + bytes, label.bytes);
    }
}
