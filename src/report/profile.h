/* The forms in which a profile is shown. */
#ifndef SRC_REPORT_PROFILE_H
#define SRC_REPORT_PROFILE_H

#include "src/profile/findings.h"
#include "src/report/folder.h"

void findings_print(FILE *out, const struct findings *findings);
void profile_sections_write(FILE *out, const struct findings *findings);

/* profile.json, and if there is one the trace: in Chrome's JSON format, which Perfetto opens. */
bool profile_files_write(const struct result_folder *folder, const struct findings *findings,
                         struct error *error);

#endif
