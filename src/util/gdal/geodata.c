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

void geodata_allow_network(void)
{
    allows_network = true;
}

const char *geodata_open_error(const char *path)
{
    geodata_start();
    CPLErrorReset();
    if (strncmp(path, "/vsi", 4) == 0 && allows_network)
        return NULL;
    if (access(path, R_OK) == 0)
        return NULL;
    if (strncmp(path, "/vsi", 4) == 0 || strstr(path, "://"))
        return "this is no local file; a name such as /vsicurl/https://... needs --allow-network";
    return strerror(errno);
}

const char *geodata_failure(void)
{
    return offline_has_refused()
               ? "it leads to a network address or a server, which needs --allow-network"
               : CPLGetLastErrorMsg();
}

void geodata_start(void)
{
    if (GDALGetDriverCount() > 0)
        return;
    CPLSetErrorHandler(CPLQuietErrorHandler);
    OSRSetPROJEnableNetwork(FALSE);
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES"); /* the vertical CRS may hold the unit */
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
