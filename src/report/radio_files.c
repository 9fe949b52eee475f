#include "src/report/radio_files.h"

#include "src/report/geotiff.h"
#include "src/report/tables.h"

#include <math.h>
#include <stdlib.h>

static void put_number(FILE *out, int decimals, double value)
{
    fputc(',', out);
    if (!isnan(value))
        fprintf(out, "%.*f", decimals, value);
}

static void put_link(FILE *out, const struct world *world, const struct station *transmitter,
                     const struct station *receiver, const struct link *link)
{
    csv_name(out, transmitter->site->label.name);
    fputc(',', out);
    csv_name(out, receiver->site->label.name);
    put_number(out, 3, link->distance_m);
    put_number(out, 2, link->loss_db);
    put_number(out, 2, transmitter->site->power_dbm - link->loss_db);
    fprintf(out, ",%s", link_status_names[link->status]);
    put_number(out, 2, link->loss_db - results_free_space_db(world, link->distance_m));
    put_number(out, 3, receiver->at_m[X]);
    put_number(out, 3, receiver->at_m[Y]);
    put_number(out, 2, isnan(link->distance_m) ? NAN : receiver->at_m[Z]);
    fputc('\n', out);
}

static void write_receivers(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    const struct world *world = &job->world;
    fputs("transmitter,receiver,distance_m,path_loss_db,power_dbm,status,excess_loss_db,x_m,y_m,"
          "altitude_m\n",
          out);
    const struct link *link = job->results.links;
    for (size_t i = 0; i < world->scene->transmitters.count; i++)
        for (size_t j = 0; j < world->scene->receivers.count; j++)
            put_link(out, world, &world->transmitters[i], &world->receivers[j], link++);
}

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

bool radio_files_write(const struct result_folder *folder, const struct radio_job *job,
                       byte_list *coverage, struct error *error)
{
    *coverage = picture_draw(job, PICTURE_STRONGEST);
    return folder_write(folder, RESULT_RECEIVERS, write_receivers, job, error) &&
           write_map(folder, job, error) &&
           folder_write(folder, RESULT_PICTURE, write_bytes, coverage, error);
}
