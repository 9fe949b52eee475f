/*
 * A model for models_test.c. Its option --case selects one of the mistakes that the library must
 * report, or a test of the random distributions.
 */
#include <ebbwave.h>
#include <math.h>
#include <string.h>

static const char *chosen = "";

struct state {
    uint32_t events, is_armed;
};

static bool is(const char *name)
{
    return strcmp(chosen, name) == 0;
}

/*
 * Process 3 expects to have been armed by process 0. If that event comes late from another rank,
 * process 3 makes a bad send speculatively, which the rollback must forgive.
 */
static void init(struct ebb_process *process, void *state)
{
    (void)state;
    if (is("link"))
        ebb_link(process, 1, 0.5);
    if (is("reaction"))
        ebb_connect(process, &(struct ebb_link){.to = 3, .lookahead = 0.5, .reaction = 1});
    if (ebb_self(process) == 0)
        ebb_send(process, 0, 1, NULL);
    if (ebb_self(process) == 3)
        ebb_send(process, 3, 2.5, NULL);
}

static void misbehave(struct ebb_process *process)
{
    static const struct {
        const char *name;
        uint32_t to;
        double delay;
    } sends[] = {
        {"past", 3, -1}, {"soon", 0, 0.25}, {"unknown", 4, 1}, {"nan", 0, NAN}, {"link", 0, 1}};
    for (size_t i = 0; i < sizeof sends / sizeof *sends; i++)
        if (is(sends[i].name))
            ebb_send(process, sends[i].to, sends[i].delay, NULL);
    if (is("total"))
        ebb_add(process, 0, 1);
    if (is("retract"))
        ebb_retract(process, (struct ebb_ticket){2.75, 0, 0, 0, true});
    for (int i = 0; is("flood") && i < 1000; i++)
        ebb_send(process, 3, 1, NULL);
}

static void forward(struct ebb_process *process, void *own, const void *message, void *memo)
{
    (void)message, (void)memo;
    struct state *state = own;
    state->events++;
    if (ebb_self(process) == 0 && !is("link"))
        ebb_send(process, 3, 0.5, NULL);
    else if (is("reaction"))
        ebb_send(process, 3, 0.25, NULL);
    else if (ebb_self(process) == 3 && ebb_sender(process) == 0)
        state->is_armed = 7;
    else if (ebb_self(process) == 3 && !state->is_armed && !is("link"))
        ebb_send(process, 3, -1, NULL);
    else if (ebb_self(process) == 3)
        misbehave(process);
}

static void reverse(struct ebb_process *process, void *own, const void *message, const void *memo)
{
    (void)message, (void)memo;
    struct state *state = own;
    state->events--;
    if (ebb_self(process) == 3 && ebb_sender(process) == 0 && !is("reverse"))
        state->is_armed = 0;
}

/* Sums each distribution's standardized draws, and their squares less 1. Both should be near 0. */
static void finish(struct ebb_process *process, void *state)
{
    enum { DRAWS = 20000 };
    (void)state;
    for (int i = 0; is("random") && i < DRAWS; i++) {
        const double draws[] = {ebb_uniform(process),
                                ebb_below(process, 10),
                                ebb_exponential(process, 2),
                                ebb_normal(process, 3, 2),
                                ebb_gamma(process, 0.5, 2),
                                ebb_weibull(process, 2, 3),
                                ebb_pareto(process, 10, 2),
                                (double)ebb_geometric(process, 0.25),
                                (double)ebb_binomial(process, 1000, 0.3),
                                (double)ebb_poisson(process, 100)};
        static const double means[] = {0.5, 4.5, 2, 3, 1, 2.658681, 20 / 9.0, 3, 300, 100};
        static const double variances[] = {1 / 12.0, 8.25,       4,  4,   2,
                                           1.931417, 40 / 648.0, 12, 210, 100};
        for (int kind = 0; kind < 10; kind++) {
            const double standard = (draws[kind] - means[kind]) / sqrt(variances[kind]);
            ebb_add(process, 2 * kind, standard / (4 * DRAWS));
            ebb_add(process, 2 * kind + 1, (standard * standard - 1) / (4 * DRAWS));
        }
    }
}

static const char *configure(struct ebb_model *model)
{
    model->is_network = model->is_plain = is("reaction");
    return NULL;
}

int main(int argc, char **argv)
{
    const struct ebb_model model = {
        .options = (const struct ebb_option[]){{.name = "case", .text = &chosen}, {0}},
        .configure = configure,
        .processes = 4,
        .lookahead = 0.5,
        .state_bytes = sizeof(struct state),
        .init = init,
        .forward = forward,
        .reverse = reverse,
        .finish = finish,
        .totals = (const char *const[]){"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k",
                                        "l", "m", "n", "o", "p", "q", "r", "s", "t", NULL},
    };
    return ebb_main(&model, argc, argv);
}
