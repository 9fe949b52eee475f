/*
 * A buffer is a series of entries, each a header and the bytes of one event. The output of init()
 * sorts before that of all events, and that of finish() after it, both by process.
 */
#include "sync/events/output.h"

#include "sync/events/ties.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The buffers of all workers pass through rank 0, so they share a size, within these limits. */
enum { ALL_BUFFERS_BYTES = 1 << 26, MIN_BUFFER_BYTES = 1 << 14, MAX_BUFFER_BYTES = 1 << 20 };

/* A rank's buffers take at most this share of its memory budget. */
static const double budget_share = 0.05;

enum { USUAL_LINE_BYTES = 200 };

/* This is part of the checkpoint format. */
struct entry_header {
    struct event_place place;
    uint64_t bytes;
};

static struct entry_header header_at(const unsigned char *entry)
{
    struct entry_header header;
    memcpy(&header, entry, sizeof header);
    return header;
}

/* Tells whether the call's output is wanted. Without a result folder it has nowhere to go. */
static bool may_write(struct ebb_process *process, const char *function)
{
    const struct event_run *run = worker_of(process)->run;
    if (process_may_call(process, function, ~(1U << HANDLER_REVERSE)) && !run->model.output_file)
        ebb_fail(process, "it calls %s(), but the model names no output_file", function);
    process->has_effects |= run->options.output_folder != NULL;
    return !process->fault && run->options.output_folder;
}

void ebb_output(struct ebb_process *process, const void *bytes, size_t count)
{
    struct event_worker *worker = worker_of(process);
    if (may_write(process, "ebb_output") && count > 0)
        memcpy(output_bytes_extend(&worker->pending_output, count, worker->run->transport), bytes,
               count);
}

void ebb_printf(struct ebb_process *process, const char *format, ...)
{
    struct event_worker *worker = worker_of(process);
    output_bytes *pending = &worker->pending_output;
    if (!may_write(process, "ebb_printf"))
        return;
    for (size_t room = USUAL_LINE_BYTES;;) {
        char *text = (char *)output_bytes_extend(pending, room, worker->run->transport);
        pending->count -= room;
        va_list arguments;
        va_start(arguments, format);
        const int length = vsnprintf(text, room, format, arguments);
        va_end(arguments);
        if (length < 0) {
            ebb_fail(process, "ebb_printf() cannot format its text");
            return;
        }
        if ((size_t)length < room) {
            pending->count += (size_t)length;
            return;
        }
        room = (size_t)length + 1;
    }
}

void output_commit(struct event_worker *worker)
{
    const struct event *event = worker->call.event;
    const enum handler_kind handler = worker->call.handler;
    struct entry_header header = {event_place_of(event), worker->pending_output.count};
    if (handler == HANDLER_INIT || handler == HANDLER_FINISH)
        header.place.time = handler == HANDLER_INIT ? -INFINITY : INFINITY;
    if (header.bytes == 0)
        return;
    unsigned char *entry =
        output_bytes_extend(&worker->output, sizeof header + header.bytes, worker->run->transport);
    memcpy(mempcpy(entry, &header, sizeof header), worker->pending_output.items, header.bytes);
    worker->pending_output.count = 0;
}

void output_init(struct event_run *run)
{
    const double share = clamp_int((int)(ALL_BUFFERS_BYTES / run->mapping.workers),
                                   MIN_BUFFER_BYTES, MAX_BUFFER_BYTES);
    run->max_output_bytes =
        (size_t)fmin(share, budget_share * run->options.memory_bytes / run->threads);
    run->output_horizon = run->output.limit.time = INFINITY;
}

bool output_open(struct event_run *run, struct error *error)
{
    if (!run_writes_output(run) || transport_rank(run->transport) != 0)
        return true;
    return (run->output.extent.number ? output_file_reopen : output_file_create)(
        &run->output, run->options.output_folder, run->model.output_file, error);
}

static int compare_entries(const void *left, const void *right)
{
    const struct event_place a = header_at(*(const unsigned char *const *)left).place,
                             b = header_at(*(const unsigned char *const *)right).place;
    return place_precedes(a, b) ? -1 : place_precedes(b, a);
}

