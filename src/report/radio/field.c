/*
 * Each rank writes its own blocks of the field through PnetCDF, so the field is never gathered. The
 * file follows the CF conventions.
 */
#include "src/report/radio/field.h"

#include "sync/transport/communicator.h"

#include <pnetcdf.h>
#include <stdlib.h>
#include <string.h>

const bool field_can_be_written = true;

static const float no_value = NAN;

/* Every rank makes every collective call whatever has failed, so that none waits for another. */
struct writer {
    int file, status;
};

static void keep_first_error(struct writer *writer, int status)
{
    if (writer->status == NC_NOERR)
        writer->status = status;
}

static void put_text(struct writer *writer, int variable, const char *name, const char *text)
{
    keep_first_error(
        writer, ncmpi_put_att_text(writer->file, variable, name, (MPI_Offset)strlen(text), text));
}

/* Defines the variables: x, y and z, and then one for each source. */
static void define(struct writer *writer, const struct radio_job *job)
{
    static const char *const names[AXES] = {"x", "y", "z"}, *const letters[AXES] = {"X", "Y", "Z"};
    int dimensions[AXES], variable = 0;
    for (int axis = 0; axis < AXES; axis++) {
        int *dimension = &dimensions[Z - axis];
        keep_first_error(writer, ncmpi_def_dim(writer->file, names[axis],
                                               job->plan.views.field.points.to[axis], dimension));
        keep_first_error(
            writer, ncmpi_def_var(writer->file, names[axis], NC_DOUBLE, 1, dimension, &variable));
        put_text(writer, variable, "units", "m");
        put_text(writer, variable, "axis", letters[axis]);
    }
    for (size_t i = 0; i < job->levels.source_count; i++) {
        char name[40];
        snprintf(name, sizeof name, "path_loss_%zu", i + 1);
        keep_first_error(writer,
                         ncmpi_def_var(writer->file, name, NC_FLOAT, AXES, dimensions, &variable));
        keep_first_error(writer, ncmpi_def_var_fill(writer->file, variable, 0, &no_value));
        put_text(writer, variable, "units", "dB");
        put_text(writer, variable, "long_name", job->levels.sources[i].site->label.name);
    }
    put_text(writer, NC_GLOBAL, "Conventions", "CF-1.8");
    put_text(writer, NC_GLOBAL, "coordinate_system", frame_name(&job->world.frame));
    keep_first_error(writer, ncmpi_enddef(writer->file));
}

static void put_axes(struct writer *writer, const struct radio_job *job, bool is_root)
{
    const struct point_grid *field = &job->plan.views.field;
    for (int axis = 0; axis < AXES; axis++) {
        const MPI_Offset start = 0, count = is_root ? field->points.to[axis] : 0;
        double *values_m = allocate((size_t)count, sizeof *values_m);
        for (int i = 0; i < count; i++)
            values_m[i] = field->origin_m[axis] + i * field->spacing_m[axis];
        keep_first_error(writer,
                         ncmpi_put_vara_double_all(writer->file, axis, &start, &count, values_m));
        free(values_m);
    }
}

bool field_write(const char *path, const struct radio_job *job, struct transport *transport,
                 struct error *error)
{
    struct writer writer = {0};
    keep_first_error(&writer,
                     ncmpi_create(transport_communicator(transport), path,
                                  NC_CLOBBER | NC_64BIT_OFFSET, MPI_INFO_NULL, &writer.file));
    if (writer.status == NC_NOERR) {
        define(&writer, job);
        put_axes(&writer, job, transport_rank(transport) == 0);
        FOR_EACH (const struct field_block, block, &job->levels.views.field) {
            const struct box *box = &block->points;
            const MPI_Offset start[] = {box->from[Z], box->from[Y], box->from[X]};
            const MPI_Offset count[] = {box_length(box, Z), box_length(box, Y), box_length(box, X)};
            keep_first_error(&writer, ncmpi_iput_vara_float(writer.file, AXES + (int)block->source,
                                                            start, count, block->loss_db, NULL));
        }
        keep_first_error(&writer, ncmpi_wait_all(writer.file, NC_REQ_ALL, NULL, NULL));
        keep_first_error(&writer, ncmpi_close(writer.file));
    }
    if (writer.status != NC_NOERR)
        error_set(error, ERROR_SYSTEM, "cannot write %s: %s", path, ncmpi_strerror(writer.status));
    return transport_agree(transport, error);
}
