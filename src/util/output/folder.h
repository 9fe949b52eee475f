/*
 * The result folder. Files are written in a hidden folder inside it, and renamed into place only
 * when all of them are complete, so a failed run leaves earlier results whole. If a run is killed
 * amid the renaming, the next one completes it.
 */
#ifndef SRC_UTIL_OUTPUT_FOLDER_H
#define SRC_UTIL_OUTPUT_FOLDER_H

#include "base/error.h"

#include <stdio.h>

/* The summary is published last, and so marks a complete set. */
enum result_file {
    RESULT_RECEIVERS,
    RESULT_LINK_MATRIX,
    RESULT_ROUTE,
    RESULT_MAP,
    RESULT_MAP_NOTES, /* GDAL and QGIS may keep these beside a map */
    RESULT_MAP_STYLE,
    RESULT_COVERAGE,
    RESULT_COVERAGE_NOTES,
    RESULT_COVERAGE_STYLE,
    RESULT_GAINS,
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

struct result_folder {
    const char *path;
    char *staging;
};

/* The sole right to write in a folder. Zeroed, it is none. */
struct folder_claim {
    char *lock_path;
    int descriptor;
};

/*
 * Makes the folder if need be, checks that it can be written to, and tidies up after a run that was
 * killed. Fails while another run has the folder. The claim needs folder_release() even then.
 */
bool folder_claim(struct folder_claim *claim, const char *path, struct error *error);
void folder_release(struct folder_claim *claim);

/* Whether a file is one that has the name of a result in the folder. */
bool folder_would_replace(const char *path, const char *file);

bool folder_begin(struct result_folder *folder, const char *path, struct error *error);

/* Where a file is to be written. To be freed. */
char *folder_staged_path(const struct result_folder *folder, enum result_file file);

/* Has `write` fill a file, and checks that all of it reached the disk. */
bool folder_write(const struct result_folder *folder, enum result_file file,
                  void (*write)(FILE *out, const void *content), const void *content,
                  struct error *error);

/* The same, for a file that a model names. */
bool folder_write_named(const struct result_folder *folder, const char *name,
                        void (*write)(FILE *out, const void *content), const void *content,
                        struct error *error);

/* For folder_write(), of a byte_list. */
void bytes_write(FILE *out, const void *content);

bool folder_has_staged(const struct result_folder *folder, enum result_file file);

/*
 * Publishes the files, unless there is an error. Of the `earlier` results, with bit 1 << file for
 * each, it removes those that have no successor.
 */
bool folder_end(struct result_folder *folder, unsigned earlier, struct error *error);

#endif
