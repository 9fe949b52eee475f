/*
 * A log entry is the saved bytes followed by a trailer with their address and length, so that the
 * log can be read from its end. Where incremental saving has no help from the model, the state is
 * compared with a copy that was made before the event.
 */
#include "sync/events/state_saving.h"

#include <assert.h>
#include <string.h>

/* A state is compared with its copy in blocks of this size. */
enum { COMPARED_BYTES = 16 };

struct log_trailer {
    void *address;
    __extension__ uint64_t bytes : 63;
    __extension__ uint64_t is_amount : 1; /* subtract the bytes from the counter at `address` */
};

static void log_bytes(struct event_worker *worker, struct log_trailer trailer, const void *content)
{
    const size_t bytes = trailer.bytes;
    while (worker->log.capacity < worker->log.count + bytes + sizeof trailer)
        worker->log.items = transport_check_alloc(
            worker->run->transport, list_grow(worker->log.items, &worker->log.capacity, 1));
    memcpy(worker->log.items + worker->log.count, content, bytes);
    memcpy(worker->log.items + worker->log.count + bytes, &trailer, sizeof trailer);
    worker->log.count += bytes + sizeof trailer;
}

void ebb_save(struct ebb_process *process, const void *address, size_t bytes)
{
    if (process->is_recorded && bytes > 0)
        log_bytes(worker_of(process), (struct log_trailer){(void *)address, bytes, false}, address);
}

void state_saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount)
{
    *counter += amount;
    if (worker->call.is_recorded)
        log_bytes(worker, (struct log_trailer){counter, sizeof amount, true}, &amount);
}

static bool finds_changes(const struct event_run *run)
{
    return run->options.undo == UNDO_INCREMENTAL && !run->model.saves_changes;
}

void state_saving_begin(struct event_worker *worker, bool is_snapshot)
{
    const size_t bytes = worker->run->model.state_bytes;
    worker->log.count = 0;
    worker->call.is_recorded = true;
    if (is_snapshot)
        ebb_save(&worker->call, worker->call.process + 1, bytes);
    if (finds_changes(worker->run))
        memcpy(worker->state_copy, worker->call.process + 1, bytes);
}

void state_saving_end(struct event_worker *worker)
{
    assert(worker->call.is_recorded);
    const size_t bytes = worker->run->model.state_bytes;
    unsigned char *state = (unsigned char *)(worker->call.process + 1);
    for (size_t from = 0, to = 0; finds_changes(worker->run) && from < bytes;
         from = to + COMPARED_BYTES) {
        for (to = from; to < bytes; to += COMPARED_BYTES)
            if (memcmp(state + to, worker->state_copy + to,
                       bytes - to < COMPARED_BYTES ? bytes - to : COMPARED_BYTES) == 0)
                break;
        if (to > from)
            log_bytes(worker,
                      (struct log_trailer){state + from, (to < bytes ? to : bytes) - from, false},
                      worker->state_copy + from);
    }
}

void state_saving_restore(const unsigned char *log, size_t bytes)
{
    while (bytes > 0) {
        struct log_trailer trailer;
        memcpy(&trailer, log + bytes - sizeof trailer, sizeof trailer);
        assert(bytes >= sizeof trailer + trailer.bytes);
        bytes -= sizeof trailer + trailer.bytes;
        uint64_t amount = 0;
        memcpy(trailer.is_amount ? &amount : trailer.address, log + bytes, trailer.bytes);
        if (trailer.is_amount)
            *(uint64_t *)trailer.address -= amount;
    }
}
