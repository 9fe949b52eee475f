/*
 * The programs are found relative to the tests' build folder, and totals are read from the
 * summary.json that each run writes.
 */
#include "tests/support/models.h"

#include "base/numbers.h"

#include <jansson.h>
#include <math.h>

char *model_command(int ranks, const char *model, const char *options)
{
    const char *program =
        test_program(strncmp(model, "odd_", 4) == 0 ? model : text("../examples/%s", model));
    return text("%s '%s' -o out %s", ranks ? text("%s -n %d", mpirun(), ranks) : "", program,
                options);
}

void run_model(int ranks, const char *model, const char *options)
{
    cr_assert_eq(shell(model_command(ranks, model, options)), 0, "%s %s:\n%s", model, options,
                 read_file("log"));
}

double model_total(const char *name)
{
    json_t *summary = json_load_file("out/summary.json", 0, NULL);
    const json_t *value = json_object_get(json_object_get(summary, "totals"), name);
    const double number = json_is_number(value) ? json_number_value(value) : NAN;
    json_decref(summary);
    return number;
}

void keep_as_reference(void)
{
    cr_assert_eq(shell("rm -rf reference && cp -r out reference"), 0);
}

void run_reference(const char *model, const char *options)
{
    run_model(0, model, text("%s --sync sequential", options));
    keep_as_reference();
}

void expect_same_run(int ranks, const char *model, const char *options)
{
    static const char *const keys[] = {"checksum", "committed", "end_time", "stopped_by_process",
                                       "stop_reason"};
    run_model(ranks, model, options);
    json_t *got = json_load_file("out/summary.json", 0, NULL),
           *wanted = json_load_file("reference/summary.json", 0, NULL);
    cr_assert(got && wanted);
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const json_t *a = json_object_get(got, keys[i]), *b = json_object_get(wanted, keys[i]);
        cr_expect(a == b || json_equal(a, b), "%s %s: another %s", model, options, keys[i]);
    }
    json_decref(got);
    json_decref(wanted);
    cr_expect_eq(shell("diff -rq -x summary.json out reference"), 0, "%s %s: %s", model, options,
                 read_file("log"));
}
