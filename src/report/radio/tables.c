#include "src/report/radio/tables.h"

#include "src/radio/radio.h"
#include "src/util/output/csv.h"

static void put_pair(FILE *out, const struct station *from, const struct station *to)
{
    csv_name(out, from->site->label.name);
    fputc(',', out);
    csv_name(out, to->site->label.name);
}

static void put_link(FILE *out, const struct radio_job *job, size_t source, size_t receiver)
{
    const struct world *world = &job->world;
    const struct station *from = &job->results.sources[source], *to = &world->receivers[receiver];
    const struct link link = results_link(&job->results, from, to);
    const size_t pair = source * world->receiver_count + receiver;
    const struct link_budget *budget = &job->coverage.budgets[pair];
    put_pair(out, from, to);
    csv_number(out, 3, link.distance_m);
    csv_number(out, 2, link.loss_db);
    csv_number(out, 2, budget->power_dbm);
    fprintf(out, ",%s", link_status_names[link.status]);
    csv_number(out, 2, link.loss_db - results_free_space_db(world, link.distance_m));
    csv_number(out, 3, to->at_m[X]);
    csv_number(out, 3, to->at_m[Y]);
    csv_number(out, 2, !to->in_area && isnan(link.distance_m) ? NAN : to->at_m[Z]);
    csv_number(out, 2, budget->transmit_gain_db);
    csv_number(out, 2, budget->receive_gain_db);
    csv_number(out, 2, budget->sinr_db);
    fputc(',', out);
    if (job->coverage.best_sources[receiver] != SIZE_MAX)
        csv_name(out, job->results.sources[job->coverage.best_sources[receiver]].site->label.name);

    const struct echo *echo = job->results.views.echoes ? &job->results.views.echoes[pair] : NULL;
    csv_number(out, 2, echo && echo->gain_db ? echo->spread_ns : NAN);
    csv_number(out, 2, echo && echo->gain_db ? echo->resolution_ns : NAN);
    const struct site *moving = isnan(to->site->track_m) ? from->site : to->site;
    csv_number(out, 1, moving->track_m);
    fputc(',', out);
    csv_name(out, moving->time ? moving->time : "");
    fputc('\n', out);
}

void receivers_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    fputs("transmitter,receiver,distance_m,path_loss_db,power_dbm,status,excess_loss_db,x_m,y_m,"
          "altitude_m,transmit_gain_db,receive_gain_db,sinr_db,best_server,delay_spread_ns,"
          "delay_resolution_ns,track_m,time\n",
          out);
    for (size_t i = 0; i < job->results.source_count; i++)
        for (size_t j = 0; j < job->world.receiver_count; j++)
            put_link(out, job, i, j);
}

void link_matrix_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    const struct station *first = job->world.transmitters,
                         *end = first + world_stations(&job->world);
    fputs("site", out);
    for (const struct station *to = first; to < end; to++) {
        fputc(',', out);
        csv_name(out, to->site->label.name);
    }
    for (const struct station *from = first; from < end; from++) {
        fputc('\n', out);
        csv_name(out, from->site->label.name);
        for (const struct station *to = first; to < end; to++)
            csv_number(out, 2, results_link(&job->results, from, to).loss_db);
    }
    fputc('\n', out);
}

void route_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    const struct levels *results = &job->results;
    const size_t pixels = pixels_count(&results->pixels);
    fputs("transmitter,distance_m,elevation_m,path_loss_db,power_dbm\n", out);
    for (size_t i = 0; i < results->source_count * pixels; i++) {
        double point_m[AXES];
        results_pixel_point(results, i % pixels, point_m);
        csv_name(out, results->sources[i / pixels].site->label.name);
        csv_number(out, 3, point_m[X]);
        csv_number(out, 2, point_m[Z] - job->world.scene->map_height_m);
        csv_number(out, 2, results->map_db[i]);
        csv_number(out, 2, coverage_power_dbm(&job->coverage, i / pixels, i % pixels));
        fputc('\n', out);
    }
}

void slices_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    fputs("slice,distance_m,altitude_m,path_loss_db\n", out);
    for (size_t i = 0; i < job->plan.sampling.slices.count; i++) {
        const struct slice *slice = &job->plan.sampling.slices.items[i];
        for (size_t point = 0; point < (size_t)slice->columns * slice->rows; point++) {
            const double loss_db = job->results.views.slices_db[slice->first_point + point];
            if (isnan(loss_db))
                continue;
            int cell[AXES];
            double point_m[AXES];
            slice_cell(slice, &job->world, &job->plan.grid, point, cell);
            grid_point(&job->plan.grid, &job->world, (double[]){cell[X], cell[Y], cell[Z]},
                       point_m);
            csv_name(out, slice->name);
            csv_number(out, 3, hypot(point_m[X] - slice->from_m[X], point_m[Y] - slice->from_m[Y]));
            csv_number(out, 3, point_m[Z]);
            csv_number(out, 2, loss_db);
            fputc('\n', out);
        }
    }
}

void echoes_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    const struct world *world = &job->world;
    fputs("transmitter,receiver,delay_ns,gain_db\n", out);
    for (size_t pair = 0; pair < world->transmitter_count * world->receiver_count; pair++) {
        const struct station *from = &world->transmitters[pair / world->receiver_count];
        const struct station *to = &world->receivers[pair % world->receiver_count];
        const struct echo *echo = &job->results.views.echoes[pair];
        const double free_space_db =
            results_free_space_db(world, results_link(&job->results, from, to).distance_m);
        for (size_t i = 0; i < echo->count; i++) {
            put_pair(out, from, to);
            csv_number(out, 3, echo->first_ns + (double)i * echo->step_ns);
            csv_number(out, 2, echo->gain_db[i] - free_space_db);
            fputc('\n', out);
        }
    }
}
