/* Each option of the program and of event models has its range, and sets the field that it names.
 */
#include "base/numbers.h"
#include "src/cli/bench/mixes.h"
#include "src/cli/options.h"
#include "src/runtime/library/events/options.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(options);

static struct options options;
static struct event_arguments arguments;

static bool parse(const char *line)
{
    char *words[32] = {"ebbwave"}, *rest = text("%s", line);
    int count = 1;
    while (rest)
        words[count++] = strsep(&rest, " ");
    options_free(&options);
    return options_parse(&options, count, words, &(struct error){0});
}

static bool parse_for_model(const char *line)
{
    struct flag_group group = event_arguments_flags(&arguments);
    struct error error = {0};
    for (char *rest = text("%s", line); rest;)
        flags_parse(&group, 1, strsep(&rest, " "), NULL, &error);
    return !error.kind;
}

static bool parse_mixes(const char *given)
{
    mix_list mixes = {0};
    const bool ok =
        mixes_choose(&mixes, &(struct mix_choice){given, 1, 4, 4, true}, &(struct error){0});
    free(mixes.items);
    return ok;
}

Test(options, each_number_is_accepted_up_to_its_bounds_and_no_further)
{
    static const struct {
        bool (*parse)(const char *);
        const char *line;
        double min, max, step;
    } ranges[] = {
        {parse, "check s --threads=%s", 1, 1024, 1},
        {parse, "check s --groups=%s", 1, 1e6, 1},
        {parse, "check s --grid=%sx1x1", 1, 1e5, 1},
        {parse, "check s --grid=1x1x%s", 1, 1e5, 1},
        {parse, "check s --rollback-memory=%s", 0, 1e15, 1},
        {parse, "check s --delay=%s", 0, 10, 1e-6},
        {parse, "run s -o out --checkpoint-every=%s", 0, 1e9, 1e-3},
        {parse, "bench -o out --cores=%s", 1, 1e5, 1},
        {parse, "bench -o out --repeats=%s", 1, 99, 1},
        {parse_mixes, "1x1,%sx1", 1, 1e5, 1},
        {parse_mixes, "1x%s", 1, 1024, 1},
        {parse_for_model, "--seed=%s", 0, 0x1p53, 2},
        {parse_for_model, "--end=%s", 0, 1e300, 1e290},
        {parse_for_model, "--run-ahead=%s", 0, 1e300, 1e290},
        {parse_for_model, "--save-period=%s", 1, 1e4, 1},
        {parse_for_model, "--memory=%s", 0, 1e18, 1e3},
        {parse_for_model, "--tolerance=%s", 0, 100, 1e-6},
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        const double min = ranges[i].min, max = ranges[i].max, step = ranges[i].step;
        const double numbers[] = {min - step, min, max, max + step};
        for (int k = 0; k < 4; k++) {
            const char *line = text(ranges[i].line, text("%.17g", numbers[k]));
            cr_expect_eq(ranges[i].parse(line), k == 1 || k == 2, "%s", line);
        }
    }
    cr_expect(!parse_mixes("2") && !parse_mixes("2x2;1x1") && !parse("check s --grid=1x1x1x1"));
}

Test(options, those_of_the_program_set_what_they_name)
{
    const struct settings *settings = &options.settings;
    cr_assert(parse("run s -o out"));
    cr_expect(settings->balance == BALANCE_ON && !settings->profiles && !settings->resumes);
    cr_expect(isinf(settings->checkpoint_every_s) && !options.allows_network);
    cr_assert(parse("run s -o out --grid 2x3x4 --delay 2ms --rollback-memory 3MB --balance off "
                    "--checkpoint-every 7 --trace --allow-network --groups 5"));
    cr_expect_arr_eq(settings->ranks, ((int[]){2, 3, 4}), sizeof settings->ranks);
    cr_expect(settings->delay_s == 2e-3 && settings->rollback_bytes == 3e6 &&
              settings->balance == BALANCE_OFF);
    cr_expect(settings->checkpoint_every_s == 7 && settings->traces && settings->profiles);
    cr_expect(options.allows_network && settings->groups == 5);
    cr_expect(parse("--version") && options.command == COMMAND_VERSION);
    cr_expect(parse("-h") && options.command == COMMAND_HELP);
}

Test(options, those_of_a_model_set_what_they_name)
{
    const struct event_options *events = &arguments.events;
    cr_assert(parse_for_model("--sync=auto"));
    cr_expect(events->save_period == 8 && events->seed == 1 && events->tolerance == 0.1);
    cr_expect(isinf(events->run_ahead) && arguments.chooses_mode && !events->cancels_lazily);
    cr_expect(!events->undoes_partitions && !events->has_fixed_window && !events->checks);
    cr_assert(parse_for_model("--save-period=3 --run-ahead=0.5 --cancel=lazy --undo=partition "
                              "--window=fixed --memory=2GB --tolerance=0.3"));
    cr_expect(events->save_period == 3 && events->run_ahead == 0.5 && events->cancels_lazily);
    cr_expect(events->undoes_partitions && events->has_fixed_window);
    cr_expect(events->memory_bytes == 2e9 && events->tolerance == 0.3);
}

/* One run would leave one of two groups idle. */
Test(options, ranks_form_groups_only_where_those_stay_busy)
{
    write_file("scene.yaml", "frequency: 30 MHz\ncell: 40\narea: {size: [200, 200]}\n"
                             "transmitters: sites.csv\n");
    for (int runs = 1; runs <= 2; runs++) {
        write_file("sites.csv", runs == 1 ? "x,y,height\n0,0,1\n" : "x,y,height\n0,0,1\n9,0,1\n");
        cr_assert_eq(shell(text("%s run scene.yaml -o out --threads 1", launcher(2))), 0);
        cr_expect_eq(strstr(read_file("log"), "2 groups") != NULL, runs == 2, "%s",
                     read_file("log"));
    }
}
