/*
 * GDAL has no single switch for this, so four routes are closed one by one: drivers of remote
 * services, remote virtual file systems, GDAL's own HTTP client, and libcurl in the libraries below
 * it.
 */
#include "src/util/gdal/offline.h"

#include <cpl_http.h>
#include <cpl_string.h>
#include <errno.h>
#include <gdal.h>
#include <stdatomic.h>
#include <stdlib.h>

/* These file systems only wrap another, or live in memory. Any other is taken to be remote. */
static const char *const local_systems[] = {
    "/vsimem/",     "/vsizip/",    "/vsigzip/",  "/vsitar/",    "/vsi7z/", "/vsirar/",
    "/vsisubfile/", "/vsisparse/", "/vsicrypt/", "/vsicached?", NULL};

/*
 * These drivers are clients of services and databases, or start programs, or have a network stack
 * of their own.
 */
static const char *const remote_drivers[] = {
    "WMS",       "WMTS",  "WCS",        "WFS",           "OAPIF",      "OGCAPI",
    "CSW",       "DAAS",  "EEDA",       "EEDAI",         "PLMOSAIC",   "PLSCENES",
    "NGW",       "Carto", "AmigoCloud", "Elasticsearch", "PostgreSQL", "PostGISRaster",
    "MySQL",     "ODBC",  "PGeo",       "MSSQLSpatial",  "OGR_OGDI",   "OCI",
    "GeoRaster", "HANA",  "MongoDBv3",  "IDB",           "ADBC",       "TileDB",
    "JPIPKAK",   "ECW",   "JP2ECW",     "GPSBabel",      "FITS",       "GMLAS",
    NULL};

static atomic_bool has_refused; /* relaxed, since it only selects a message */

static void refuse(void)
{
    atomic_store_explicit(&has_refused, true, memory_order_relaxed);
    errno = EACCES;
}

static int refuse_stat(void *self, const char *name, VSIStatBufL *status, int flags)
{
    (void)self, (void)name, (void)status, (void)flags;
    refuse();
    return -1;
}

static void *refuse_open(void *self, const char *name, const char *access)
{
    (void)self, (void)name, (void)access;
    refuse();
    return NULL;
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_context, CPLHTTPFetchWriteFunc write,
                                   void *write_context, void *self)
{
    (void)url, (void)progress, (void)progress_context, (void)write, (void)write_context, (void)self;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    if (CSLFetchNameValue(options, "CLOSE_PERSISTENT"))
        return result;
    refuse();
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("the network is not allowed");
    return result;
}

static void replace_file_systems(void)
{
    static char **prefixes; /* GDAL keeps pointing at them */
    VSIFilesystemPluginCallbacksStruct *callbacks = VSIAllocFilesystemPluginCallbacksStruct();
    callbacks->stat = refuse_stat;
    callbacks->open = refuse_open;
    prefixes = CSLAddString(VSIGetFileSystemsPrefixes(), "/vsicurl?");
    for (char **prefix = prefixes; *prefix; prefix++)
        if (CSLFindString((char **)local_systems, *prefix) < 0)
            VSIInstallPluginHandler(*prefix, callbacks);
    VSIFreeFilesystemPluginCallbacksStruct(callbacks);
}

/*
 * Libraries below GDAL, such as netCDF, call libcurl themselves. A proxy with an unknown scheme
 * makes it fail at once.
 */
static void disable_curl(void)
{
    static const char *const proxies[] = {"http_proxy", "https_proxy", "ftp_proxy", "all_proxy",
                                          NULL};
    for (const char *const *name = proxies; *name; name++)
        setenv(*name, "offline://nowhere", 1);
    unsetenv("no_proxy");
    unsetenv("NO_PROXY");
}

void offline_enforce(void)
{
    for (const char *const *name = remote_drivers; *name; name++) {
        GDALDriverH driver = GDALGetDriverByName(*name);
        if (driver)
            GDALDeregisterDriver(driver);
    }
    replace_file_systems();
    CPLHTTPSetFetchCallback(refuse_fetch, NULL);
    disable_curl();
}

bool offline_has_refused(void)
{
    return atomic_load_explicit(&has_refused, memory_order_relaxed);
}

void offline_forget_refusals(void)
{
    atomic_store_explicit(&has_refused, false, memory_order_relaxed);
}
