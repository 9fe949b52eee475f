/*
 * A model for calls_test.c. Each handler makes every call that it may, and what the calls return
 * goes into the totals and the output. The handler that --handler names also makes the --call.
 * With --lattice, objects walk on a lattice and do the same. The checkpoint in
 * tests/fixtures/format-2 needs the options and the events to stay as they are.
 */
#include <ebbwave_lattice.h>
#include <math.h>
#include <string.h>

enum { PROCESSES = 12, WALKERS_EACH = 2 };
enum { DRAWS, AT_NODES, UNDER_WAY };

static const char *chosen_handler = "", *chosen_call = "";
static double value, is_lattice;

static bool is(const char *call)
{
    return strcmp(chosen_call, call) == 0;
}

/* A name that ends in 2 gets the value as its second parameter. */
static double draw_with_value(struct ebb_process *process, double x)
{
    return is("below")         ? ebb_below(process, (uint32_t)x)
           : is("chance")      ? ebb_chance(process, x)
           : is("exponential") ? ebb_exponential(process, x)
           : is("normal")      ? ebb_normal(process, x, 1)
           : is("normal2")     ? ebb_normal(process, 0, x)
           : is("gamma")       ? ebb_gamma(process, x, 1)
           : is("gamma2")      ? ebb_gamma(process, 1, x)
           : is("weibull")     ? ebb_weibull(process, x, 1)
           : is("weibull2")    ? ebb_weibull(process, 1, x)
           : is("pareto")      ? ebb_pareto(process, x, 1)
           : is("pareto2")     ? ebb_pareto(process, 1, x)
           : is("geometric")   ? (double)ebb_geometric(process, x)
           : is("binomial2")   ? (double)ebb_binomial(process, 100, x)
           : is("poisson")     ? (double)ebb_poisson(process, x)
                               : 0;
}

static void make_chosen_call(struct ebb_process *process)
{
    if (is("send"))
        ebb_send(process, 0, 1, NULL);
    else if (is("send_bytes"))
        ebb_send_bytes(process, 0, 1, NULL, 3);
    else if (is("retract"))
        ebb_retract(process, (struct ebb_ticket){0});
    else if (is("lookahead"))
        ebb_lookahead(process, 1);
    else if (is("link"))
        ebb_link(process, 0, 1);
    else if (is("connect"))
        ebb_connect(process, &(struct ebb_link){0});
    else if (is("add"))
        ebb_add(process, DRAWS, 1);
    else if (is("tally"))
        ebb_tally(process, 0, 1);
    else if (is("output"))
        ebb_output(process, "x", 1);
    else if (is("printf"))
        ebb_printf(process, "x");
    else if (is("stop"))
        ebb_stop(process, "it was asked to");
    else if (is("node_schedule"))
        ebb_node_schedule(process, 0, 1);
    else if (is("object_add"))
        ebb_object_add(process);
    else if (is("object_next"))
        ebb_object_next(process, NULL);
    else if (is("objects_under_way"))
        ebb_objects_under_way(process);
    else
        draw_with_value(process, value == 99 ? NAN : value);
}

/* Makes the calls that any handler may make, and returns a whole number that they decide. */
static uint32_t ask(struct ebb_process *process, const char *handler)
{
    if (ebb_self(process) == 5 && strcmp(handler, chosen_handler) == 0)
        make_chosen_call(process);
    double sum = ebb_self(process) + ebb_sender(process) + ebb_now(process) + ebb_end(process);
    sum += (double)ebb_message_bytes(process) + (ebb_context(process) != NULL);
    sum += (double)(ebb_bits(process) % 100);
    sum += ebb_normal(process, 9, 1);
    sum += (double)ebb_poisson(process, 40);
    if (is_lattice)
        sum += ebb_node_column(process) + ebb_node_row(process);
    return (uint32_t)(1000 * sum);
}

static uint32_t ask_and_write(struct ebb_process *process, const char *handler)
{
    const uint32_t answer = ask(process, handler);
    ebb_tally(process, 0, answer);
    ebb_printf(process, "%s %u", handler, answer);
    ebb_output(process, "\n", 1);
    return answer;
}

