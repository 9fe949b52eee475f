/* The results that only a radio scene has: the receivers' table, the map and its picture. */
#ifndef SRC_REPORT_RADIO_FILES_H
#define SRC_REPORT_RADIO_FILES_H

#include "src/report/folder.h"
#include "src/report/picture.h"

/* Also gives the picture, whose items are to be freed. */
bool radio_files_write(const struct result_folder *folder, const struct radio_job *job,
                       byte_list *coverage, struct error *error);

#endif
