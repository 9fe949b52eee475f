/* summary.json. */
#ifndef SRC_REPORT_SUMMARY_H
#define SRC_REPORT_SUMMARY_H

#include "src/report/outcome.h"
#include "src/util/output/folder.h"

/* The version of the result folder as a whole. */
enum { RESULTS_FORMAT = 1 };

/* Lists the files that are staged by now, so it is written last. */
bool summary_write(const struct result_folder *folder, const struct outcome *outcome,
                   struct error *error);

/* The results that the summary in a folder lists, with bit 1 << file for each. */
unsigned summary_earlier_files(const char *path);

#endif
