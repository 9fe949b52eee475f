/*
 * PHOLD (Fujimoto, 1990), the standard synthetic benchmark: each event sends one more, to its own
 * process or to a random one, so the number of pending events stays constant. It is the shortest
 * example of a model with options and a reverse handler.
 */
#include <ebbwave.h>

static double processes = 16384, population = 1, remote = 0.25, lookahead = 0.1, mean = 1;

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)processes;
    model->lookahead = lookahead;
    return lookahead + mean > 0 ? NULL
                                : "with no --lookahead and no --mean, time would stand still";
}

static double delay(struct ebb_process *process)
{
    return lookahead + ebb_exponential(process, mean);
}

static void init(struct ebb_process *process, void *state)
{
    (void)state;
    for (int i = 0; i < population; i++)
        ebb_send(process, ebb_self(process), delay(process), NULL);
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)message, (void)memo;
    ++*(uint64_t *)state;
    const uint32_t to =
        ebb_chance(process, remote) ? ebb_below(process, (uint32_t)processes) : ebb_self(process);
    ebb_send(process, to, delay(process), NULL);
}

static void reverse(struct ebb_process *process, void *state, const void *message, const void *memo)
{
    (void)process, (void)message, (void)memo;
    --*(uint64_t *)state;
}

static void finish(struct ebb_process *process, void *state)
{
    ebb_add(process, 0, (double)*(uint64_t *)state);
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"lps", "logical processes", &processes, 1, 4e9, .is_whole = true},
        {"population", "start events for each process", &population, 0, 1e6, .is_whole = true},
        {"remote", "the chance of a random destination", &remote, 0, .most = 1},
        {"lookahead", "the least delay", &lookahead, 0, .most = 1e9},
        {"mean", "of the exponential part of the delay", &mean, 0, .most = 1e9},
        {0}};
    const struct ebb_model model = {
        .about = "PHOLD, the usual benchmark of parallel discrete-event simulation.",
        .options = options,
        .configure = configure,
        .end = 100,
        .state_bytes = sizeof(uint64_t),
        .is_plain = true,
        .init = init,
        .forward = forward,
        .reverse = reverse,
        .finish = finish,
        .totals = (const char *const[]){"events", NULL},
    };
    return ebb_main(&model, argc, argv);
}