/*
 * Writes the waiting entries that precede the first event, and keeps the others. A worker that is
 * far ahead must not add to those without end, so the limit is where they exceed a buffer.
 */
static void write_due(struct event_run *run, struct event_place first)
{
    struct output_file *output = &run->output;
    const output_bytes all = output->waiting;
    LIST(const unsigned char *) entries = {0};
    for (size_t at = 0; at < all.count;
         at += sizeof(struct entry_header) + header_at(all.items + at).bytes)
        LIST_PUSH(run->transport, &entries, all.items + at);
    LIST_SORT(&entries, compare_entries);

    output_bytes kept = {0};
    output->limit.time = INFINITY;
    for (size_t i = 0; i < entries.count; i++) {
        const struct entry_header header = header_at(entries.items[i]);
        const size_t bytes = sizeof header + header.bytes;
        if (place_precedes(header.place, first) || isinf(first.time)) {
            output_file_write(output, entries.items[i] + sizeof header, header.bytes);
            continue;
        }
        memcpy(output_bytes_extend(&kept, bytes, run->transport), entries.items[i], bytes);
        if (kept.count > run->max_output_bytes && isinf(output->limit.time))
            output->limit = header.place;
    }
    output->waiting = kept;
    output->sorted_bytes = kept.count;
    free(entries.items);
    free(all.items);
}

/* While a worker is held back the segments are short, so their output is left to gather. */
static bool may_put_off(const struct event_run *run, struct event_place first)
{
    const struct output_file *output = &run->output;
    return !isinf(first.time) && first.time == output->limit.time &&
           place_precedes(first, output->limit) &&
           output->waiting.count < output->sorted_bytes + run->max_output_bytes;
}

bool output_holds_back(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const struct event *next = worker_next_event(worker);
    return next && next->time == run->start_time &&
           place_precedes(run->output.limit, event_place_of(next));
}

static void add_waiting(void *context, const void *bytes, size_t count)
{
    struct event_run *run = context;
    if (count > 0)
        memcpy(output_bytes_extend(&run->output.waiting, count, run->transport), bytes, count);
}

bool output_flush(struct event_run *run, double time, struct error *error)
{
    if (!run_writes_output(run))
        return true;
    for (uint32_t i = 0; i < run->threads; i++) {
        add_waiting(run, run->workers[i].output.items, run->workers[i].output.count);
        run->workers[i].output.count = 0;
    }
    const bool is_root = transport_rank(run->transport) == 0;
    output_bytes *waiting = &run->output.waiting;
    transport_gather(run->transport, waiting->items, is_root ? 0 : waiting->count, 1, add_waiting,
                     run);
    const struct event_place first =
        ties_agree_on_first(run, time, worker_next_event(ties_earliest_worker(run)));
    if (is_root) {
        if (!may_put_off(run, first))
            write_due(run, first);
        output_file_flush(&run->output, false, error);
    } else {
        waiting->count = 0;
    }
    transport_broadcast(run->transport, &run->output.limit, sizeof run->output.limit);
    run->output_horizon = time_just_after(run->output.limit.time);
    return transport_agree(run->transport, error);
}

void output_save(const struct event_run *run, struct stream *stream)
{
    const struct output_file *output = &run->output;
    if (!run_writes_output(run))
        return;
    stream_write(stream, &output->extent, sizeof output->extent);
    stream_write(stream, &(uint64_t){output->waiting.count}, sizeof(uint64_t));
    if (output->waiting.count > 0)
        stream_write(stream, output->waiting.items, output->waiting.count);
}

/* Every rank has saved its part, but only that of rank 0 has a file. */
void output_load(struct event_run *run, struct stream *stream)
{
    struct output_extent extent;
    uint64_t count = 0;
    if (!run_writes_output(run) || !stream_read(stream, &extent, sizeof extent) ||
        !stream_read(stream, &count, sizeof count) || extent.number == 0)
        return;
    run->output.extent = extent;
    if (count > 0)
        stream_read(stream, output_bytes_extend(&run->output.waiting, count, run->transport),
                    count);
}
