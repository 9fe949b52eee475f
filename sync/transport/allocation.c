/* The allocations that a protocol needs. They use no MPI, so a simulated transport shares them. */
#include "sync/transport/transport.h"

#include <stdlib.h>

void *transport_check_alloc(struct transport *transport, void *memory)
{
    if (!memory)
        transport_abort(transport, "out of memory for messages and their records");
    return memory;
}

void *transport_calloc(struct transport *transport, size_t count, size_t item_bytes)
{
    return transport_check_alloc(transport, calloc(count ? count : 1, item_bytes));
}
