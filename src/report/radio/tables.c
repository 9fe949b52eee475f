/*
 * The columns are those that docs/commands.md and docs/radios.md describe. A NaN is written as an
 * empty field.
 */
#include "src/report/radio/tables.h"

#include "src/radio/radio.h"
#include "src/util/output/csv.h"

static void put_pair(FILE *out, const struct station *from, const struct station *to)
{
    csv_name(out, from->site->label.name);
    fputc(',', out);
    csv_name(out, to->site->label.name);
}

/* A link under the floor is not covered only if its bound says so. */
static const char *covered_word(const struct link_budget *budget, double sensitivity_dbm)
{
    if (!isnan(budget->power_dbm))
        return budget->power_dbm >= sensitivity_dbm ? "yes" : "no";
    if (!isnan(budget->max_power_dbm))
        return budget->max_power_dbm >= sensitivity_dbm ? "undecided" : "no";
    return "";
}

static void put_link(FILE *out, const struct radio_job *job, size_t source, size_t receiver)
{
    const struct world *world = &job->world;
    const struct station *from = &job->levels.sources[source], *to = &world->receivers[receiver];
    const struct link link = levels_link(&job->levels, from, to);
    const size_t pair = source * world->receiver_count + receiver;
    const struct link_budget *budget = &job->coverage.budgets[pair];
    put_pair(out, from, to);
    csv_number(out, 3, link.distance_m);
    csv_number(out, 2, link.loss_db);
    csv_number(out, 2, budget->power_dbm);
    fprintf(out, ",%s", link_status_names[link.status]);
    csv_number(out, 2, link.loss_db - levels_free_space_db(world, link.distance_m));
    csv_number(out, 3, to->at_m[X]);
    csv_number(out, 3, to->at_m[Y]);
    csv_number(out, 2, !to->in_area && isnan(link.distance_m) ? NAN : to->at_m[Z]);
    csv_number(out, 2, budget->transmit_gain_db);
    csv_number(out, 2, budget->receive_gain_db);
    csv_number(out, 2, budget->sinr_db);
    fputc(',', out);
    if (job->coverage.best_sources[receiver] != SIZE_MAX)
        csv_name(out, job->levels.sources[job->coverage.best_sources[receiver]].site->label.name);

    const struct echo *echo = job->levels.views.echoes ? &job->levels.views.echoes[pair] : NULL;
    csv_number(out, 2, echo && echo->gain_db ? echo->spread_ns : NAN);
    csv_number(out, 2, echo && echo->gain_db ? echo->resolution_ns : NAN);
    const struct site *moving = isnan(to->site->track_m) ? from->site : to->site;
    csv_number(out, 1, moving->track_m);
    fputc(',', out);
    csv_name(out, moving->time ? moving->time : "");
    csv_number(out, 2, link.status == LINK_OK ? job->errors.links_db[pair] : NAN);
    csv_number(out, 2, errors_link_bound_db(&job->errors, &job->levels, source, receiver));
    csv_number(out, 2, budget->max_power_dbm);
    fprintf(out, ",%s\n", covered_word(budget, world->scene->sensitivity_dbm));
}

void receivers_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    fputs("transmitter,receiver,distance_m,path_loss_db,power_dbm,status,excess_loss_db,x_m,y_m,"
          "altitude_m,transmit_gain_db,receive_gain_db,sinr_db,best_server,delay_spread_ns,"
          "delay_resolution_ns,track_m,time,error_db,min_path_loss_db,max_power_dbm,covered\n",
          out);
    for (size_t i = 0; i < job->levels.source_count; i++)
        for (size_t j = 0; j < job->world.receiver_count; j++)
            put_link(out, job, i, j);
}

void link_matrix_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    const struct station *first = job->world.transmitters,
                         *end = first + world_station_count(&job->world);
    fputs("site", out);
    for (const struct station *to = first; to < end; to++) {
        fputc(',', out);
        csv_name(out, to->site->label.name);
    }
    for (const struct station *from = first; from < end; from++) {
        fputc('\n', out);
        csv_name(out, from->site->label.name);
        for (const struct station *to = first; to < end; to++)
            csv_number(out, 2, levels_link(&job->levels, from, to).loss_db);
    }
    fputc('\n', out);
}

void route_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    const struct levels *levels = &job->levels;
    const size_t pixels = pixels_count(&levels->plan->pixels);
    fputs("transmitter,distance_m,elevation_m,path_loss_db,power_dbm,error_db,min_path_loss_db\n",
          out);
    for (size_t i = 0; i < levels->source_count * pixels; i++) {
        double point_m[AXES];
        levels_pixel_point(levels, i % pixels, point_m);
        csv_name(out, levels->sources[i / pixels].site->label.name);
        csv_number(out, 3, point_m[X]);
        csv_number(out, 2, point_m[Z] - job->world.scene->map_height_m);
        csv_number(out, 2, levels->map_db[i]);
        csv_number(out, 2, coverage_power_dbm(&job->coverage, i / pixels, i % pixels));
        csv_number(out, 2, isnan(levels->map_db[i]) ? NAN : job->errors.map_db[i]);
        csv_number(out, 2, errors_pixel_bound_db(&job->errors, levels, i / pixels, i % pixels));
        fputc('\n', out);
    }
}

void slices_write(FILE *out, const void *content)
{
    const struct radio_job *job = content;
    fputs("slice,distance_m,altitude_m,path_loss_db\n", out);
    FOR_EACH (const struct slice, slice, &job->plan.views.slices) {
        for (size_t point = 0; point < slice_points(slice); point++) {
            const double loss_db = job->levels.views.slices_db[slice->first_point + point];
            if (isnan(loss_db))
                continue;
            const struct slice_column *column = &slice->columns[point / (size_t)slice->row_count];
            csv_name(out, slice->name);
            csv_number(out, 3, column->distance_m);
            csv_number(out, 3,
                       column->bottom_m +
                           (double)(point % (size_t)slice->row_count) * slice->row_m);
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
        const struct echo *echo = &job->levels.views.echoes[pair];
        const double free_space_db =
            levels_free_space_db(world, levels_link(&job->levels, from, to).distance_m);
        for (size_t i = 0; i < echo->count; i++) {
            put_pair(out, from, to);
            csv_number(out, 3, echo->first_ns + (double)i * echo->step_ns);
            csv_number(out, 2, echo->gain_db[i] - free_space_db);
            fputc('\n', out);
        }
    }
}
