/*
 * Criterion runs each test in a process of its own, so the scratch folder and the list of blocks to
 * free can be global. Commands run under `timeout`, so that a hang fails one test and not the
 * suite.
 */
#include "tests/support/program.h"

#include "src/geo/terrain/frame.h"
#include "src/util/memory.h"

#include <gdal.h>
#include <jansson.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static LIST(void *) kept;
static char *scratch;

void *keep(void *pointer)
{
    return LIST_ADD(&kept, pointer);
}

char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *result = keep(text_vprintf(format, arguments));
    va_end(arguments);
    return result;
}

void scratch_enter(void)
{
    scratch = text("%s/ebbwave-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
    geodata_start();
}

void scratch_leave(void)
{
    shell(text("rm -rf '%s'", scratch));
    for (size_t i = 0; i < kept.count; i++)
        free(kept.items[i]);
    free(kept.items);
}

char *read_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file, "%s is missing", path);
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    char *content = keep(allocate(size + 1, 1));
    cr_assert_eq(fread(content, 1, size, file), size);
    fclose(file);
    return content;
}

void write_file(const char *path, const char *content)
{
    FILE *file = fopen(path, "wb");
    cr_assert(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

int shell(const char *command)
{
    char *arguments[] = {
        "timeout", "-k", "10", "240", "sh", "-c", text("exec >log 2>&1 </dev/null; %s", command),
        NULL};
    pid_t child;
    int status = 0;
    cr_assert_eq(posix_spawnp(&child, arguments[0], NULL, NULL, arguments, environ), 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

const char *mpirun(void)
{
    return getenv("MPIRUN") ? getenv("MPIRUN") : "mpirun";
}

char *launcher(int ranks)
{
    return ranks ? text("%s -n %d '%s'", mpirun(), ranks, PROGRAM_PATH)
                 : text("'%s'", PROGRAM_PATH);
}

char *test_program(const char *name)
{
    return text("%s/%s", TESTS_PATH, name);
}

void run_again(int ranks, const char *options)
{
    int status = shell(text("%s run scene.yaml -o out %s", launcher(ranks), options));
    cr_assert_eq(status, 0, "%d ranks, %s: status %d\n%s", ranks, options, status,
                 read_file("log"));
}

void run_scene(const char *scene, const char *options)
{
    write_file("scene.yaml", scene);
    run_again(0, options);
}

void expect_in_file(const char *path, const char *wanted)
{
    const char *content = read_file(path);
    cr_expect(strstr(content, wanted), "no \"%s\" in %s:\n%.1500s", wanted, path, content);
}

void expect_near_at(double actual, double wanted, double tolerance, const char *expression,
                    const char *file, int line)
{
    cr_expect(fabs(actual - wanted) <= tolerance, "%s:%d: %s is %.10g, not %.10g within %g", file,
              line, expression, actual, wanted, tolerance);
}

const char *text_after(const char *content, const char *marker)
{
    const char *found = strstr(content, marker);
    cr_assert_not_null(found, "no \"%s\" in:\n%.1500s", marker, content);
    return found + strlen(marker);
}

double number_after(const char *content, const char *marker)
{
    const char *start = text_after(content, marker);
    char *end;
    const double number = strtod(start, &end);
    return end > start ? number : NAN;
}

double logged_number(const char *label, const char *marker)
{
    const char *line = text_after(text("\n%s", read_file("log")), text("\n%s", label));
    return number_after(text("%.*s", (int)strcspn(line, "\n"), line), marker);
}

double json_number_at(const char *file, const char *path)
{
    json_t *root = json_load_file(file, 0, NULL), *value = root;
    cr_assert_not_null(root, "%s is missing, or is not JSON", file);
    for (char *rest = text("%s", path), *key; (key = strsep(&rest, "."));)
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_get(value, key);
    const double number = json_is_number(value) ? json_number_value(value) : NAN;
    json_decref(root);
    return number;
}

double friis_loss_db(double range_m, double frequency_hz)
{
    return 20 * log10(4 * M_PI * range_m * frequency_hz / 299792458);
}

void check_scene(const char *scene, const char *options)
{
    write_file("scene.yaml", scene);
    const int status = shell(text("%s check scene.yaml %s", launcher(0), options));
    cr_assert_eq(status, 0, "%s", read_file("log"));
}

void expect_refusal(const char *scene, const char *cause)
{
    write_file("scene.yaml", scene);
    cr_expect_eq(shell(text("%s check scene.yaml", launcher(0))), 2, "accepted:\n%s", scene);
    expect_in_file("log", cause);
}

static json_t *summary_value(const char *key)
{
    json_t *summary = json_load_file("out/summary.json", 0, NULL);
    json_t *value = json_incref(json_object_get(summary, key));
    json_decref(summary);
    cr_assert_not_null(value, "the summary has no %s", key);
    return value;
}

double summary_number(const char *key)
{
    json_t *value = summary_value(key);
    double number =
        json_is_array(value) ? (double)json_array_size(value) : json_number_value(value);
    json_decref(value);
    return number;
}

double summary_seconds(const char *phase)
{
    json_t *seconds = summary_value("seconds");
    double number = json_number_value(json_object_get(seconds, phase));
    json_decref(seconds);
    return number;
}

char *summary_checksum(void)
{
    json_t *value = summary_value("checksum");
    char *checksum = text("%s", json_string_value(value));
    json_decref(value);
    return checksum;
}

struct column_values csv_column(const char *file, const char *name)
{
    return csv_column_at(text("out/%s", file), name);
}

struct column_values csv_column_at(const char *path, const char *name)
{
    char *rest = read_file(path), *line = strsep(&rest, "\n"), *header = strsep(&line, "\r");
    int index = 0;
    for (char *cell; (cell = strsep(&header, ",")) && strcmp(cell, name) != 0; index++)
        cr_assert_not_null(header, "%s has no column %s", path, name);
    LIST(double) values = {0};
    while ((line = strsep(&rest, "\n")) && *line) {
        char *cell = NULL;
        for (int i = 0; i <= index; i++)
            cell = strsep(&line, ",");
        LIST_ADD(&values, cell && *cell ? strtod(cell, NULL) : NAN);
    }
    cr_assert_gt(values.count, 0, "%s has no rows", path);
    return (struct column_values){(int)values.count, keep(values.items)};
}

struct raster read_raster(const char *path, int band_number)
{
    GDALDatasetH dataset = GDALOpen(path, GA_ReadOnly);
    cr_assert_not_null(dataset, "%s is missing", path);
    GDALRasterBandH band = GDALGetRasterBand(dataset, band_number);
    cr_assert_not_null(band);
    struct raster raster = {.width = GDALGetRasterXSize(dataset),
                            .height = GDALGetRasterYSize(dataset)};
    const size_t count = (size_t)raster.width * (size_t)raster.height;
    raster.values = keep(allocate(count, sizeof *raster.values));
    GDALGetGeoTransform(dataset, raster.to_world);
    cr_assert_eq(GDALRasterIO(band, GF_Read, 0, 0, raster.width, raster.height, raster.values,
                              raster.width, raster.height, GDT_Float32, 0, 0),
                 CE_None);
    const float nodata = (float)GDALGetRasterNoDataValue(band, NULL);
    for (size_t i = 0; i < count; i++)
        raster.values[i] = raster.values[i] == nodata ? NAN : raster.values[i];
    GDALClose(dataset);
    return raster;
}

double raster_at(const struct raster *raster, double x, double y)
{
    const int column = (int)floor((x - raster->to_world[0]) / raster->to_world[1]);
    const int row = (int)floor((y - raster->to_world[3]) / raster->to_world[5]);
    cr_assert(column >= 0 && column < raster->width && row >= 0 && row < raster->height);
    return raster->values[row * raster->width + column];
}

void write_grid(const char *path, int columns, int rows, double pixel,
                double (*height)(double x, double y))
{
    FILE *out = fopen(path, "w");
    cr_assert_not_null(out);
    fprintf(out,
            "ncols %d\nnrows %d\nxllcorner %g\nyllcorner %g\ncellsize %g\nNODATA_value -9999\n",
            columns, rows, -pixel * columns / 2, -pixel * rows / 2, pixel);
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < columns; column++)
            fprintf(
                out, "%.4f%c",
                height(pixel * (column + 0.5 - columns / 2.0), pixel * (rows / 2.0 - row - 0.5)),
                column + 1 < columns ? ' ' : '\n');
    cr_assert_eq(fclose(out), 0);
}

double raster_at_degrees(const char *path, double lon, double lat)
{
    if (shell(text("gdallocationinfo -valonly -b 1 -wgs84 '%s' %.9f %.9f", path, lon, lat)) != 0)
        return NAN;
    const char *answer = read_file("log");
    char *end;
    double value = strtod(answer, &end);
    return end > answer && value != -9999 ? value : NAN;
}

char *source_file(const char *name)
{
    return text("%s/%s", SOURCE_PATH, name);
}

char *shared_data(const char *name)
{
    char *path = source_file(text("../shared/data/%s", name));
    if (access(path, R_OK) != 0)
        cr_skip_test("../shared/data is absent");
    return path;
}
