/*
 * The order in which a scene's result files are written: first those that all ranks write together,
 * then on rank 0 the scene's own files, the profile, the page and the summary.
 */
#include "src/report/outcome.h"

#include "src/report/lattice/files.h"

#include <assert.h>
#include <stdlib.h>

void outcome_write(const struct outcome *outcome, const struct result_folder *folder)
{
    assert(!outcome->radio != !outcome->lattice);
    struct job *job = outcome->job;
    struct error *error = &job->error;
    if (outcome->radio)
        radio_files_write_together(folder, outcome->radio, job->engine.transport, error);
    if (!job->is_root || error->kind)
        return;
    struct page page = {.outcome = outcome};
    const bool ok =
        outcome->radio ? radio_files_write(folder, outcome->radio, page.pictures, error)
                       : folder_write(folder, RESULT_PROBES, probes_write, outcome->lattice, error);
    if (ok && (!job->engine.profile || profile_files_write(folder, &job->profile_report, error)) &&
        folder_write(folder, RESULT_PAGE, page_write, &page, error))
        summary_write(outcome, folder);
    for (int i = 0; i < PICTURES; i++)
        free(page.pictures[i].items);
}
