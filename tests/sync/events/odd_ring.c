/*
 * A model for the tests of endings, output and memory. Events hop around a ring, and each writes a
 * line with its time and process. The options make one thing or another extreme.
 */
#include <ebbwave.h>
#include <math.h>
#include <string.h>
#include <time.h>

static double processes = 16, lookahead = 0.5, stop_after = INFINITY, line_bytes, state_bytes = 8;
static double sleep_s, slow_from, crowd = 1, has_ties, is_network, saves_changes;

/* A lookahead above this counts as large: the events then stay on their processes. */
static const double longest_hop = 10;

static uint32_t next_of(const struct ebb_process *process)
{
    return (ebb_self(process) + 1) % (uint32_t)processes;
}

static void hop(struct ebb_process *process)
{
    const bool stays = lookahead > longest_hop || ebb_chance(process, 0.5);
    const double delay = has_ties ? 1 : (stays ? 0 : lookahead) + ebb_exponential(process, 1);
    ebb_send(process, stays ? ebb_self(process) : next_of(process), delay, NULL);
}

/* With a crowd, process 0 has the most to do, so the workers of the others can run ahead. */
static void init(struct ebb_process *process, void *state)
{
    memset(state, 1, (size_t)state_bytes);
    if (is_network)
        ebb_link(process, next_of(process), lookahead);
    ebb_printf(process, "init %u\n", ebb_self(process));
    for (int i = 0; i < (ebb_self(process) == 0 ? crowd : 1); i++)
        hop(process);
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)message, (void)memo;
    uint64_t *words = state;
    if (saves_changes)
        ebb_save(process, state, (size_t)state_bytes);
    for (size_t i = 0; i < (size_t)state_bytes / sizeof *words; i++)
        words[i] += ebb_sender(process) + 1;
    if (sleep_s > 0 && ebb_self(process) == 0 && ebb_now(process) >= slow_from)
        nanosleep(&(struct timespec){.tv_nsec = (long)(sleep_s * 1e9)}, NULL);
    ebb_printf(process, "%.17g %u\n", ebb_now(process), ebb_self(process));
    static const char filling[1 << 20];
    ebb_output(process, filling, (size_t)line_bytes);
    if (ebb_now(process) >= stop_after && ebb_self(process) % 4 == 3)
        ebb_stop(process, "\"%u\" is late", ebb_self(process));
    hop(process);
}

static void reverse(struct ebb_process *process, void *state, const void *message, const void *memo)
{
    (void)message, (void)memo;
    uint64_t *words = state;
    for (size_t i = 0; i < (size_t)state_bytes / sizeof *words; i++)
        words[i] -= ebb_sender(process) + 1;
}

static void finish(struct ebb_process *process, void *state)
{
    const uint64_t *words = state;
    ebb_add(process, 0, (uint32_t)words[(size_t)state_bytes / sizeof *words - 1]);
    ebb_printf(process, "finish %u at %.17g\n", ebb_self(process), ebb_now(process));
}

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)processes;
    model->state_bytes = (size_t)state_bytes;
    model->lookahead = lookahead = lookahead < 0 ? INFINITY : lookahead;
    model->is_network = is_network;
    model->saves_changes = saves_changes;
    model->may_stop = !isinf(stop_after);
    return NULL;
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"processes", "in the ring", &processes, 1, .most = 1e7},
        {"lookahead", "infinite if negative", &lookahead, -1, .most = 1e300},
        {"stop", "every fourth process stops the run from then on", &stop_after, 0, .most = 1e9},
        {"line", "more bytes of output for each event", &line_bytes, 0, .most = 1 << 20},
        {"state", "bytes, which each event changes", &state_bytes, 8, .most = 1e9},
        {"sleep", "seconds that an event of process 0 takes", &sleep_s, 0, .most = 0.9},
        {"slow-from", "the time from which they take that long", &slow_from, 0, .most = 1e9},
        {"crowd", "events that start at process 0", &crowd, 1, .most = 1e6},
        {"ties", "1 for whole times", &has_ties, 0, .most = 1},
        {"network", "1 for links", &is_network, 0, .most = 1},
        {"saves", "1 to call ebb_save()", &saves_changes, 0, .most = 1},
        {0}};
    const struct ebb_model model = {.options = options,
                                    .configure = configure,
                                    .init = init,
                                    .forward = forward,
                                    .reverse = reverse,
                                    .finish = finish,
                                    .totals = (const char *const[]){"words", NULL},
                                    .is_plain = true,
                                    .output_file = "ring.txt"};
    return ebb_main(&model, argc, argv);
}
