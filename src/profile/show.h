/* The forms in which a profile is shown. */
#ifndef SRC_PROFILE_SHOW_H
#define SRC_PROFILE_SHOW_H

#include "src/output/folder.h"
#include "src/profile/findings.h"

void findings_print(FILE *out, const struct findings *findings);
void profile_sections_write(FILE *out, const struct findings *findings);

/* profile.json, and if there is one the trace: in Chrome's JSON format, which Perfetto opens. */
bool profile_files_write(const struct result_folder *folder, const struct findings *findings,
                         struct error *error);

#endif
