#include "src/library/arguments.h"

#include "src/scene/values.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Those from FIRST_FLAG on take no value. */
enum option_id {
    THREADS,
    SEED,
    END,
    SYNC,
    ROLLBACK,
    SAVE_PERIOD,
    CANCEL,
    RUN_AHEAD,
    MEMORY,
    QUEUE,
    MAPPING,
    DELAY,
    COUNTERS,
    OUTPUT,
    CHECK,
    JSON,
    PROFILE,
    TRACE,
    QUIET,
    HELP,
    COMMON_OPTIONS,
    FIRST_FLAG = CHECK
};

static const struct {
    const char *name, *help;
} common[COMMON_OPTIONS] = {
    {"--threads", "for each rank; default: OMP_NUM_THREADS, or the rank's cores"},
    {"--seed", "of the random streams; default: 1"},
    {"--end", "events before this time happen"},
    {"--sync", "auto, sequential, conservative, null, optimistic or mixed"},
    {"--rollback", "reverse, copy, periodic or incremental"},
    {"--save-period", "events between two copies, for periodic; default: 8"},
    {"--cancel", "aggressive or lazy"},
    {"--run-ahead", "the most simulated time by which to speculate"},
    {"--memory", "for each rank, such as 500MB; near it, a rank speculates less"},
    {"--queue", "ladder, heap, calendar or splay"},
    {"--mapping", "block, round-robin or user"},
    {"--delay", "hold back every message between ranks by these seconds"},
    {"--counters", "further PAPI events for the profile"},
    {"--output", "a folder for summary.json, and for the profile and the trace"},
    {"--check", "run each event forward and back, and compare the state"},
    {"--json", "print the results as one JSON object"},
    {"--profile", "show where each thread's time goes"},
    {"--trace", "also write a timeline for Perfetto"},
    {"--quiet", "print warnings and errors only"},
    {"--help", ""},
};

static const struct origin command_line = {"command line", 0, 0};

void arguments_print_help(const struct ebb_model *model, const char *program)
{
    printf("%s%sUsage: %s [options], alone or under mpirun or srun\n\n",
           model->about ? model->about : "", model->about ? "\n\n" : "", program);
    for (const struct ebb_option *option = model->options; option && option->name; option++) {
        printf("  --%-14s %s", option->name, option->help ? option->help : "");
        if (option->number)
            printf("; default: %g", *option->number);
        putchar('\n');
    }
    putchar('\n');
    for (int i = 0; i < HELP; i++)
        printf("  %-16s %s\n", common[i].name, common[i].help);
}

static double number(const struct node *node, enum unit_family family, double least, double most,
                     struct error *error)
{
    return value_number(node, (struct quantity){family, least, most}, least, error);
}

static void apply_to_events(struct arguments *arguments, enum option_id option,
                            const struct node *node, struct error *error)
{
    struct event_options *events = &arguments->events;
    if (option == SEED)
        events->seed = (uint64_t)number(node, UNIT_WHOLE, 0, 0x1p53, error);
    else if (option == END)
        events->end = number(node, UNIT_NONE, 0, 1e300, error);
    else if (option == SYNC && !(arguments->chooses_mode = value_is(node, "auto")))
        events->mode = value_choice(node, event_mode_names, error);
    else if (option == ROLLBACK)
        events->undo = value_choice(node, undo_method_names, error);
    else if (option == SAVE_PERIOD)
        events->save_period = (int)number(node, UNIT_WHOLE, 1, 10000, error);
    else if (option == CANCEL)
        events->cancels_lazily = value_choice(node, WORDS("aggressive", "lazy"), error);
    else if (option == RUN_AHEAD)
        events->run_ahead = number(node, UNIT_NONE, 0, 1e300, error);
    else if (option == MEMORY)
        events->memory_bytes = number(node, UNIT_BYTES, 0, 1e18, error);
    else if (option == QUEUE)
        events->queue = value_choice(node, queue_names, error);
    else if (option == MAPPING)
        events->mapping = value_choice(node, mapping_names, error);
}

static void apply(struct arguments *arguments, enum option_id option, const struct node *node,
                  struct error *error)
{
    struct options *machine = &arguments->machine;
    machine->given |= 1U << option;
    if (option == THREADS)
        machine->threads = (int)number(node, UNIT_WHOLE, 1, 1024, error);
    else if (option == DELAY)
        machine->delay_s = number(node, UNIT_TIME, 0, 10, error);
    else if (option == COUNTERS)
        machine->counters = node->text;
    else if (option == OUTPUT)
        machine->output = value_text(node, NULL, error);
    else
        apply_to_events(arguments, option, node, error);
}

