/* The forms in which a profile is shown. */
#ifndef SRC_REPORT_PROFILE_H
#define SRC_REPORT_PROFILE_H

#include "src/profile/findings.h"

void findings_print(FILE *out, const struct findings *findings);
void profile_sections_write(FILE *out, const struct findings *findings);

/* Both of a struct findings. The trace is in Chrome's JSON format, which Perfetto opens. */
void profile_json_write(FILE *out, const void *content);
void trace_json_write(FILE *out, const void *content);

#endif
