/*
 * The step and its reversal. A lossless span is reversed by running the same arithmetic again. A
 * lossy one destroys the older time level and its absorber memory, so those two, and nothing else,
 * go to a log. This is the toggle between reverse computation and state saving of Seal and
 * Perumalla (2009), appendix A.1, applied span by span.
 */
#include "kernels/kernel.h"

#include <assert.h>
#include <string.h>

static bool is_lossy(const struct kernel_span *span)
{
    return medium_is_lossy(span->medium) || span->absorbing;
}

static size_t field_bytes(const int footprint[2], const struct kernel_span *span)
{
    return level_cells(footprint, span->to - span->from) * sizeof(int32_t);
}

size_t kernel_memory_bytes(const int footprint[2], const struct kernel_span *span)
{
    return field_bytes(footprint, span) * (size_t)absorber_memories(span->absorbing);
}

static char *save(const struct tile_view *view, const struct kernel_span *span, char *log)
{
    memcpy(log, view->other + cell_offset(view->footprint, 0, 0, span->from),
           field_bytes(view->footprint, span));
    log += field_bytes(view->footprint, span);
    if (span->absorbing)
        memcpy(log, span->memory, kernel_memory_bytes(view->footprint, span));
    return log + kernel_memory_bytes(view->footprint, span);
}

static const char *restore(const struct tile_view *view, const struct kernel_span *span,
                           const char *log, bool is_last)
{
    assert(log);
    memcpy(view->other + cell_offset(view->footprint, 0, 0, span->from), log,
           field_bytes(view->footprint, span));
    log += field_bytes(view->footprint, span);
    if (span->absorbing && is_last)
        memcpy(span->memory, log, kernel_memory_bytes(view->footprint, span));
    return log + kernel_memory_bytes(view->footprint, span);
}

size_t kernel_log_bytes(const int footprint[2], const struct kernel_tile *tile)
{
    size_t bytes = 0;
    for (int i = 0; i < tile->span_count; i++)
        if (is_lossy(&tile->spans[i]))
            bytes += field_bytes(footprint, &tile->spans[i]) +
                     kernel_memory_bytes(footprint, &tile->spans[i]);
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
                    const struct kernel_tile *tile, const void *log, bool is_last)
{
    for (int i = 0; i < tile->span_count; i++) {
        const struct kernel_span *span = &tile->spans[i];
        if (is_lossy(span))
            log = restore(view, span, log, is_last);
        else
            backend->step_span(view, tile, span);
    }
}
