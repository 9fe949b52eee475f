/* This rank's meters, for the map and the receivers: placing them, waiting for them, reading them.
 */
#ifndef SRC_RADIO_LISTENERS_H
#define SRC_RADIO_LISTENERS_H

#include "src/radio/landscape.h"
#include "src/radio/pulse.h"
#include "src/radio/results.h"
#include "src/radio/timetable.h"

struct census {
    uint64_t pixels, restless_pixels, restless_receivers;
};

/* Returns the meters in `own_cells`, to be freed. Their targets are those of struct level. */
meter_list listeners_place(const struct landscape *landscape, const struct box *own_cells);

/* Sets when the meters close. Returns the step by which the pulse has passed them all. */
int listeners_time(meter_list *meters, const struct timetable *timetable, bool gated);

/* Counts the meters that still gain energy. Those under `floor_energy` are at rest. */
struct census listeners_count(meter_list *meters, int64_t pixels, double floor_energy);

/* One for each meter, to be freed. `floor` is a multiple of the pulse. */
struct level *listeners_read(const meter_list *meters, const struct pulse *pulse,
                             const double source[AXES], enum fading fading, double floor);

#endif
