/* The host's event model and its stencil. */
#include "host.h"

#include "../wave_step.h"

#include <signal.h>

double ring_size = RING_SIZE, ring_stop_at, ring_signal_at;

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)ring_size;
    model->may_stop = ring_stop_at > 0;
    return NULL;
}

static void pass_on(struct ebb_process *process, void *state)
{
    (void)state;
    const uint64_t bits = ebb_bits(process);
    ebb_send(process, (ebb_self(process) + 1) % (uint32_t)ring_size, 1, &bits);
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)memo;
    ++*(uint64_t *)state;
    ebb_tally(process, 0, 1);
    ebb_tally(process, 1, *(const uint8_t *)message);
    ebb_printf(process, "%g %u\n", ebb_now(process), ebb_self(process));
    if (ebb_self(process) == 3 && ebb_now(process) == ring_stop_at)
        ebb_stop(process, "enough");
    if (ebb_self(process) == 3 && ebb_now(process) == ring_signal_at)
        raise(SIGUSR1);
    pass_on(process, state);
}

static void finish(struct ebb_process *process, void *state)
{
    ebb_add(process, 0, (double)*(uint64_t *)state);
}

static void summarize(double *totals)
{
    totals[0] *= 2;
}

const struct ebb_model ring = {
    .options = (const struct ebb_option[]){{"size", "", &ring_size, 4, 4e9, .is_whole = true},
                                           {"stop-at", .number = &ring_stop_at},
                                           {"signal-at", .number = &ring_signal_at},
                                           {0}},
    .configure = configure,
    .end = RING_END,
    .lookahead = 1,
    .state_bytes = sizeof(uint64_t),
    .message_bytes = sizeof(uint64_t),
    .init = pass_on,
    .forward = forward,
    .finish = finish,
    .totals = (const char *const[]){"twice the events", NULL},
    .summarize = summarize,
    .tallies = 2,
    .is_plain = true,
    .output_file = "events.txt",
};

static int32_t start(int x, int y, int z)
{
    return x == 22 && y == 9 && z == 2 ? 1 << 20 : 0;
}

const struct ebb_stencil wave = {.size = {WAVE_X, WAVE_Y, WAVE_Z},
                                 .steps = WAVE_STEPS,
                                 .start = start,
                                 .step = wave_step,
                                 .sleep_level = 1};
