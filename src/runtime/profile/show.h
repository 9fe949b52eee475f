/* The forms in which a profile is shown. */
#ifndef SRC_RUNTIME_PROFILE_SHOW_H
#define SRC_RUNTIME_PROFILE_SHOW_H

#include "src/runtime/profile/profile_report.h"
#include "src/util/output/folder.h"

void profile_report_print(FILE *out, const struct profile_report *profile_report);
void profile_sections_write(FILE *out, const struct profile_report *profile_report);

/* profile.json, and if there is one the trace: in Chrome's JSON format, which Perfetto opens. */
bool profile_files_write(const struct result_folder *folder,
                         const struct profile_report *profile_report, struct error *error);

#endif
