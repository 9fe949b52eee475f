#include "sync/events/registry.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Where the serial number is, or where it would go. */
static size_t place_of(const struct registry *registry, uint64_t serial)
{
    size_t place = scramble(serial) & (registry->size - 1);
    while (registry->places[place].serial && registry->places[place].serial != serial)
        place = (place + 1) & (registry->size - 1);
    return place;
}

void registry_add(struct registry *registry, struct event *event, struct transport *transport)
{
    if (2 * ++registry->count > registry->size) {
        const struct registry old = *registry;
        registry->size = old.size ? 2 * old.size : 64;
        registry->places =
            transport_check_alloc(transport, calloc(registry->size, sizeof *registry->places));
        for (size_t i = 0; i < old.size; i++)
            if (old.places[i].serial)
                registry->places[place_of(registry, old.places[i].serial)] = old.places[i];
        free(old.places);
    }
    registry->places[place_of(registry, event->serial)] = (struct registered){event->serial, event};
}

struct event *registry_find(const struct registry *registry, uint64_t serial)
{
    return registry->places[place_of(registry, serial)].event;
}

/* Those that follow without a gap may have been pushed past it, so they are entered again. */
void registry_remove(struct registry *registry, uint64_t serial)
{
    size_t place = place_of(registry, serial);
    registry->places[place].serial = 0;
    registry->count--;
    while (registry->places[place = (place + 1) & (registry->size - 1)].serial) {
        const struct registered moved = registry->places[place];
        registry->places[place].serial = 0;
        registry->places[place_of(registry, moved.serial)] = moved;
    }
}