static void init(struct ebb_process *process, void *state)
{
    ebb_save(process, state, sizeof(uint32_t));
    ebb_add(process, DRAWS, ask_and_write(process, "init"));
    ebb_send(process, ebb_self(process), 1, NULL);
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)message, (void)memo;
    *(uint32_t *)state += ask_and_write(process, "forward");
    const uint32_t to = ebb_below(process, PROCESSES);
    ebb_retract(process, ebb_send(process, to, 2, NULL));
    ebb_send(process, to, 0.25 + ebb_uniform(process), NULL);
}

static void reverse(struct ebb_process *process, void *state, const void *message, const void *memo)
{
    (void)message, (void)memo;
    ebb_save(process, state, sizeof(uint32_t));
    *(uint32_t *)state -= ask(process, "reverse");
}

static void commit(struct ebb_process *process, const void *message, const void *memo)
{
    (void)message, (void)memo;
    ebb_add(process, DRAWS, ask_and_write(process, "commit"));
}

static void finish(struct ebb_process *process, void *state)
{
    ebb_add(process, DRAWS, *(uint32_t *)state + ask_and_write(process, "finish"));
    if (!is_lattice)
        return;
    for (void *object = NULL; (object = ebb_object_next(process, object));)
        ebb_add(process, AT_NODES, 1);
    ebb_add(process, UNDER_WAY, (double)ebb_objects_under_way(process));
}

static void settle(struct ebb_process *node, void *state, void *object)
{
    if ((uintptr_t)object % _Alignof(max_align_t) || (uintptr_t)state % _Alignof(max_align_t))
        ebb_fail(node, "a state is not aligned");
    ebb_object_schedule(node, object, 0, ebb_exponential(node, 1));
}

static void node_init(struct ebb_process *node, void *state)
{
    ask_and_write(node, "init");
    for (int i = 0; i < WALKERS_EACH; i++)
        settle(node, state, ebb_object_add(node));
}

/* Moves take up to 5, so that at any time many objects are under way. */
static void walk(struct ebb_process *node, void *state, void *object, uint32_t kind)
{
    *(uint32_t *)state += ask_and_write(node, "forward") + ebb_object_awaits(node, object, kind);
    if (is("late_stop") && ebb_now(node) > value)
        ebb_stop(node, "it is late");
    const int rows = (int)ebb_below(node, 2);
    ebb_object_move(node, object, 1, rows, 0.25 + 4.75 * ebb_uniform(node));
}

static const char *configure(struct ebb_model *model)
{
    static const struct ebb_lattice lattice = {.columns = PROCESSES / 2,
                                               .rows = 2,
                                               .wraps = true,
                                               .node_bytes = sizeof(uint32_t),
                                               .object_bytes = 1,
                                               .room = WALKERS_EACH,
                                               .node_events = 1,
                                               .object_events = 1,
                                               .least_move = 0.25,
                                               .init = node_init,
                                               .object_event = walk,
                                               .move_in = settle,
                                               .finish = finish};
    model->may_stop = is("stop") || is("late_stop");
    model->reverse = is_lattice ? NULL : reverse;
    return is_lattice ? ebb_lattice_apply(model, &lattice) : NULL;
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {.name = "handler", .text = &chosen_handler},
        {.name = "call", .text = &chosen_call},
        {"value", "for the call; 99 stands for NaN", &value, -99, .most = 99},
        {"lattice", "1 for objects on a lattice", &is_lattice, 0, .most = 1},
        {0}};
    const struct ebb_model model = {
        .options = options,
        .configure = configure,
        .processes = PROCESSES,
        .end = 30,
        .lookahead = 0.25,
        .state_bytes = sizeof(uint32_t),
        .init = init,
        .forward = forward,
        .commit = commit,
        .finish = finish,
        .totals = (const char *const[]){"draws", "at_nodes", "under_way", NULL},
        .tallies = 1,
        .is_plain = true,
        .output_file = "calls.txt"};
    return ebb_main(&model, argc, argv);
}
