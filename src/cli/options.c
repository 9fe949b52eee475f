/*
 * The flags come in three groups: the shared settings, those of `ebbwave` itself, and those of
 * `bench`. All are parsed wherever they stand, and then checked against what the command accepts.
 */
#include "src/cli/options.h"

#include "base/numbers.h"
#include "src/cli/bench/mixes.h"
#include "src/runtime/consistency.h"
#include "src/util/input/values.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char introduction[] =
    "Predicts radio path loss over terrain with a wave model.\n"
    "\n"
    "  ebbwave init TERRAIN [-o SCENE]      write a commented scene for a terrain file\n"
    "  ebbwave run SCENE -o DIR [options]   compute a scene; alone, or under mpirun or srun\n"
    "  ebbwave check SCENE [options]        read all inputs; print grid, memory, time, warnings\n"
    "  ebbwave bench [SCENE|MODEL] -o DIR   find the best mix of ranks and threads\n"
    "  ebbwave calibrate DIR MEASURED.csv   fit a finished run to measurements\n";

static const char conclusion[] =
    "\nExamples:\n"
    "  ebbwave init hills.tif && ebbwave run scene.yaml -o results\n"
    "  ebbwave run scene.yaml -o vhf --set frequency='144 MHz' --set transmitters.0.height=40\n"
    "  srun ebbwave run scene.yaml -o results --checkpoint-every 600 --resume\n"
    "  mpirun -n 2 --bind-to none ebbwave run scene.yaml -o results --threads 8 --profile\n"
    "  ebbwave calibrate results drive_test.csv\n"
    "\n"
    "Exit status: 0 done, 2 bad input or usage, 75 stopped with a checkpoint, 1 anything else.";

enum group { SHARED, OWN, BENCH, GROUPS };
enum own_flag { SET, ALLOW_NETWORK, VERSION };
enum bench_flag { LAUNCHER, CORES, MIXES, REPEATS, SCALING };

static const struct flag own_flags[] = {
    {"set", "KEY.PATH=VALUE", "change a value of the scene; may be repeated"},
    {"allow-network", NULL, "let terrain and layers be on the network, or lead there"},
    {"version", NULL, "print the release, the MPI, the SIMD back end and the features"},
};

static const struct flag bench_flags[] = {
    {"launcher", "COMMAND", "mpirun, srun or aprun, with any arguments of your own"},
    {"cores", "N", "in all; default: those of this node, or of the Slurm job"},
    {"mixes", "RxT,RxT", "ranks by threads; default: those that fit the cores"},
    {"repeats", "N", "default: 3"},
    {"scaling", "both|strong", "whether to measure weak scaling too"},
};

enum {
    FOR_ALL = 1 << SETTING_OUTPUT | 1 << SETTING_QUIET,
    PASSED_ON_BY_BENCH = 1 << SETTING_SIMD | 1 << SETTING_HALO_DEPTH | 1 << SETTING_BALANCE |
                         1 << SETTING_ROLLBACK_MEMORY | 1 << SETTING_DELAY,
};

/* For each command and group, this has bit 1 << flag for the flags that the command accepts. */
static const unsigned accepted_flags[COMMAND_HELP][GROUPS] = {
    [COMMAND_RUN] = {~0U, 1 << SET | 1 << ALLOW_NETWORK, 0},
    [COMMAND_CHECK] = {~0U, 1 << SET | 1 << ALLOW_NETWORK, 0},
    [COMMAND_INIT] = {FOR_ALL, 1 << ALLOW_NETWORK, 0},
    [COMMAND_BENCH] = {FOR_ALL | PASSED_ON_BY_BENCH | 1 << SETTING_SYNC, 1 << SET, ~0U},
    [COMMAND_CALIBRATE] = {FOR_ALL, 0, 0},
};

struct parser {
    struct options *options;
    struct flag_group settings, groups[GROUPS];
};

/* For bench, --sync may list several modes. */
static void apply_shared(void *self, int flag, const struct node *node, struct error *error)
{
    const struct parser *parser = self;
    struct options *options = parser->options;
    if (PASSED_ON_BY_BENCH >> flag & 1)
        text_list_add(&options->bench.passed_on, "%s=%s", node->key, node->text);
    if (flag != SETTING_SYNC) {
        parser->settings.apply(&options->settings, flag, node, error);
        return;
    }
    struct node mode = *node;
    char *list = text_printf("%s", node->text), *rest = list;
    for (options->bench.modes = 0; (mode.text = strsep(&rest, ","));) {
        parser->settings.apply(&options->settings, flag, &mode, error);
        options->bench.modes |= 1U << options->settings.mode;
    }
    free(list);
}

