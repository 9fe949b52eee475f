/* Reads any file of sites or of a track as rows: a table, a spreadsheet, a map or a QTH file. */
#ifndef SRC_SCENE_SITE_FILE_H
#define SRC_SCENE_SITE_FILE_H

#include "src/util/gdal/points.h"

/* Passes each row to the reader, as table_visit() does. */
bool site_file_read(struct point_file *file, const struct row_visitor *rows);

#endif
