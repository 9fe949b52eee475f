/* Runs the real program in a scratch folder, and reads what it wrote. */
#ifndef TESTS_SUPPORT_PROGRAM_H
#define TESTS_SUPPORT_PROGRAM_H

#include <criterion/criterion.h>
#include <stdbool.h>

/* Each test runs in a folder of its own, which is its working directory. */
#define PROGRAM_SUITE(name) TestSuite(name, .init = scratch_enter, .fini = scratch_leave)
void scratch_enter(void);
void scratch_leave(void);

/* The strings that these functions return last until the test ends. */
char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));
char *read_file(const char *path);
void write_file(const char *path, const char *content);

/* Runs a shell command with a time limit, and returns its exit status. Its output is in "log". */
int shell(const char *command);

/* The launcher of the MPI that was built with. */
const char *mpirun(void);

/* The path of one of the tests' own programs. */
char *test_program(const char *name);

/* The command that starts the program: alone for 0 ranks, otherwise under mpirun. */
char *launcher(int ranks);

/* Writes scene.yaml, runs it into "out", and expects success. */
void run_scene(const char *scene, const char *options);

/* Runs scene.yaml again. */
void run_again(int ranks, const char *options);

/* Expects status 2 from `check`, and a message that holds `cause`. */
void expect_refusal(const char *scene, const char *cause);

void expect_in_file(const char *path, const char *wanted);

/* From out/summary.json. */
double summary_number(const char *key);
double summary_seconds(const char *phase);
char *summary_checksum(void);

/* A column of a CSV file that has no quoted cells. Empty cells are NaN. */
struct column_values {
    int count;
    double *values;
};
struct column_values csv_column_at(const char *path, const char *name);

/* The same, for a file in "out". */
struct column_values csv_column(const char *file, const char *name);

/* A band of a raster. Nodata is NaN. */
struct raster {
    int width, height;
    double to_world[6];
    float *values;
};
struct raster read_raster(const char *path, int band);

/* The value of a raster's first band at a longitude and a latitude, or NaN off it. */
double raster_at_degrees(const char *path, double lon, double lat);

/* A file of the folder `shared/data` beside the checkout. Skips the test where that is absent. */
char *shared_data(const char *name);

/* A file of the checkout. */
char *source_file(const char *name);

#endif
