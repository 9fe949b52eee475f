/* For a build without GDAL. A radio scene is refused when planned, so nothing else is reached. */
#include "src/calibrate/calibrate.h"
#include "src/report/radio/files.h"
#include "src/scene/track.h"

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

bool gpx_read(track *points, const char *path, struct error *error)
{
    (void)points, (void)path;
    return refuse(error);
}

bool radio_files_check(const struct radio_scene *scene, struct error *error)
{
    (void)scene;
    return refuse(error);
}

bool radio_files_write_together(const struct result_folder *folder, const struct radio_job *job,
                                struct transport *transport, struct error *error)
{
    (void)folder, (void)job, (void)transport;
    return refuse(error);
}

bool radio_files_write(const struct result_folder *folder, const struct radio_job *job,
                       byte_list pictures[PICTURES], struct error *error)
{
    (void)folder, (void)job, (void)pictures;
    return refuse(error);
}

json_t *radio_summary(const struct radio_job *job)
{
    (void)job;
    return NULL;
}

void radio_sections_write(FILE *out, const struct radio_job *job,
                          const byte_list pictures[PICTURES])
{
    (void)out, (void)job, (void)pictures;
}

bool calibrate_execute(const struct calibration_request *request, struct error *error)
{
    (void)request;
    return refuse(error);
}
