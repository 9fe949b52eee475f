#include "src/report/outcome.h"

#include "src/report/lattice/files.h"
#include "src/report/page.h"
#include "src/report/summary.h"
#include "src/runtime/profile/show.h"

#include <stdlib.h>

static void write_alone(const struct outcome *outcome, const struct result_folder *folder,
                        struct error *error)
{
    struct page page = {.outcome = outcome};
    bool ok = outcome->radio
                  ? radio_files_write(folder, outcome->radio, page.pictures, error)
                  : folder_write(folder, RESULT_PROBES, probes_write, outcome->lattice, error);
    if (ok && outcome->profile_report)
        ok = profile_files_write(folder, outcome->profile_report, error);
    if (ok && folder_write(folder, RESULT_PAGE, page_write, &page, error))
        summary_write(folder, outcome, error);
    for (int i = 0; i < PICTURES; i++)
        free(page.pictures[i].items);
}

bool outcome_write(const struct outcome *outcome, const char *path, struct error *error)
{
    struct transport *transport = outcome->engine->transport;
    struct result_folder folder = {0};
    const bool has_folder = transport_rank(transport) == 0 && folder_begin(&folder, path, error);
    if (transport_agree(transport, error) && outcome->radio)
        radio_files_write_together(&folder, outcome->radio, transport, error);
    if (has_folder && !error->kind)
        write_alone(outcome, &folder, error);
    if (has_folder)
        folder_end(&folder, summary_earlier_files(path), error);
    return transport_agree(transport, error);
}
