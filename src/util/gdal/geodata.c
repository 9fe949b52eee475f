/*
 * GDAL is started on first use, so a lattice scene never pays for it. Its own messages are
 * silenced, and reach the user through geodata_failure().
 */
#include "src/util/gdal/geodata.h"

#include "src/util/gdal/offline.h"

#include <cpl_conv.h>
#include <errno.h>
#include <gdal.h>
#include <ogr_srs_api.h>
#include <unistd.h>

/* GDAL's settings are global to the process, so this one is too. */
static bool allows_network;

/*
 * GDAL keeps only its last message, and its drivers often clear that or replace it with a vaguer
 * one. The first failure is usually the cause.
 */
static _Thread_local char first_failure[400];

static void CPL_STDCALL remember_failure(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    if (level >= CE_Failure && !first_failure[0])
        snprintf(first_failure, sizeof first_failure, "%s", message);
}

void geodata_allow_network(void)
{
    allows_network = true;
}

const char *geodata_open_error(const char *path)
{
    geodata_forget_failures();
    if (strncmp(path, "/vsi", 4) == 0 && allows_network)
        return NULL;
    if (access(path, R_OK) == 0)
        return NULL;
    if (strncmp(path, "/vsi", 4) == 0 || strstr(path, "://"))
        return "this is no local file; a name such as /vsicurl/https://... needs --allow-network";
    return strerror(errno);
}

void geodata_forget_failures(void)
{
    geodata_start();
    CPLErrorReset();
    offline_forget_refusals();
    first_failure[0] = 0;
}

bool geodata_has_failed(void)
{
    return first_failure[0] || CPLGetLastErrorType() >= CE_Failure;
}

const char *geodata_failure(void)
{
    if (offline_has_refused())
        return "it leads to a network address or a server, which needs --allow-network";
    const char *last = CPLGetLastErrorMsg();
    if (!first_failure[0])
        return last[0] ? last : "GDAL gives no reason";
    if (CPLGetLastErrorType() < CE_Failure || strstr(first_failure, last))
        return first_failure;
    if (strstr(last, first_failure))
        return last;
    static _Thread_local char both[2 * sizeof first_failure];
    snprintf(both, sizeof both, "%s; %s", first_failure, last);
    return both;
}

void geodata_start(void)
{
    if (GDALGetDriverCount() > 0)
        return;
    CPLSetErrorHandler(remember_failure);
    OSRSetPROJEnableNetwork(FALSE);
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES"); /* the vertical CRS may hold the unit */
    CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"); /* or it writes beside inputs */
    GDALAllRegister();
    if (!allows_network)
        offline_enforce();
}

void *crs_from_text(const char *text)
{
    geodata_start();
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    if (OSRSetFromUserInput(crs, text) == OGRERR_NONE)
        return crs;
    OSRDestroySpatialReference(crs);
    return NULL;
}

void *crs_copy(void *crs)
{
    if (!crs || !(OSRIsGeographic(crs) || OSRIsProjected(crs)))
        return NULL;
    OGRSpatialReferenceH copy = OSRClone(crs);
    OSRSetAxisMappingStrategy(copy, OAMS_TRADITIONAL_GIS_ORDER);
    return copy;
}
