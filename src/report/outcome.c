#include "src/report/outcome.h"

#include "src/report/folder.h"
#include "src/report/geotiff.h"
#include "src/report/page.h"
#include "src/report/picture.h"
#include "src/report/summary.h"
#include "src/report/tables.h"

#include <stdlib.h>

static void write_bytes(FILE *out, const void *content)
{
    const byte_list *bytes = content;
    fwrite(bytes->items, 1, bytes->count, out);
}

static bool write_map(const struct result_folder *folder, const struct radio_job *job,
                      struct error *error)
{
    char *path = folder_staged_path(folder, RESULT_MAP);
    bool ok = !job->world.scene->has_map || geotiff_write(path, job, error);
    free(path);
    return ok;
}

bool outcome_write(const struct outcome *outcome, const char *path, struct error *error)
{
    struct result_folder folder;
    if (!folder_begin(&folder, path, error))
        return false;
    struct page page = {.outcome = outcome};
    bool ok;
    if (outcome->radio) {
        page.coverage = picture_draw(outcome->radio, PICTURE_STRONGEST);
        ok = folder_write(&folder, RESULT_RECEIVERS, receivers_write, outcome->radio, error) &&
             write_map(&folder, outcome->radio, error) &&
             folder_write(&folder, RESULT_PICTURE, write_bytes, &page.coverage, error);
    } else {
        ok = folder_write(&folder, RESULT_PROBES, probes_write, outcome->lattice, error);
    }
    if (ok && folder_write(&folder, RESULT_PAGE, page_write, &page, error))
        summary_write(&folder, outcome, error);
    free(page.coverage.items);
    return folder_end(&folder, summary_earlier_files(path), error);
}
