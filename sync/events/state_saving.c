/*
 * A log entry is the saved bytes followed by a trailer with their address and length, so that the
 * log can be read from its end.
 */
#include "sync/events/state_saving.h"

#include <assert.h>
#include <string.h>

enum entry_kind {
    ENTRY_BYTES,       /* to copy back to the address */
    ENTRY_AMOUNT,      /* to subtract from the counter at the address */
    ENTRY_RETRACTIONS, /* a block whose bits go back into the worker's table */
};

struct log_trailer {
    void *address;
    __extension__ uint64_t bytes : 62;
    __extension__ uint64_t kind : 2;
};

/* A state is compared with its copy in blocks, of which an unchanged one has room for a trailer. */
enum { COMPARED_BYTES = sizeof(struct log_trailer) };

static void log_entry(struct event_worker *worker, struct log_trailer trailer, const void *content)
{
    struct state_log *log = &worker->log;
    const size_t bytes = trailer.bytes;
    if (log->capacity - log->count < bytes + sizeof trailer)
        state_log_grow(log, bytes + sizeof trailer, worker->run->transport);
    memcpy(mempcpy(log->bytes + log->count, content, bytes), &trailer, sizeof trailer);
    log->count += bytes + sizeof trailer;
}

void ebb_save(struct ebb_process *process, const void *address, size_t bytes)
{
    if (process->is_recorded && bytes > 0)
        log_entry(worker_of(process), (struct log_trailer){(void *)address, bytes, ENTRY_BYTES},
                  address);
}

void state_saving_copy(struct event_worker *worker, const struct process_type *type)
{
    ebb_save(&worker->call, worker->call.process + 1, type->declared.state_bytes);
}

void state_saving_add(struct event_worker *worker, uint64_t *counter, uint64_t amount)
{
    *counter += amount;
    if (worker->call.is_recorded)
        log_entry(worker, (struct log_trailer){counter, sizeof amount, ENTRY_AMOUNT}, &amount);
}

void state_saving_set_retractions(struct event_worker *worker, struct retraction_block *block,
                                  uint64_t bits)
{
    if (worker->call.is_recorded)
        log_entry(worker, (struct log_trailer){NULL, sizeof *block, ENTRY_RETRACTIONS}, block);
    block->bits = bits;
}

static bool has_changed(const unsigned char *state, const unsigned char *copy, size_t at,
                        size_t bytes)
{
    return memcmp(state + at, copy + at, bytes - at < COMPARED_BYTES ? bytes - at : COMPARED_BYTES);
}

/* The log starts with the copy. Its changed parts are moved to the front, each as an entry. */
void state_saving_end(struct event_worker *worker, const struct process_type *type)
{
    if (type->undo != UNDO_INCREMENTAL || !type->copies_state)
        return;
    const size_t state_bytes = type->declared.state_bytes;
    struct state_log *log = &worker->log;
    unsigned char *state = (unsigned char *)(worker->call.process + 1), *kept = log->bytes;
    const size_t copy_bytes = state_bytes + sizeof(struct log_trailer);
    assert(log->count >= copy_bytes);
    for (size_t from = 0, to = 0; from < state_bytes; from = to + COMPARED_BYTES) {
        for (to = from; to < state_bytes && has_changed(state, log->bytes, to, state_bytes);)
            to += COMPARED_BYTES;
        if (to == from)
            continue;
        const size_t bytes = (to < state_bytes ? to : state_bytes) - from;
        const struct log_trailer trailer = {state + from, bytes, ENTRY_BYTES};
        memmove(kept, log->bytes + from, bytes);
        kept = mempcpy(kept + bytes, &trailer, sizeof trailer);
    }
    memmove(kept, log->bytes + copy_bytes, log->count - copy_bytes);
    log->count = (size_t)(kept - log->bytes) + log->count - copy_bytes;
}

/* A block that is no longer in the table was not needed any more. */
static void restore_retractions(struct event_worker *worker, const unsigned char *content)
{
    struct retraction_block saved;
    memcpy(&saved, content, sizeof saved);
    struct retraction_block *block = retractions_find(&worker->retractions, &saved);
    if (block)
        block->bits = saved.bits;
}

void state_saving_restore(struct event_worker *worker, const unsigned char *log, size_t bytes)
{
    while (bytes > 0) {
        struct log_trailer trailer;
        memcpy(&trailer, log + bytes - sizeof trailer, sizeof trailer);
        assert(bytes >= sizeof trailer + trailer.bytes);
        bytes -= sizeof trailer + trailer.bytes;
        if (trailer.kind == ENTRY_BYTES) {
            memcpy(trailer.address, log + bytes, trailer.bytes);
        } else if (trailer.kind == ENTRY_AMOUNT) {
            uint64_t amount;
            memcpy(&amount, log + bytes, sizeof amount);
            *(uint64_t *)trailer.address -= amount;
        } else {
            restore_retractions(worker, log + bytes);
        }
    }
}
