/*
 * The result folder. Files are written in a hidden staging folder inside it, and renamed into place
 * only when all of them are complete, so a failed run leaves earlier results whole. If a run is
 * killed during the renaming, the next one completes it.
 */
#ifndef SRC_UTIL_OUTPUT_FOLDER_H
#define SRC_UTIL_OUTPUT_FOLDER_H

#include "base/error.h"
#include "base/files.h"

#include <stdio.h>

/* The summary is published last, and so marks a complete set. */
enum result_file {
    RESULT_RECEIVERS,
    RESULT_LINK_MATRIX,
    RESULT_ROUTE,
    RESULT_MAP,
    RESULT_MAP_SIDECAR, /* the .aux.xml file that GDAL and QGIS may keep beside a map */
    RESULT_MAP_STYLE,
    RESULT_COVERAGE,
    RESULT_COVERAGE_SIDECAR,
    RESULT_COVERAGE_STYLE,
    RESULT_GAINS,
    RESULT_ERRORS,
    RESULT_BOUNDS,
    RESULT_KMZ,
    RESULT_PICTURE,
    RESULT_SLICES,
    RESULT_SLICES_PICTURE,
    RESULT_ECHOES,
    RESULT_ECHOES_PICTURE,
    RESULT_WAVEFRONT,
    RESULT_FIELD,
    RESULT_PROBES,
    RESULT_PROFILE,
    RESULT_TRACE,
    RESULT_BENCH_TABLE,
    RESULT_BENCH_PAGE,
    RESULT_BENCH,
    RESULT_CALIBRATED,
    RESULT_RESIDUALS,
    RESULT_RESIDUALS_PICTURE,
    RESULT_CALIBRATION,
    RESULT_PAGE,
    RESULT_SUMMARY,
    RESULT_FILES,
};

extern const char *const result_file_names[RESULT_FILES];

static inline struct path result_path(const char *folder, enum result_file file)
{
    return path_printf("%s/%s", folder, result_file_names[file]);
}

struct result_folder {
    const char *path;
    char *staging;
};

/* A claim is the exclusive lock on a folder. A zeroed one holds nothing. */
struct folder_claim {
    struct path lock_path;
    int descriptor;
};

/*
 * Makes and locks the folder, checks that it is writable, and tidies up after a run that was
 * killed. It fails while another run has the folder. The claim needs folder_release() even then.
 */
bool folder_claim(struct folder_claim *claim, const char *path, struct error *error);
void folder_release(struct folder_claim *claim);

/* Tells whether `file` is the same file as one of the possible results in the folder `path`. */
bool folder_would_replace(const char *path, const char *file);

/* Creates the staging folder. If that succeeds, folder_end() must follow. */
bool folder_begin(struct result_folder *folder, const char *path, struct error *error);

/* Stages a file by calling `write`, and checks that all of it reached the disk. */
bool folder_write(const struct result_folder *folder, enum result_file file,
                  void (*write)(FILE *out, const void *content), const void *content,
                  struct error *error);

/* Stages a file as folder_write() does, under a name that a model chose. */
bool folder_write_named(const struct result_folder *folder, const char *name,
                        void (*write)(FILE *out, const void *content), const void *content,
                        struct error *error);

/* Writes a byte_list, as a callback of folder_write(). */
void bytes_write(FILE *out, const void *content);

bool folder_has_staged(const struct result_folder *folder, enum result_file file);

/*
 * Publishes the staged files, or discards them if there is an error. `earlier` has bit 1 << file
 * for each result of the previous run, and those that were not replaced are removed.
 */
bool folder_end(struct result_folder *folder, unsigned earlier, struct error *error);

#endif