static void refuse_option(const struct ebb_model *model, const char *name, struct error *error)
{
    LIST(const char *) names = {0};
    for (const struct ebb_option *own = model->options; own && own->name; own++)
        LIST_ADD(&names, own->name);
    for (int i = 0; i < COMMON_OPTIONS; i++)
        LIST_ADD(&names, common[i].name + 2);
    LIST_ADD(&names, NULL);
    error_at(error, command_line, "unknown option '%.60s'; did you mean --%s?", name,
             nearest_word(name + strspn(name, "-"), names.items));
    free(names.items);
}

/* A model's own option comes first, so that a common one that is added later cannot break it. */
static int parse_option(struct arguments *arguments, const struct ebb_model *model,
                        const char *word, const char *next, struct error *error)
{
    word = !strcmp(word, "-o") ? "--output" : !strcmp(word, "-h") ? "--help" : word;
    const char *equals = strchr(word, '=');
    char *name = text_printf("%.*s", (int)strcspn(word, "="), word);
    const struct ebb_option *own = model->options;
    while (own && own->name && (strncmp(name, "--", 2) != 0 || strcmp(own->name, name + 2) != 0))
        own++;
    const bool is_own = own && own->name;
    int option = 0;
    while (option < COMMON_OPTIONS && strcmp(common[option].name, name) != 0)
        option++;
    const bool takes_value = is_own || option < FIRST_FLAG;
    const struct node node = {
        .origin = command_line, .key = name, .text = (char *)(equals ? equals + 1 : next)};
    if (!is_own && option == COMMON_OPTIONS)
        refuse_option(model, name, error);
    else if (takes_value ? !node.text : equals != NULL)
        error_at(error, command_line, "%s %s value", name, takes_value ? "needs a" : "takes no");
    else if (is_own && own->number)
        *own->number = number(&node, own->is_whole ? UNIT_WHOLE : UNIT_NONE,
                              own->most > own->least ? own->least : -INFINITY,
                              own->most > own->least ? own->most : INFINITY, error);
    else if (is_own)
        *own->text = node.text;
    else
        apply(arguments, option, &node, error);
    free(name);
    return takes_value && !equals;
}

static void complete(struct arguments *arguments, const struct ebb_model *model,
                     struct error *error)
{
    struct event_options *events = &arguments->events;
    const unsigned given = arguments->machine.given;
    if (!(given & 1U << END))
        events->end = model->end > 0 ? model->end : INFINITY;
    if (!(given & 1U << ROLLBACK))
        events->undo = model->reverse         ? UNDO_REVERSE
                       : model->saves_changes ? UNDO_INCREMENTAL
                                              : UNDO_COPY;
    if (!(given & 1U << MAPPING))
        events->mapping = model->map ? MAPPING_USER : MAPPING_BLOCK;
    events->checks = given & 1U << CHECK;
    if (events->checks && !arguments->chooses_mode && events->mode != EVENTS_SEQUENTIAL)
        error_at(error, command_line, "--check runs sequentially");
    if (events->checks)
        arguments->chooses_mode = false;
    if (!arguments->chooses_mode && events->mode == EVENTS_SEQUENTIAL)
        arguments->machine.threads = 1;
    if (arguments->machine.traces && !arguments->machine.output)
        error_at(error, command_line, "--trace needs a folder: -o DIR");
}

bool arguments_parse(struct arguments *arguments, struct ebb_model *model, int argc, char **argv,
                     struct error *error)
{
    *arguments = (struct arguments){
        .events = {.save_period = 8, .seed = 1, .run_ahead = INFINITY, .memory_bytes = -1},
        .chooses_mode = true};
    for (int i = 1; i < argc && !error->kind; i++)
        i += parse_option(arguments, model, argv[i], argv[i + 1], error);
    struct options *machine = &arguments->machine;
    machine->quiet = machine->given & 1U << QUIET;
    machine->traces = machine->given & 1U << TRACE;
    machine->profiles = machine->given & (1U << PROFILE | 1U << TRACE | 1U << COUNTERS);
    arguments->wants_json = machine->given & 1U << JSON;
    arguments->wants_help = machine->given & 1U << HELP;
    const char *complaint =
        model->configure && !error->kind && !arguments->wants_help ? model->configure(model) : NULL;
    if (complaint)
        error_set(error, ERROR_INPUT, "%s", complaint);
    complete(arguments, model, error);
    return !error->kind;
}
