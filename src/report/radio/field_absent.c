/* Replaces field.c in a build without PnetCDF, where a scene that asks for the field is refused. */
#include "src/report/radio/field.h"

const bool field_can_be_written = false;

bool field_write(const char *path, const struct radio_job *job, struct transport *transport,
                 struct error *error)
{
    (void)job, (void)transport;
    return fail_system(error, "cannot write %s without PnetCDF", path);
}
