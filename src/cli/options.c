#include "src/cli/options.h"

#include "src/bench/mixes.h"
#include "src/scene/values.h"

#include <stdlib.h>
#include <string.h>

const char usage[] =
    "Predicts radio path loss over terrain with a wave model.\n"
    "\n"
    "  ebbwave run SCENE -o DIR [options]   compute a scene; alone, or under mpirun or srun\n"
    "  ebbwave check SCENE [options]        read all inputs; print grid, memory, time and "
    "warnings\n"
    "  ebbwave bench [SCENE|MODEL] -o DIR   find the best mix of ranks and threads\n"
    "  ebbwave calibrate DIR MEASURED.csv   fit a finished run to measurements\n"
    "\n"
    "  -o, --output DIR       the folder for the results\n"
    "  --set KEY.PATH=VALUE   change a value of the scene; may be repeated\n"
    "  --threads N            for each rank; default: OMP_NUM_THREADS, or the rank's cores\n"
    "  --sync MODE            auto, stepped, conservative, optimistic or mixed\n"
    "  --simd NAME            auto, scalar, sse2, avx2, avx512 or neon\n"
    "  --grid PxQxR           the ranks along x, y and z, starting with equal blocks\n"
    "  --groups N             groups of ranks that run transmitters side by side\n"
    "  --balance on|off       whether tiles migrate to ranks with less work; default: on\n"
    "  --rollback-memory SIZE for each rank, such as 500MB; a rank that reaches it waits\n"
    "  --delay SECONDS        hold back every message between ranks, to study a slower network\n"
    "  --profile              show where each thread's time goes, with PAPI's counters\n"
    "  --counters A,B         further PAPI events for the profile\n"
    "  --trace                also write a timeline for Perfetto\n"
    "  --quiet                print warnings and errors only\n"
    "  --help, --version\n"
    "\n"
    "For bench, where --sync may list several modes:\n"
    "  --launcher COMMAND     mpirun, srun or aprun, with any arguments of your own\n"
    "  --cores N              in all; default: those of this node, or of the Slurm job\n"
    "  --mixes RxT,RxT        ranks by threads; default: those that fit the cores\n"
    "  --repeats N            default: 3\n"
    "  --scaling both|strong  whether to measure weak scaling too\n"
    "\n"
    "Example:\n"
    "  ebbwave run examples/cumberland.yaml -o results --set frequency='144 MHz'\n"
    "\n"
    "Exit status: 0 done, 2 bad input or usage, 1 anything else.\n";

/* Those from FIRST_FLAG on take no value. */
enum option_id {
    OUTPUT,
    SET,
    THREADS,
    SYNC,
    SIMD,
    GRID,
    GROUPS,
    BALANCE,
    ROLLBACK_MEMORY,
    DELAY,
    COUNTERS,
    LAUNCHER,
    CORES,
    MIXES,
    REPEATS,
    SCALING,
    PROFILE,
    TRACE,
    QUIET,
    HELP,
    VERSION
};
enum { FIRST_FLAG = PROFILE };
static const char *const option_names[] = {
    "--output", "--set",     "--threads",         "--sync",    "--simd",     "--grid",
    "--groups", "--balance", "--rollback-memory", "--delay",   "--counters", "--launcher",
    "--cores",  "--mixes",   "--repeats",         "--scaling", "--profile",  "--trace",
    "--quiet",  "--help",    "--version",         NULL};

enum {
    ONLY_FOR_BENCH = 1 << LAUNCHER | 1 << CORES | 1 << MIXES | 1 << REPEATS | 1 << SCALING,
    NOT_FOR_BENCH =
        1 << THREADS | 1 << GRID | 1 << GROUPS | 1 << COUNTERS | 1 << PROFILE | 1 << TRACE,
    PASSED_ON_BY_BENCH = 1 << SIMD | 1 << BALANCE | 1 << ROLLBACK_MEMORY | 1 << DELAY,
};

/* Names that the interface reserves, and that this release cannot run. */
static const char *const reserved[] = {"--checkpoint-every", "--resume", NULL};

