/*
 * Files are staged in .writing-XXXXXX. Renaming that to .complete is the commit point, after which
 * the files are moved into place one by one, with the summary last. A lock on the file .lock keeps
 * two runs out of one folder.
 */
#include "src/util/output/folder.h"

#include "src/util/memory.h"

#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

const char *const result_file_names[] = {
    [RESULT_RECEIVERS] = "receivers.csv",
    [RESULT_LINK_MATRIX] = "link_matrix.csv",
    [RESULT_ROUTE] = "along_route.csv",
    [RESULT_MAP] = "path_loss.tif",
    [RESULT_MAP_SIDECAR] = "path_loss.tif.aux.xml",
    [RESULT_MAP_STYLE] = "path_loss.qml",
    [RESULT_COVERAGE] = "coverage.tif",
    [RESULT_COVERAGE_SIDECAR] = "coverage.tif.aux.xml",
    [RESULT_COVERAGE_STYLE] = "coverage.qml",
    [RESULT_GAINS] = "antenna_gain.tif",
    [RESULT_ERRORS] = "error.tif",
    [RESULT_BOUNDS] = "min_path_loss.tif",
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

enum { LOCK_ATTEMPTS = 40, LOCK_PAUSE_US = 50000 };

static const char complete_name[] = ".complete";

_Static_assert(RESULT_FILES <= 32, "sets of results are the bits of an unsigned");

static bool make_staging(struct result_folder *folder, const char *path, enum error_kind error_kind,
                         struct error *error)
{
    files_make_folders(path);
    *folder = (struct result_folder){path, text_printf("%s/.writing-XXXXXX", path)};
    if (mkdtemp(folder->staging))
        return true;
    error_set(error, error_kind, "%s: cannot write results there: %s", path, strerror(errno));
    free(folder->staging);
    return false;
}

static void publish_one(const char *from, const char *to, const char *name, struct error *error)
{
    const struct path target = path_printf("%s/%s", to, name);
    if (rename(path_printf("%s/%s", from, name).text, target.text) != 0 && errno != ENOENT)
        error_set(error, ERROR_SYSTEM, "cannot replace %s: %s", target.text, strerror(errno));
}

/* Moves a complete set of files into place, if there is one. */
static bool publish(const char *path, struct error *error)
{
    const struct path complete = path_printf("%s/%s", path, complete_name);
    const char *summary = result_file_names[RESULT_SUMMARY];
    struct dirent **entries = NULL;
    const int count = scandir(complete.text, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (entries[i]->d_name[0] != '.' && strcmp(entries[i]->d_name, summary) != 0)
            publish_one(complete.text, path, entries[i]->d_name, error);
        free(entries[i]);
    }
    if (count > 0 && !error->kind) {
        publish_one(complete.text, path, summary, error);
        files_sync_folder(path);
        rmdir(complete.text);
    }
    free(entries);
    return !error->kind;
}

/*
 * The last holder of a lock unlinks its file, so the file that we locked may no longer be at
 * `path`.
 */
static bool is_same_file(const char *path, int descriptor)
{
    struct stat named, held;
    return stat(path, &named) == 0 && fstat(descriptor, &held) == 0 && named.st_ino == held.st_ino;
}

/*
 * The system drops the lock when its process dies. The ranks of a job that was killed may outlive
 * it for a moment, hence the retries. Where the file system has no locks, the run goes without.
 */
static bool lock(struct folder_claim *claim, const char *path, struct error *error)
{
    const struct path lock_path = path_printf("%s/.lock", path);
    for (int attempt = 0; attempt < LOCK_ATTEMPTS; attempt++) {
        const int descriptor = open(lock_path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0)
            return fail_input(error, "%s: cannot write results there: %s", path, strerror(errno));
        if ((flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) &&
            is_same_file(lock_path.text, descriptor)) {
            *claim = (struct folder_claim){lock_path, descriptor};
            return true;
        }
        close(descriptor);
        usleep(LOCK_PAUSE_US);
    }
    return fail_input(error, "%s: another run is using this folder; wait for it, or use another",
                      path);
}

void folder_release(struct folder_claim *claim)
{
    if (!*claim->lock_path.text)
        return;
    unlink(claim->lock_path.text);
    close(claim->descriptor);
    *claim = (struct folder_claim){0};
}

bool folder_claim(struct folder_claim *claim, const char *path, struct error *error)
{
    *claim = (struct folder_claim){0};
    files_make_folders(path);
    struct result_folder folder;
    if (!lock(claim, path, error) || !publish(path, error) ||
        !make_staging(&folder, path, ERROR_INPUT, error))
        return false;
    free(folder.staging);
    files_remove_matching(path, ".writing-??????");
    for (int file = 0; file < RESULT_FILES; file++) {
        const struct path target = result_path(path, file);
        struct stat status;
        if (stat(target.text, &status) == 0 && S_ISDIR(status.st_mode))
            error_set(error, ERROR_INPUT, "%s: a folder is in the way of this result", target.text);
    }
    return !error->kind;
}

bool folder_would_replace(const char *path, const char *file)
{
    struct stat own, other;
    for (int result = 0; result < RESULT_FILES && stat(file, &own) == 0; result++)
        if (stat(result_path(path, result).text, &other) == 0 && own.st_dev == other.st_dev &&
            own.st_ino == other.st_ino)
            return true;
    return false;
}

bool folder_begin(struct result_folder *folder, const char *path, struct error *error)
{
    return make_staging(folder, path, ERROR_SYSTEM, error);
}

bool folder_write(const struct result_folder *folder, enum result_file file,
                  void (*write)(FILE *out, const void *content), const void *content,
                  struct error *error)
{
    return folder_write_named(folder, result_file_names[file], write, content, error);
}

bool folder_write_named(const struct result_folder *folder, const char *name,
                        void (*write)(FILE *out, const void *content), const void *content,
                        struct error *error)
{
    assert(folder->staging);
    FILE *out = fopen(path_printf("%s/%s", folder->staging, name).text, "wb");
    if (out)
        write(out, content);
    if (!out || !files_close_synced(out))
        return fail_system(error, "cannot write %s/%s: %s", folder->path, name, strerror(errno));
    return true;
}

void bytes_write(FILE *out, const void *content)
{
    const byte_list *bytes = content;
    fwrite(bytes->items, 1, bytes->count, out);
}

bool folder_has_staged(const struct result_folder *folder, enum result_file file)
{
    return access(result_path(folder->staging, file).text, F_OK) == 0;
}

bool folder_end(struct result_folder *folder, unsigned earlier, struct error *error)
{
    assert(folder->staging);
    for (int file = 0; file < RESULT_FILES; file++)
        earlier &= ~((unsigned)folder_has_staged(folder, file) << file);
    const struct path complete = path_printf("%s/%s", folder->path, complete_name);
    if (!error->kind && rename(folder->staging, complete.text) != 0)
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", complete.text, strerror(errno));
    if (error->kind)
        files_remove(folder->staging);
    else if (publish(folder->path, error))
        for (int file = 0; file < RESULT_FILES; file++)
            if (earlier >> file & 1)
                files_remove_matching(folder->path, result_file_names[file]);
    free(folder->staging);
    return !error->kind;
}
