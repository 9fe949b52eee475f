#include "src/report/tables.h"

#include "src/lattice/lattice.h"
#include "src/radio/radio.h"

#include <math.h>
#include <string.h>

/* An apostrophe keeps a spreadsheet from running a name as a formula. */
static void put_name(FILE *out, const char *name)
{
    const bool formula = *name && strchr("=+-@\t\r", *name);
    const bool quoted = strpbrk(name, ",;\"\r\n\t") != NULL;
    fputs(quoted ? "\"" : "", out);
    fputs(formula ? "'" : "", out);
    for (; *name; name++) {
        if (*name == '"')
            fputc('"', out);
        fputc(*name, out);
    }
    fputs(quoted ? "\"" : "", out);
}

static void put_number(FILE *out, int decimals, double value)
{
    fputc(',', out);
    if (!isnan(value))
        fprintf(out, "%.*f", decimals, value);
}

static void put_link(FILE *out, const struct world *world, const struct station *transmitter,
                     const struct station *receiver, const struct link *link)
{
    put_name(out, transmitter->site->label.name);
    fputc(',', out);
    put_name(out, receiver->site->label.name);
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

void receivers_write(FILE *out, const void *content)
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

void probes_write(FILE *out, const void *content)
{
    const struct lattice_job *job = content;
    const struct lattice_scene *scene = job->scene;
    fputs("step", out);
    for (size_t i = 0; i < scene->probes.count; i++) {
        fputc(',', out);
        put_name(out, scene->probes.items[i].label.name);
    }
    const double *volts = job->probe_volts;
    for (int step = 0; step <= scene->steps; step++) {
        fprintf(out, "\n%d", step);
        for (size_t i = 0; i < scene->probes.count; i++)
            fprintf(out, ",%.9g", *volts++);
    }
    fputc('\n', out);
}