static const struct origin command_line = {"command line", 0, 0};

static int find_word(const char *const *words, const char *text, size_t length)
{
    for (int i = 0; words[i]; i++)
        if (strlen(words[i]) == length && strncmp(words[i], text, length) == 0)
            return i;
    return -1;
}

static bool is_reserved(const char *text)
{
    return find_word(reserved, text, strcspn(text, "=")) >= 0;
}

static void set_grid(struct options *options, const char *text, struct error *error)
{
    const char *next = text;
    for (int axis = 0; axis < AXES; axis++) {
        char *end;
        long count = strtol(next, &end, 10);
        if (count < 1 || count > 100000 || *end != (axis == Z ? '\0' : 'x')) {
            error_at(error, command_line, "--grid must be like 4x2x1, not '%.60s'", text);
            return;
        }
        options->ranks[axis] = (int)count;
        next = end + 1;
    }
}

static void set_backend(struct options *options, const struct node *node, struct error *error)
{
    const char *const *names = WORDS("auto", "scalar", "sse2", "avx2", "avx512", "neon");
    options->backend = kernel_backend_named(names[value_choice(node, names, error)]);
    if (!options->backend)
        error_at(error, command_line, "--simd %s: this processor does not have it; its best is %s",
                 node->text, kernel_backend_at(0)->name);
}

static void set_modes(struct options *options, struct node node, struct error *error)
{
    char *list = text_printf("%s", node.text), *rest = list;
    for (options->bench.modes = 0; (node.text = strsep(&rest, ","));) {
        options->mode = value_choice(&node, sync_mode_names, error);
        options->bench.modes |= 1U << options->mode;
    }
    free(list);
}

static int whole_number(const struct node *node, int most, struct error *error)
{
    return (int)value_number(node, (struct quantity){UNIT_WHOLE, 1, most}, 0, error);
}

static void apply_to_bench(struct bench_options *bench, enum option_id option,
                           const struct node *node, struct error *error)
{
    if (option == LAUNCHER)
        bench->launcher = node->text;
    else if (option == MIXES)
        bench->mixes = node->text;
    else if (option == CORES)
        bench->cores = whole_number(node, 100000, error);
    else if (option == REPEATS)
        bench->repeats = whole_number(node, MOST_REPEATS, error);
    else if (option == SCALING)
        bench->skips_weak = value_choice(node, WORDS("both", "strong"), error);
    else if (PASSED_ON_BY_BENCH >> option & 1)
        LIST_ADD(&bench->passed_on, text_printf("%s=%s", node->key, node->text));
}

static void apply(struct options *options, enum option_id option, const char *value,
                  struct error *error)
{
    const struct node node = {
        .origin = command_line, .key = (char *)option_names[option], .text = (char *)value};
    options->given |= 1U << option;
    apply_to_bench(&options->bench, option, &node, error);
    switch (option) {
    case OUTPUT:
        options->output = value_text(&node, NULL, error);
        break;
    case SET:
        LIST_ADD(&options->overrides, value);
        break;
    case THREADS:
        options->threads = whole_number(&node, 1024, error);
        break;
    case SYNC:
        set_modes(options, node, error);
        break;
    case SIMD:
        set_backend(options, &node, error);
        break;
    case GRID:
        set_grid(options, value, error);
        break;
    case GROUPS:
        options->groups = whole_number(&node, 1000000, error);
        break;
    case BALANCE:
        options->balances = value_choice(&node, WORDS("off", "on"), error);
        break;
    case ROLLBACK_MEMORY:
        options->rollback_bytes =
            value_number(&node, (struct quantity){UNIT_BYTES, 0, 1e15}, 0, error);
        break;
    case DELAY:
        options->delay_s = value_number(&node, (struct quantity){UNIT_TIME, 0, 10}, 0, error);
        break;
    case COUNTERS:
        options->counters = value;
        break;
    case HELP:
    case VERSION:
        options->command = option == HELP ? COMMAND_HELP : COMMAND_VERSION;
        break;
    default:
        break;
    }
}

