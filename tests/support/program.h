/*
 * Support for tests of the whole program: it runs the real executable in a scratch folder, and
 * reads the tables, rasters, JSON files and messages that it wrote. A failure to read fails the
 * test.
 */
#ifndef TESTS_SUPPORT_PROGRAM_H
#define TESTS_SUPPORT_PROGRAM_H

#include <criterion/criterion.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* Each test runs in a folder of its own, which is its working directory. */
#define PROGRAM_SUITE(name) TestSuite(name, .init = scratch_enter, .fini = scratch_leave)
void scratch_enter(void);
void scratch_leave(void);

/* Frees a block when the test ends, and returns it. All that is returned below is kept this way. */
void *keep(void *pointer);

char *text(const char *format, ...) __attribute__((format(printf, 1, 2)));
char *read_file(const char *path);
void write_file(const char *path, const char *content);

/* Runs a shell command with a time limit, and returns its exit status. Its output is in "log". */
int shell(const char *command);

/* Returns the launcher of the MPI library that the program was built with. */
const char *mpirun(void);

/* Returns the path of a helper program that was built for the tests. */
char *test_program(const char *name);

/* Returns the command that starts the program: directly for 0 ranks, otherwise under mpirun. */
char *launcher(int ranks);

/* Writes scene.yaml, runs it into "out", and expects success. */
void run_scene(const char *scene, const char *options);

/* Runs scene.yaml again. */
void run_again(int ranks, const char *options);

/* Writes scene.yaml, and expects `check` to accept it. The printed plan is in "log". */
void check_scene(const char *scene, const char *options);

/* Expects status 2 from `check`, and a message that holds `cause`. */
void expect_refusal(const char *scene, const char *cause);

void expect_in_file(const char *path, const char *wanted);

#define expect_near(actual, wanted, tolerance)                                                     \
    expect_near_at(actual, wanted, tolerance, #actual, __FILE__, __LINE__)
void expect_near_at(double actual, double wanted, double tolerance, const char *expression,
                    const char *file, int line);

/* Returns the text that follows the first occurrence of `marker`, or the number that does. */
const char *text_after(const char *content, const char *marker);
double number_after(const char *content, const char *marker);

/* Returns the number that follows `marker` in the line of "log" that starts with `label`. */
double logged_number(const char *label, const char *marker);

/* Returns the number at a path such as "threads.0.rank" in a JSON file, or NaN if there is none. */
double json_number_at(const char *file, const char *path);

/* Returns the free-space path loss by Friis's formula. */
double friis_loss_db(double range_m, double frequency_hz);

/* These read out/summary.json. For an array, summary_number() returns its length. */
double summary_number(const char *key);
double summary_seconds(const char *phase);
char *summary_checksum(void);

/* A column of a CSV file that has no quoted cells. Empty cells are NaN. */
struct column_values {
    int count;
    double *values;
};
struct column_values csv_column_at(const char *path, const char *name);

/* Reads a column of a file in "out". */
struct column_values csv_column(const char *file, const char *name);

/* A band of a raster. Nodata is NaN. */
struct raster {
    int width, height;
    double to_world[6];
    float *values;
};
struct raster read_raster(const char *path, int band);

/* Returns the value of the pixel that holds a point of the raster's coordinate system. */
double raster_at(const struct raster *raster, double x, double y);

/* Writes an ASCII grid of square pixels around the origin, with `height` sampled at their centres.
 */
void write_grid(const char *path, int columns, int rows, double pixel,
                double (*height)(double x, double y));

/* Returns the value of a raster's first band at a longitude and a latitude, or NaN off it. */
double raster_at_degrees(const char *path, double lon, double lat);

/* Returns the path of a file in `shared/data` beside the checkout, or skips the test without it. */
char *shared_data(const char *name);

/* Returns the path of a file in the checkout. */
char *source_file(const char *name);

#endif
