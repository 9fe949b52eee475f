/* Reads a sheet of an Excel or OpenDocument workbook as a table. Datasets are GDAL's handles. */
#ifndef SRC_UTIL_GDAL_SHEETS_H
#define SRC_UTIL_GDAL_SHEETS_H

#include "src/util/input/columns.h"

/* Makes GDAL leave a sheet's header and the types of its cells alone. Call it before opening. */
void sheets_configure(void);

/* Tells whether a driver of this name reads workbooks. */
bool sheets_have_driver(const char *driver);

/*
 * Reads the layer `sheet`, or if that is NULL the first sheet that has a column with one of `keys`,
 * which end with NULL. Later such sheets get a warning.
 */
void sheets_read(void *dataset, void *sheet, const char *const *keys, const char *path,
                 const struct row_visitor *rows);

#endif
