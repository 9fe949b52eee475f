#include "src/report/outcome.h"

#include "src/report/page.h"
#include "src/report/profile.h"
#include "src/report/summary.h"
#include "src/report/tables.h"

#include <stdlib.h>

static bool write_profile(const struct result_folder *folder, const struct findings *findings,
                          struct error *error)
{
    return folder_write(folder, RESULT_PROFILE, profile_json_write, findings, error) &&
           (!findings->has_trace ||
            folder_write(folder, RESULT_TRACE, trace_json_write, findings, error));
}

bool outcome_write(const struct outcome *outcome, const char *path, struct error *error)
{
    struct result_folder folder;
    if (!folder_begin(&folder, path, error))
        return false;
    struct page page = {.outcome = outcome};
    bool ok = outcome->radio
                  ? radio_files_write(&folder, outcome->radio, &page.coverage, error)
                  : folder_write(&folder, RESULT_PROBES, probes_write, outcome->lattice, error);
    if (ok && outcome->findings)
        ok = write_profile(&folder, outcome->findings, error);
    if (ok && folder_write(&folder, RESULT_PAGE, page_write, &page, error))
        summary_write(&folder, outcome, error);
    free(page.coverage.items);
    return folder_end(&folder, summary_earlier_files(path), error);
}
