#include "src/support/geodata.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_srs_api.h>

void geodata_start(void)
{
    if (GDALGetDriverCount() > 0)
        return;
    CPLSetErrorHandler(CPLQuietErrorHandler);
    OSRSetPROJEnableNetwork(FALSE);
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES"); /* it may hold the unit of height */
    GDALAllRegister();
}

void *crs_from_text(const char *text)
{
    if (strncasecmp(text, "http", 4) == 0 || strncmp(text, "/vsi", 4) == 0)
        return NULL; /* GDAL would fetch it */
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
