#include "sync/events/saving.h"

#include <string.h>

/* The unit in which changes are found, where the model does not name them. */
enum { GRAIN_BYTES = 16 };

/* It follows the bytes that it describes. */
struct log_label {
    void *address;
    __extension__ uint64_t bytes : 63;
    __extension__ uint64_t is_amount : 1;
};

static void log_bytes(struct event_worker *worker, struct log_label label, const void *content)
{
    const size_t bytes = label.bytes;
    while (worker->log.capacity < worker->log.count + bytes + sizeof label)
        worker->log.items = transport_check_alloc(
            worker->run->transport, list_grow(worker->log.items, &worker->log.capacity, 1));
    memcpy(worker->log.items + worker->log.count, content, bytes);
    memcpy(worker->log.items + worker->log.count + bytes, &label, sizeof label);
    worker->log.count += bytes + sizeof label;
}

void ebb_save(struct ebb_process *process, const void *address, size_t bytes)
{
    if (process->is_recorded && bytes > 0)
        log_bytes(worker_of(process), (struct log_label){(void *)address, bytes, false}, address);
}

void saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount)
{
    *counter += amount;
    if (worker->call.is_recorded)
        log_bytes(worker, (struct log_label){counter, sizeof amount, true}, &amount);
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
            log_bytes(worker,
                      (struct log_label){state + from, (to < bytes ? to : bytes) - from, false},
                      worker->copy + from);
    }
}

void saving_restore(const unsigned char *log, size_t bytes)
{
    while (bytes > 0) {
        struct log_label label;
        memcpy(&label, log + bytes - sizeof label, sizeof label);
        bytes -= sizeof label + label.bytes;
        uint64_t amount = 0;
        memcpy(label.is_amount ? &amount : label.address, log + bytes, label.bytes);
        if (label.is_amount)
            *(uint64_t *)label.address -= amount;
    }
}
