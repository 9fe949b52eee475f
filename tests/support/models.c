/*
 * The programs are found relative to the tests' build folder, and totals are read from the
 * summary.json that each run writes.
 */
#include "tests/support/models.h"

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
