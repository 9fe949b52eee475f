/* A log grows by being copied to a new mapping, which its slack makes rare. */
#include "sync/events/state_log.h"

#include "base/numbers.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void state_log_grow(struct state_log *log, size_t bytes, struct transport *transport)
{
    const size_t count = log->count, capacity = 2 * count + bytes + LOG_SLACK_BYTES;
    void *mapping =
        mmap(NULL, capacity, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    transport_check_alloc(transport, mapping == MAP_FAILED ? NULL : mapping);
    madvise(mapping, capacity, MADV_HUGEPAGE); /* only advice: small pages work too */
    if (count > 0)
        memcpy(mapping, log->bytes, count);
    state_log_clear(log);
    *log = (struct state_log){mapping, count, capacity};
}

void state_log_clear(struct state_log *log)
{
    if (log->bytes)
        munmap(log->bytes, log->capacity);
    *log = (struct state_log){0};
}

unsigned char *state_log_take(struct state_log *log)
{
    unsigned char *bytes = log->bytes;
    const size_t kept = round_up_size(log->count, (size_t)sysconf(_SC_PAGESIZE));
    if (kept < log->capacity)
        munmap(bytes + kept, log->capacity - kept);
    *log = (struct state_log){0};
    return bytes;
}

void state_log_free_taken(unsigned char *bytes, size_t count)
{
    munmap(bytes, count);
}
