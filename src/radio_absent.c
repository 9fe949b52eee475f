/* For a build without GDAL. A radio scene is refused when planned, so nothing else is reached. */
#include "src/report/page.h"

static bool refuse(struct error *error)
{
    return fail_input(error, "this build has no GDAL, so it runs lattice scenes only; "
                             "for radio scenes, build with -Dgdal=enabled");
}

bool radio_plan(struct radio_job *job, const struct radio_scene *scene, const struct engine *engine,
                struct notes *notes, struct error *error)
{
    (void)job, (void)scene, (void)engine, (void)notes;
    return refuse(error);
}

bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error)
{
    (void)job, (void)engine, (void)notes;
    return refuse(error);
}

void radio_free(struct radio_job *job)
{
    (void)job;
}

bool radio_files_write(const struct result_folder *folder, const struct radio_job *job,
                       byte_list *coverage, struct error *error)
{
    (void)folder, (void)job, (void)coverage;
    return refuse(error);
}

void radio_sections_write(FILE *out, const struct radio_job *job, const byte_list *coverage)
{
    (void)out, (void)job, (void)coverage;
}
