/* A shot: one run of the wave, in which some stations send a pulse and others listen. */
#ifndef SRC_RADIO_SHOT_SHOT_H
#define SRC_RADIO_SHOT_SHOT_H

#include "src/radio/plan.h"
#include "src/radio/shot/reading.h"

struct shot {
    const struct radio_plan *plan;
    struct landscape *landscape;
    const struct station *senders, *listeners;
    size_t sender_count, listener_count;
    size_t number; /* the levels' `sender` */
    bool has_map;
    bool has_views;            /* those of the transmitter with that number */
    double done_before, share; /* of the whole job, for the progress bar */
    const char *unit;          /* of its checkpoints, if the engine has any */
};

struct shot_result {
    level_list levels; /* this rank's, in no order; the items are to be freed */
    uint64_t checksum; /* of the field and all levels */
    int steps;
    int steps_unsettled; /* 0, or the step at which it gave up waiting for the levels to settle */
    double frame_steps;  /* between the frames of an animation */
};

/* Collective over the engine's ranks. A sender with no cell in the air gives no levels. */
bool shot_fire(const struct shot *shot, struct engine *engine, struct shot_result *result,
               struct error *error);

#endif
