/*
 * Writes the result files that only a radio scene has, and its parts of the summary and the report.
 */
#ifndef SRC_REPORT_RADIO_FILES_H
#define SRC_REPORT_RADIO_FILES_H

#include "src/radio/radio.h"
#include "src/util/output/folder.h"

#include <jansson.h>

/* What report.html embeds: PNG files, and the markup of its map. Those that a scene lacks are
 * empty. */
enum {
    PICTURE_COVERAGE,
    PICTURE_SLICES,
    PICTURE_ECHOES,
    PICTURE_WAVEFRONT,
    PICTURE_VIEWER,
    PICTURES
};

/* Refuses a scene that asks for a file that this build cannot write. */
bool radio_files_check(const struct radio_scene *scene, struct error *error);

/* Writes the files that all ranks write together. `folder` is read on rank 0 only. */
bool radio_files_write_together(const struct result_folder *folder, const struct radio_job *job,
                                struct transport *transport, struct error *error);

/* Writes all other files, on rank 0, and gives the pictures. Their items are to be freed. */
bool radio_files_write(const struct result_folder *folder, const struct radio_job *job,
                       byte_list pictures[PICTURES], struct error *error);

/* Returns the fields that a radio scene adds to summary.json. */
json_t *radio_summary(const struct radio_job *job);

/* Writes the radio sections of report.html. */
void radio_sections_write(FILE *out, const struct radio_job *job,
                          const byte_list pictures[PICTURES]);

#endif
