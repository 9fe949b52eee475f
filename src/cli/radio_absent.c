/*
 * Stands in for all radio code in a build without GDAL. A radio scene is refused when it is
 * planned, and so are `init` and `calibrate`. The other functions are here only for the linker.
 */
#include "src/cli/calibrate/calibrate.h"
#include "src/cli/init.h"
#include "src/report/radio/files.h"
#include "src/util/gdal/geodata.h"
#include "src/util/gdal/points.h"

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

void radio_warn_ahead(const struct radio_job *job, const struct engine *engine, struct notes *notes)
{
    (void)job, (void)engine, (void)notes;
}

bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error)
{
    (void)job, (void)engine, (void)notes;
    return refuse(error);
}

void radio_add_fingerprints(const struct radio_job *job,
                            struct fingerprint fingerprints[MAX_FINGERPRINTS])
{
    (void)job, (void)fingerprints;
}

void radio_record_inputs(const struct radio_job *job, input_records *records)
{
    (void)job, (void)records;
}

void radio_free(struct radio_job *job)
{
    (void)job;
}

void geodata_allow_network(void)
{
}

bool points_form_track(const char *path)
{
    (void)path;
    return false;
}

bool points_recognize(const char *path)
{
    (void)path;
    return false;
}

bool points_read(struct point_file *file, const struct row_visitor *rows)
{
    (void)file;
    return refuse(rows->error);
}

bool init_write_scene(const char *terrain, const char *path, bool quiet, struct error *error)
{
    (void)terrain, (void)path, (void)quiet;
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

bool calibrate_execute(const char *run, const char *measurements, const char *output, bool quiet,
                       struct error *error)
{
    (void)run, (void)measurements, (void)output, (void)quiet;
    return refuse(error);
}
