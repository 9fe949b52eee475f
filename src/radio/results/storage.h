/* The results of finished shots, in a checkpoint. */
#ifndef SRC_RADIO_RESULTS_STORAGE_H
#define SRC_RADIO_RESULTS_STORAGE_H

#include "src/radio/results/results.h"
#include "sync/checkpoint/checkpoint.h"

struct shot_range {
    struct radio_results *results;
    const struct sampling *sampling;
    size_t first, count;
};

/* It points to the range. */
struct keeper results_keeper(struct shot_range *range);

#endif
