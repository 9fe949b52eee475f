/*
 * The step and its reversal. A lossless span is reversed by running the same arithmetic again. A
 * lossy one destroys the older level and its absorber memory, so those two, and nothing else, go
 * to a log: the toggle between reversal and state saving of Seal and Perumalla, appendix A.
 */
#include "kernels/kernel.h"

#include "base/numbers.h"

#include <string.h>

static bool is_lossy(const struct kernel_span *span)
{
    return span->medium == MEDIUM_SURFACE || span->absorbing;
}

static size_t row_count(const struct tile_view *view)
{
    return (size_t)view->size[X] * (size_t)view->size[Y];
}

static size_t row_bytes(const struct kernel_span *span)
{
    return (size_t)divide_up(span->to - span->from, CHUNK_CELLS) * CHUNK_BYTES;
}

static size_t memory_bytes(const struct tile_view *view, const struct kernel_span *span)
{
    return row_count(view) * row_bytes(span) * (size_t)absorber_memories(span->absorbing);
}

static char *save(const struct tile_view *view, const struct kernel_span *span, char *log)
{
    for (size_t row = 0; row < row_count(view); row++, log += row_bytes(span))
        memcpy(log, view->other + row * view->row_stride + span->from, row_bytes(span));
    if (span->absorbing)
        memcpy(log, span->memory, memory_bytes(view, span));
    return log + memory_bytes(view, span);
}

static const char *restore(const struct tile_view *view, const struct kernel_span *span,
                           const char *log)
{
    for (size_t row = 0; row < row_count(view); row++, log += row_bytes(span))
        memcpy(view->other + row * view->row_stride + span->from, log, row_bytes(span));
    if (span->absorbing)
        memcpy(span->memory, log, memory_bytes(view, span));
    return log + memory_bytes(view, span);
}

size_t kernel_log_bytes(const struct tile_view *view, const struct kernel_tile *tile)
{
    size_t bytes = 0;
    for (int i = 0; i < tile->span_count; i++) {
        const struct kernel_span *span = &tile->spans[i];
        if (is_lossy(span))
            bytes += row_count(view) * row_bytes(span) + memory_bytes(view, span);
    }
    return bytes;
}

void kernel_forward(const struct kernel_backend *backend, const struct tile_view *view,
                    const struct kernel_tile *tile, void *log)
{
    for (int i = 0; i < tile->span_count; i++) {
        const struct kernel_span *span = &tile->spans[i];
        if (log && is_lossy(span))
            log = save(view, span, log);
        backend->step_span(view, tile, span);
    }
}

void kernel_reverse(const struct kernel_backend *backend, const struct tile_view *view,
                    const struct kernel_tile *tile, const void *log)
{
    for (int i = 0; i < tile->span_count; i++) {
        const struct kernel_span *span = &tile->spans[i];
        if (is_lossy(span))
            log = restore(view, span, log);
        else
            backend->step_span(view, tile, span);
    }
}
