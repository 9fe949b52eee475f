/* Sorts the levels of a campaign's shots into its results. */
#ifndef SRC_RADIO_RESULTS_INTAKE_H
#define SRC_RADIO_RESULTS_INTAKE_H

#include "src/radio/results/results.h"
#include "src/radio/shot/reading.h"

typedef LIST(float) sample_list;

struct intake {
    struct radio_results *results;
    const struct radio_plan *plan;

    /* Of the shot that is coming in. */
    size_t shot;
    struct gain *corners;
    sample_list *samples; /* by listener and step */
};

void intake_open(struct intake *intake, struct radio_results *results,
                 const struct radio_plan *plan);

/* For transport_gather(), with items of struct level. They must come shot by shot. */
void intake_take(void *context, const void *items, size_t count);

/* After the last level of a shot, unless those of another follow. */
void intake_finish_shot(struct intake *intake);

/* On any rank: moves one shot's levels of the field out of the list, and into the results. */
void intake_keep_field(struct intake *intake, level_list *levels);

void intake_close(struct intake *intake);

#endif
