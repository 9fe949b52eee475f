#include "src/report/folder.h"

#include "src/support/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *const result_file_names[] = {
    [RESULT_RECEIVERS] = "receivers.csv",
    [RESULT_LINK_MATRIX] = "link_matrix.csv",
    [RESULT_ROUTE] = "along_route.csv",
    [RESULT_MAP] = "path_loss.tif",
    [RESULT_MAP_NOTES] = "path_loss.tif.aux.xml",
    [RESULT_MAP_STYLE] = "path_loss.qml",
    [RESULT_COVERAGE] = "coverage.tif",
    [RESULT_COVERAGE_NOTES] = "coverage.tif.aux.xml",
    [RESULT_COVERAGE_STYLE] = "coverage.qml",
    [RESULT_GAINS] = "antenna_gain.tif",
    [RESULT_KMZ] = "coverage.kmz",
    [RESULT_PICTURE] = "coverage.png",
    [RESULT_SLICES] = "slices.csv",
    [RESULT_SLICES_PICTURE] = "slices.png",
    [RESULT_ECHOES] = "impulse_response.csv",
    [RESULT_ECHOES_PICTURE] = "impulse_response.png",
    [RESULT_WAVEFRONT] = "wavefront.png",
    [RESULT_FIELD] = "field.nc",
    [RESULT_PROBES] = "probes.csv",
    [RESULT_PROFILE] = "profile.json",
    [RESULT_TRACE] = "trace.json",
    [RESULT_BENCH_TABLE] = "bench.csv",
    [RESULT_BENCH_PAGE] = "bench.html",
    [RESULT_BENCH] = "bench.json",
    [RESULT_CALIBRATED] = "calibrated.tif",
    [RESULT_RESIDUALS] = "residuals.csv",
    [RESULT_RESIDUALS_PICTURE] = "residuals.png",
    [RESULT_CALIBRATION] = "calibration.json",
    [RESULT_PAGE] = "report.html",
    [RESULT_SUMMARY] = "summary.json",
};

_Static_assert(RESULT_FILES <= 32, "sets of results are the bits of an unsigned");

static void make_parents(const char *path)
{
    char *partial = text_printf("%s/", path);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(partial, 0777); /* a failure shows when the folder is used */
        *slash = '/';
    }
    free(partial);
}

static bool make_staging(struct result_folder *folder, const char *path, enum error_kind blame,
                         struct error *error)
{
    make_parents(path);
    *folder = (struct result_folder){path, text_printf("%s/.writing-XXXXXX", path)};
    if (mkdtemp(folder->staging))
        return true;
    error_set(error, blame, "%s: cannot write results there: %s", path, strerror(errno));
    free(folder->staging);
    return false;
}

bool folder_prepare(const char *path, struct error *error)
{
    struct result_folder folder;
    if (!make_staging(&folder, path, ERROR_INPUT, error))
        return false;
    rmdir(folder.staging);
    free(folder.staging);
    for (int file = 0; file < RESULT_FILES; file++) {
        char *target = text_printf("%s/%s", path, result_file_names[file]);
        struct stat status;
        if (stat(target, &status) == 0 && S_ISDIR(status.st_mode))
            error_set(error, ERROR_INPUT, "%s: a folder is in the way of this result", target);
        free(target);
    }
    return !error->kind;
}

bool folder_would_replace(const char *path, const char *file)
{
    struct stat own, other;
    bool same = false;
    for (int result = 0; result < RESULT_FILES && !same && stat(file, &own) == 0; result++) {
        char *target = text_printf("%s/%s", path, result_file_names[result]);
        same =
            stat(target, &other) == 0 && own.st_dev == other.st_dev && own.st_ino == other.st_ino;
        free(target);
    }
    return same;
}

bool folder_begin(struct result_folder *folder, const char *path, struct error *error)
{
    return make_staging(folder, path, ERROR_SYSTEM, error);
}

char *folder_staged_path(const struct result_folder *folder, enum result_file file)
{
    return text_printf("%s/%s", folder->staging, result_file_names[file]);
}

bool folder_write(const struct result_folder *folder, enum result_file file,
                  void (*write)(FILE *out, const void *content), const void *content,
                  struct error *error)
{
    char *path = folder_staged_path(folder, file);
    FILE *out = fopen(path, "wb");
    free(path);
    bool ok = out != NULL;
    if (out) {
        write(out, content);
        ok = fflush(out) == 0 && !ferror(out) && fsync(fileno(out)) == 0;
        ok = fclose(out) == 0 && ok;
    }
    if (!ok)
        return fail_system(error, "cannot write %s/%s: %s", folder->path, result_file_names[file],
                           strerror(errno));
    return true;
}

void bytes_write(FILE *out, const void *content)
{
    const byte_list *bytes = content;
    fwrite(bytes->items, 1, bytes->count, out);
}

bool folder_has_staged(const struct result_folder *folder, enum result_file file)
{
    char *staged = folder_staged_path(folder, file);
    bool present = access(staged, F_OK) == 0;
    free(staged);
    return present;
}

bool folder_end(struct result_folder *folder, unsigned earlier, struct error *error)
{
    for (int file = 0; file < RESULT_FILES; file++) {
        char *staged = folder_staged_path(folder, file);
        char *target = text_printf("%s/%s", folder->path, result_file_names[file]);
        if (error->kind)
            unlink(staged);
        else if (!folder_has_staged(folder, file) && earlier >> file & 1)
            unlink(target);
        else if (rename(staged, target) != 0 && errno != ENOENT)
            error_set(error, ERROR_SYSTEM, "cannot replace %s: %s", target, strerror(errno));
        free(staged);
        free(target);
    }
    rmdir(folder->staging);
    free(folder->staging);
    return !error->kind;
}
