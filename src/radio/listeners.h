/* This rank's meters, for the map and the receivers: placing them, waiting for them, reading them.
 */
#ifndef SRC_RADIO_LISTENERS_H
#define SRC_RADIO_LISTENERS_H

#include "src/radio/landscape.h"
#include "src/radio/pulse.h"
#include "src/radio/results.h"
#include "src/radio/timetable.h"

struct listener {
    int64_t target; /* see struct level */
    double z;
    double checked_energy; /* at the last listeners_count() */
};

/* Two arrays side by side, because the wave problem takes the meters alone. */
struct listeners {
    LIST(struct meter) meters;
    LIST(struct listener) places;
    int64_t pixels;
};

struct census {
    uint64_t pixels, restless_pixels, restless_receivers;
};

void listeners_place(struct listeners *listeners, const struct landscape *landscape,
                     const struct box *own_cells);
void listeners_free(struct listeners *listeners);

/* Clears the meters for a transmitter. Returns the step by which its pulse has passed them all. */
int listeners_reset(struct listeners *listeners, const struct timetable *timetable, bool gated);

/* Counts the meters that still gain energy. Those under `floor_energy` are at rest. */
struct census listeners_count(struct listeners *listeners, double floor_energy);

/* One for each meter, to be freed. `floor` is a multiple of the pulse. */
struct level *listeners_read(const struct listeners *listeners, const struct pulse *pulse,
                             const double source[AXES], enum fading fading, double floor);

#endif