static void apply_own(void *self, int flag, const struct node *node, struct error *error)
{
    (void)error;
    struct options *options = self;
    if (flag == SET)
        LIST_ADD(&options->overrides, node->text);
    else if (flag == ALLOW_NETWORK)
        options->allows_network = true;
    else
        options->command = COMMAND_VERSION;
}

static void apply_to_bench(void *self, int flag, const struct node *node, struct error *error)
{
    struct bench_options *bench = self;
    if (flag == LAUNCHER)
        bench->launcher = node->text;
    else if (flag == MIXES)
        bench->mixes = node->text;
    else if (flag == CORES)
        bench->cores = (int)value_in_range(node, UNIT_WHOLE, 1, 100000, error);
    else if (flag == REPEATS)
        bench->repeats = (int)value_in_range(node, UNIT_WHOLE, 1, MAX_REPEATS, error);
    else
        bench->skips_weak = value_choice(node, WORDS("both", "strong"), error);
}

static void open_parser(struct parser *parser, struct options *options)
{
    *options = (struct options){.bench.modes = 1U << SYNC_AUTO};
    const struct flag_group settings = settings_flags(&options->settings);
    *parser = (struct parser){
        options,
        settings,
        {{settings.flags, settings.count, apply_shared, .self = parser,
          .records = &options->records, .unrecorded = SETTINGS_UNRECORDED},
         {own_flags, COUNT_OF(own_flags), apply_own, .self = options, .records = &options->records,
          .unrecorded = 1 << SET | 1 << ALLOW_NETWORK},
         {bench_flags, COUNT_OF(bench_flags), apply_to_bench, .self = &options->bench}}};
}

void options_print_help(void)
{
    struct options options;
    struct parser parser;
    open_parser(&parser, &options);
    puts(introduction);
    flags_print(&parser.groups[SHARED]);
    flags_print(&parser.groups[OWN]);
    puts("\nFor bench, where --sync may list several modes:");
    flags_print(&parser.groups[BENCH]);
    puts(conclusion);
}

static bool check_command(const struct parser *parser, const char *command, struct error *error)
{
    struct options *options = parser->options;
    if (!command)
        return fail_at(error, command_line, "no command; try 'ebbwave --help'");
    const struct node node = {
        .origin = command_line, .key = "the command", .text = (char *)command};
    options->command =
        value_choice(&node, WORDS("run", "check", "bench", "calibrate", "init"), error);
    const bool is_init = options->command == COMMAND_INIT;
    if (is_init && !options->settings.output)
        options->settings.output = "scene.yaml";
    const bool is_bench = options->command == COMMAND_BENCH;
    const bool calibrates = options->command == COMMAND_CALIBRATE;
    if (calibrates && !options->measurements)
        return fail_at(error, command_line,
                       "'calibrate' needs a result folder and a file of measurements");
    if (calibrates && !options->settings.output)
        options->settings.output = options->scene;
    for (int i = 0; i < GROUPS; i++) {
        const unsigned refused = parser->groups[i].given & ~accepted_flags[options->command][i];
        if (refused)
            return fail_at(error, command_line, "--%s is not an option of '%.60s'",
                           parser->groups[i].flags[__builtin_ctz(refused)].name, command);
    }
    if (!is_bench && options->bench.modes != 1U << options->settings.mode)
        return fail_at(error, command_line, "only 'bench' takes several modes for --sync");
    if (!is_bench && !options->scene)
        return fail_at(error, command_line, "'%.60s' needs a %s file", command,
                       is_init ? "terrain" : "scene");
    if (options->command != COMMAND_CHECK && !options->settings.output)
        return fail_at(error, command_line, "'%.60s' needs a folder for the results: -o DIR",
                       command);
    return !error->kind;
}

bool options_parse(struct options *options, int argc, char **argv, struct error *error)
{
    struct parser parser;
    open_parser(&parser, options);
    const char *command = NULL;
    records_set_text(&options->records, "the program", "ebbwave");
    for (int i = 1; i < argc && !error->kind; i++) {
        if (argv[i][0] == '-')
            i += flags_parse(parser.groups, GROUPS, argv[i], argv[i + 1], error);
        else if (!command)
            records_set_text(&options->records, "the command", command = argv[i]);
        else if (!options->scene)
            options->scene = argv[i];
        else if (!options->measurements && !strcmp(command, "calibrate"))
            options->measurements = argv[i];
        else
            error_at(error, command_line, "one scene at a time: what is '%.60s'?", argv[i]);
    }
    if (options->settings.wants_help)
        options->command = COMMAND_HELP;
    if (options->command == COMMAND_HELP || options->command == COMMAND_VERSION)
        return true;
    return !error->kind && check_command(&parser, command, error);
}

void options_free(struct options *options)
{
    text_list_free(&options->bench.passed_on);
    free(options->overrides.items);
    free(options->records.items);
}
