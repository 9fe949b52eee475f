/* The part of tables.c that is not public. */
#ifndef SRC_RUNTIME_LIBRARY_TABLES_H
#define SRC_RUNTIME_LIBRARY_TABLES_H

#include "src/util/input/records.h"

/* Records the contents of every table that the model opens from now on, or with NULL of none. */
void tables_record_in(input_records *records);

#endif
