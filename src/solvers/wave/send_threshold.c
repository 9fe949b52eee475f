/*
 * The halo codec of the selective send. A wave that has changed too little is encoded as its
 * previous value, and the scheduler sends no halo that is unchanged.
 */
#include "src/solvers/wave/send_threshold.h"

#include "src/solvers/wave/model.h"

#include <stdlib.h>

/*
 * Returns the outgoing wave u. In a start at rest, half of a source's voltage is the incoming one.
 */
static int64_t outgoing_wave(const struct wave_problem *problem, const struct halo_endpoint *end,
                             int i)
{
    if (!end->own)
        return 0;
    if (end->level == 0 && problem->starts_at_rest)
        return end->own[i] / 2;
    return (int64_t)end->own[i] - end->received_before[i];
}

static void encode(void *self, const struct halo_endpoint *end, const int32_t *sent_before,
                   int32_t *out)
{
    const struct wave_problem *problem = ((const struct wave_model *)self)->problem;
    for (int i = 0; i < end->count; i++) {
        const int64_t wave = outgoing_wave(problem, end, i);
        out[i] = llabs(wave - sent_before[i]) >= problem->send_threshold ? (int32_t)wave
                                                                         : sent_before[i];
    }
}

static void decode(void *self, const struct halo_endpoint *end, const int32_t *received,
                   int32_t *out)
{
    const struct wave_problem *problem = ((const struct wave_model *)self)->problem;
    const bool doubles = end->level < 0 && problem->starts_at_rest;
    for (int i = 0; i < end->count; i++)
        out[i] = (int32_t)(received[i] + (doubles ? received[i] : outgoing_wave(problem, end, i)));
}

const struct halo_codec send_threshold_codec = {encode, decode};
