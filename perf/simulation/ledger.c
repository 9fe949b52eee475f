/*
 * A block is charged to the rank that is running. Ranks share no memory but packets, which are the
 * network's and are only counted.
 */
#include "perf/simulation/ledger.h"

#include "numa/pool.h"
#include "perf/simulation/network.h"
#include "perf/simulation/wrapper.h"
#include "src/util/memory.h"

#include <malloc.h>

#define WRAP(name)                                                                                 \
    __typeof__(name) counted_##name WRAPPER(name);                                                 \
    __typeof__(name) original_##name ORIGINAL(name)

WRAP(malloc);
WRAP(calloc);
WRAP(aligned_alloc);
WRAP(realloc);
WRAP(reallocarray);
WRAP(free);
WRAP(pool_alloc);
WRAP(pool_alloc_uninitialized);
WRAP(pool_free);
WRAP(pool_alloc_large);
WRAP(pool_free_large);
WRAP(transport_large_packet);
WRAP(transport_send);
WRAP(transport_recycle);
WRAP(transport_gather);

void count_block(void) __asm__("__sanitizer_cov_trace_pc");

static struct account *accounts;
static struct account unread;      /* for what is no rank's */
static struct account *substitute; /* if set, it pays in place of the running rank */

void ledger_open(int ranks)
{
    accounts = allocate((size_t)ranks, sizeof *accounts);
}

struct account *ledger_account(int rank)
{
    return &accounts[rank];
}

static struct account *payer(void)
{
    const struct processor *processor = processor_running();
    return substitute ? substitute : processor && accounts ? &accounts[processor->rank] : &unread;
}

void count_block(void)
{
    payer()->blocks++;
}

static void *charge(void *block, size_t bytes)
{
    struct account *account = payer();
    account->bytes += (int64_t)bytes;
    if (account->bytes > account->peak_bytes)
        account->peak_bytes = account->bytes;
    return block;
}

static void *charge_heap(void *block)
{
    return charge(block, malloc_usable_size(block));
}

static void refund(size_t bytes)
{
    payer()->bytes -= (int64_t)bytes;
}

void *counted_malloc(size_t bytes)
{
    return charge_heap(original_malloc(bytes));
}

void *counted_calloc(size_t count, size_t bytes)
{
    return charge_heap(original_calloc(count, bytes));
}

void *counted_aligned_alloc(size_t alignment, size_t bytes)
{
    return charge_heap(original_aligned_alloc(alignment, bytes));
}

void *counted_realloc(void *block, size_t bytes)
{
    refund(malloc_usable_size(block));
    return charge_heap(original_realloc(block, bytes));
}

void *counted_reallocarray(void *block, size_t count, size_t bytes)
{
    refund(malloc_usable_size(block));
    return charge_heap(original_reallocarray(block, count, bytes));
}

void counted_free(void *block)
{
    refund(malloc_usable_size(block));
    original_free(block);
}

void *counted_pool_alloc(struct pool *pool, size_t bytes)
{
    return charge(original_pool_alloc(pool, bytes), bytes);
}

void *counted_pool_alloc_uninitialized(struct pool *pool, size_t bytes)
{
    return charge(original_pool_alloc_uninitialized(pool, bytes), bytes);
}

void counted_pool_free(void *block, size_t bytes)
{
    refund(bytes);
    original_pool_free(block, bytes);
}

void *counted_pool_alloc_large(const struct pool *pool, size_t bytes)
{
    return charge(original_pool_alloc_large(pool, bytes), bytes);
}

void counted_pool_free_large(void *block, size_t bytes)
{
    refund(bytes);
    original_pool_free_large(block, bytes);
}

struct packet *counted_transport_large_packet(struct transport *transport, enum channel channel,
                                              int peer, size_t bytes)
{
    substitute = &unread;
    struct packet *packet = original_transport_large_packet(transport, channel, peer, bytes);
    substitute = NULL;
    return packet;
}

void counted_transport_send(struct transport *transport, struct packet *packet)
{
    payer()->packets_sent++;
    payer()->gvt_packets_sent += packet->channel == CHANNEL_GVT;
    substitute = &unread;
    original_transport_send(transport, packet);
    substitute = NULL;
}

void counted_transport_recycle(struct transport *transport, struct packet *packet)
{
    substitute = &unread;
    original_transport_recycle(transport, packet);
    substitute = NULL;
}

struct consumer {
    void (*consume)(void *context, const void *items, size_t count);
    void *context;
};

/* Whichever rank comes last to a gather does the work of rank 0. */
static void consume_as_root(void *context, const void *items, size_t count)
{
    const struct consumer *consumer = context;
    substitute = accounts;
    consumer->consume(consumer->context, items, count);
    substitute = NULL;
}

void counted_transport_gather(struct transport *transport, const void *items, size_t count,
                              size_t item_bytes,
                              void (*consume)(void *context, const void *items, size_t count),
                              void *context)
{
    original_transport_gather(transport, items, count, item_bytes, consume_as_root,
                              &(struct consumer){consume, context});
}
