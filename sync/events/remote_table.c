/*
 * The table uses open addressing with linear probing, and doubles when it is half full. Serial
 * numbers come in steps, which Fibonacci hashing spreads more evenly than chance would. Removal
 * leaves no tombstones.
 */
#include "sync/events/remote_table.h"

#include <assert.h>
#include <stdlib.h>

/* Returns the slot that holds the serial number, or the empty one where it would go. */
static size_t slot_of(const struct remote_table *table, uint64_t serial)
{
    assert(serial != 0 && table->size > 0);
    size_t slot = serial * 0x9e3779b97f4a7c15U >> (__builtin_clzll(table->size) + 1);
    while (table->slots[slot].serial && table->slots[slot].serial != serial)
        slot = (slot + 1) & (table->size - 1);
    return slot;
}

void remote_table_add(struct remote_table *table, struct event *event, struct transport *transport)
{
    if (2 * ++table->count > table->size) {
        const struct remote_table old = *table;
        table->size = old.size ? 2 * old.size : 64;
        table->slots = transport_calloc(transport, table->size, sizeof *table->slots);
        for (size_t i = 0; i < old.size; i++)
            if (old.slots[i].serial)
                table->slots[slot_of(table, old.slots[i].serial)] = old.slots[i];
        free(old.slots);
    }
    assert(!table->slots[slot_of(table, event->serial)].serial);
    table->slots[slot_of(table, event->serial)] = (struct remote_entry){event->serial, event};
}

struct event *remote_table_find(const struct remote_table *table, uint64_t serial)
{
    assert(table->slots[slot_of(table, serial)].serial == serial);
    return table->slots[slot_of(table, serial)].event;
}

/*
 * The entries up to the next gap may have probed past the removed one, so they are inserted again.
 */
void remote_table_remove(struct remote_table *table, uint64_t serial)
{
    size_t slot = slot_of(table, serial);
    assert(table->slots[slot].serial == serial);
    table->slots[slot].serial = 0;
    table->count--;
    while (table->slots[slot = (slot + 1) & (table->size - 1)].serial) {
        const struct remote_entry moved = table->slots[slot];
        table->slots[slot].serial = 0;
        table->slots[slot_of(table, moved.serial)] = moved;
    }
}
