/* The table uses open addressing with linear probing. Blocks leave it only when it is rebuilt. */
#include "sync/events/retractions.h"

#include "base/numbers.h"

#include <assert.h>
#include <stdlib.h>

enum { MIN_SLOTS = 16 };

/* Returns the slot that holds such a block, or the empty one where it would go. */
static struct retraction_block *slot_for(const struct retractions *table,
                                         const struct retraction_block *like)
{
    for (size_t i = scramble((uint64_t)like->process << 32 | like->end);; i++) {
        struct retraction_block *slot = &table->slots[i & (table->size - 1)];
        if (!slot->end || (slot->end == like->end && slot->process == like->process))
            return slot;
    }
}

struct retraction_block *retractions_find(const struct retractions *table,
                                          const struct retraction_block *like)
{
    struct retraction_block *slot = table->count ? slot_for(table, like) : NULL;
    return slot && slot->end ? slot : NULL;
}

static void rebuild(struct retractions *table, struct transport *transport)
{
    const struct retractions old = *table;
    for (table->size = MIN_SLOTS; table->size < 4 * table->count;)
        table->size *= 2;
    table->slots = transport_calloc(transport, table->size, sizeof *table->slots);
    for (size_t i = 0; i < old.size; i++)
        if (old.slots[i].end)
            *slot_for(table, &old.slots[i]) = old.slots[i];
    free(old.slots);
}

struct retraction_block *retractions_add(struct retractions *table, struct retraction_block block,
                                         struct transport *transport)
{
    assert(block.end && !retractions_find(table, &block));
    if (retractions_are_full(table))
        rebuild(table, transport);
    struct retraction_block *slot = slot_for(table, &block);
    *slot = block;
    table->count++;
    return slot;
}

void retractions_purge(struct retractions *table,
                       bool (*is_needed)(void *self, const struct retraction_block *block),
                       void *self, struct transport *transport)
{
    for (size_t i = 0; i < table->size; i++) {
        if (table->slots[i].end && !is_needed(self, &table->slots[i])) {
            table->slots[i].end = 0;
            table->count--;
        }
    }
    rebuild(table, transport);
}
