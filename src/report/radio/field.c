/*
 * Each rank writes its own blocks of the field through PnetCDF, so the field is never gathered. The
 * file follows the CF conventions. Its coordinate system is given as WKT, and for the common
 * projections also by CF's own parameters.
 */
#include "src/report/radio/field.h"

#include "base/numbers.h"
#include "sync/transport/communicator.h"

#include <cpl_conv.h>
#include <ogr_srs_api.h>
#include <pnetcdf.h>
#include <stdlib.h>
#include <string.h>

const bool field_can_be_written = true;

static const float no_value = NAN;

/* These have the same parameters in WKT and in CF's appendix F, under other names. */
static const struct projection {
    const char *wkt, *cf;
    const char *parameters[3][2];
} projections[] = {
    {SRS_PT_TRANSVERSE_MERCATOR,
     "transverse_mercator",
     {{SRS_PP_LATITUDE_OF_ORIGIN, "latitude_of_projection_origin"},
      {SRS_PP_CENTRAL_MERIDIAN, "longitude_of_central_meridian"},
      {SRS_PP_SCALE_FACTOR, "scale_factor_at_central_meridian"}}},
    {SRS_PT_POLAR_STEREOGRAPHIC,
     "polar_stereographic",
     {{SRS_PP_LATITUDE_OF_ORIGIN, "latitude_of_projection_origin"},
      {SRS_PP_CENTRAL_MERIDIAN, "straight_vertical_longitude_from_pole"},
      {SRS_PP_SCALE_FACTOR, "scale_factor_at_projection_origin"}}},
    {SRS_PT_LAMBERT_CONFORMAL_CONIC_2SP,
     "lambert_conformal_conic",
     {{SRS_PP_LATITUDE_OF_ORIGIN, "latitude_of_projection_origin"},
      {SRS_PP_CENTRAL_MERIDIAN, "longitude_of_central_meridian"}}},
    {SRS_PT_ALBERS_CONIC_EQUAL_AREA,
     "albers_conical_equal_area",
     {{SRS_PP_LATITUDE_OF_CENTER, "latitude_of_projection_origin"},
      {SRS_PP_LONGITUDE_OF_CENTER, "longitude_of_central_meridian"}}},
    {SRS_PT_LAMBERT_AZIMUTHAL_EQUAL_AREA,
     "lambert_azimuthal_equal_area",
     {{SRS_PP_LATITUDE_OF_CENTER, "latitude_of_projection_origin"},
      {SRS_PP_LONGITUDE_OF_CENTER, "longitude_of_projection_origin"}}},
};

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

static void put_numbers(struct writer *writer, int variable, const char *name,
                        const double *numbers, int count)
{
    keep_first_error(writer,
                     ncmpi_put_att_double(writer->file, variable, name, NC_DOUBLE, count, numbers));
}

static void put_number(struct writer *writer, int variable, const char *name, double number)
{
    put_numbers(writer, variable, name, &number, 1);
}

static double parameter_of(void *crs, const char *name)
{
    return OSRGetNormProjParm(crs, name, NAN, NULL);
}

/* Returns NULL for any other projection, and for a polar one that a parallel defines. */
static const struct projection *projection_of(void *crs)
{
    const char *name = OSRGetAttrValue(crs, "PROJECTION", 0);
    for (size_t i = 0; name && i < COUNT_OF(projections); i++)
        if (strcmp(name, projections[i].wkt) == 0)
            return strcmp(name, SRS_PT_POLAR_STEREOGRAPHIC) != 0 ||
                           fabs(parameter_of(crs, SRS_PP_LATITUDE_OF_ORIGIN)) == 90
                       ? &projections[i]
                       : NULL;
    return NULL;
}

/* Defines the variable `crs`, which has only attributes. */
static void define_grid_mapping(struct writer *writer, void *crs)
{
    int variable = 0;
    keep_first_error(writer, ncmpi_def_var(writer->file, "crs", NC_INT, 0, NULL, &variable));
    keep_first_error(writer, ncmpi_def_var_fill(writer->file, variable, 0, NULL));
    const struct projection *projection = projection_of(crs);
    if (projection) {
        put_text(writer, variable, "grid_mapping_name", projection->cf);
        for (size_t i = 0; i < COUNT_OF(projection->parameters) && *projection->parameters[i]; i++)
            put_number(writer, variable, projection->parameters[i][1],
                       parameter_of(crs, projection->parameters[i][0]));
        const double parallels[] = {parameter_of(crs, SRS_PP_STANDARD_PARALLEL_1),
                                    parameter_of(crs, SRS_PP_STANDARD_PARALLEL_2)};
        if (!isnan(parallels[1]))
            put_numbers(writer, variable, "standard_parallel", parallels, 2);
        put_number(writer, variable, "false_easting", parameter_of(crs, SRS_PP_FALSE_EASTING));
        put_number(writer, variable, "false_northing", parameter_of(crs, SRS_PP_FALSE_NORTHING));
        put_number(writer, variable, "semi_major_axis", OSRGetSemiMajor(crs, NULL));
        put_number(writer, variable, "inverse_flattening", OSRGetInvFlattening(crs, NULL));
        put_number(writer, variable, "longitude_of_prime_meridian", OSRGetPrimeMeridian(crs, NULL));
    }
    char *wkt = NULL;
    if (OSRExportToWktEx(crs, &wkt, (const char *[]){"FORMAT=WKT2_2015", NULL}) == OGRERR_NONE)
        put_text(writer, variable, "crs_wkt", wkt);
    CPLFree(wkt);
}

/* Defines the variables: x, y and z, then one for each source, and last any grid mapping. */
static void define(struct writer *writer, const struct radio_job *job)
{
    static const char *const names[AXES] = {"x", "y", "z"}, *const letters[AXES] = {"X", "Y", "Z"};
    static const char *const standard_names[AXES] = {"projection_x_coordinate",
                                                     "projection_y_coordinate", "altitude"};
    void *crs = job->world.frame.crs;
    int dimensions[AXES], variable = 0;
    for (int axis = 0; axis < AXES; axis++) {
        int *dimension = &dimensions[Z - axis];
        keep_first_error(writer, ncmpi_def_dim(writer->file, names[axis],
                                               job->plan.views.field.points.to[axis], dimension));
        keep_first_error(
            writer, ncmpi_def_var(writer->file, names[axis], NC_DOUBLE, 1, dimension, &variable));
        put_text(writer, variable, "units", "m");
        put_text(writer, variable, "axis", letters[axis]);
        if (axis == Z ? job->world.has_ground : crs != NULL)
            put_text(writer, variable, "standard_name", standard_names[axis]);
        if (axis == Z)
            put_text(writer, variable, "positive", "up");
    }
    for (size_t i = 0; i < job->levels.source_count; i++) {
        char name[40];
        snprintf(name, sizeof name, "path_loss_%zu", i + 1);
        keep_first_error(writer,
                         ncmpi_def_var(writer->file, name, NC_FLOAT, AXES, dimensions, &variable));
        keep_first_error(writer, ncmpi_def_var_fill(writer->file, variable, 0, &no_value));
        put_text(writer, variable, "units", "dB");
        put_text(writer, variable, "long_name", job->levels.sources[i].site->label.name);
        if (crs)
            put_text(writer, variable, "grid_mapping", "crs");
    }
    if (crs)
        define_grid_mapping(writer, crs);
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