/* Returns how many further arguments it used. */
static int parse_option(struct options *options, const char *word, const char *next,
                        struct error *error)
{
    word = !strcmp(word, "-o") ? "--output" : !strcmp(word, "-h") ? "--help" : word;
    const char *equals = strchr(word, '=');
    int option = find_word(option_names, word, strcspn(word, "="));
    if (option < 0 && is_reserved(word))
        error_at(error, command_line, "this release does not support %.60s", word);
    else if (option < 0)
        error_at(error, command_line, "unknown option '%.60s'; did you mean %s?", word,
                 nearest_word(word, option_names));
    else if (option >= FIRST_FLAG && equals)
        error_at(error, command_line, "%s takes no value", option_names[option]);
    else if (option < FIRST_FLAG && !equals && !next)
        error_at(error, command_line, "%s needs a value", word);
    else
        apply(options, option, option >= FIRST_FLAG ? "" : equals ? equals + 1 : next, error);
    return option < FIRST_FLAG && !equals;
}

static bool check_command(struct options *options, const char *command, struct error *error)
{
    if (!command)
        return fail_at(error, command_line, "no command; try 'ebbwave --help'");

    const struct node node = {
        .origin = command_line, .key = "the command", .text = (char *)command};
    options->command = value_choice(&node, WORDS("run", "check", "bench", "calibrate"), error);
    const bool is_bench = options->command == COMMAND_BENCH;
    const bool calibrates = options->command == COMMAND_CALIBRATE;
    const unsigned refused = calibrates ? ~(1U << OUTPUT | 1U << QUIET)
                             : is_bench ? NOT_FOR_BENCH
                                        : ONLY_FOR_BENCH;
    if (calibrates && !options->measurements)
        return fail_at(error, command_line,
                       "'calibrate' needs a result folder and a file of measurements");
    if (calibrates && !options->output)
        options->output = options->scene;
    for (int option = 0; option_names[option]; option++)
        if ((options->given & refused) >> option & 1)
            return fail_at(error, command_line, "%s is not an option of '%.60s'",
                           option_names[option], command);
    if (!is_bench && options->bench.modes != 1U << options->mode)
        return fail_at(error, command_line, "only 'bench' takes several modes for --sync");
    if (!is_bench && !options->scene)
        return fail_at(error, command_line, "'%.60s' needs a scene file", command);
    if (options->command != COMMAND_CHECK && !options->output)
        return fail_at(error, command_line, "'%.60s' needs a folder for the results: -o DIR",
                       command);
    return !error->kind;
}

bool options_parse(struct options *options, int argc, char **argv, struct error *error)
{
    *options = (struct options){.mode = SYNC_AUTO,
                                .backend = kernel_backend_at(0),
                                .balances = true,
                                .rollback_bytes = -1,
                                .bench.modes = 1U << SYNC_AUTO};
    const char *command = NULL;
    for (int i = 1; i < argc && !error->kind; i++) {
        if (argv[i][0] == '-')
            i += parse_option(options, argv[i], argv[i + 1], error);
        else if (!command)
            command = argv[i];
        else if (!options->scene)
            options->scene = argv[i];
        else if (!options->measurements && !strcmp(command, "calibrate"))
            options->measurements = argv[i];
        else
            error_at(error, command_line, "one scene at a time: what is '%.60s'?", argv[i]);
    }
    options->quiet = options->given & 1U << QUIET;
    options->traces = options->given & 1U << TRACE;
    options->profiles = options->given & (1U << PROFILE | 1U << TRACE | 1U << COUNTERS);
    if (options->command == COMMAND_HELP || options->command == COMMAND_VERSION)
        return true;
    return !error->kind && check_command(options, command, error);
}

void options_free(struct options *options)
{
    for (size_t i = 0; i < options->bench.passed_on.count; i++)
        free(options->bench.passed_on.items[i]);
    free(options->bench.passed_on.items);
    free(options->overrides.items);
}
