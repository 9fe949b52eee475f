/*
 * Puts OpenStreetMap's XML into the order that GDAL needs: nodes, ways, and then relations.
 * Overpass returns them in the order of its query, some of them twice, and GDAL drops what refers
 * ahead.
 */
#ifndef SRC_UTIL_INPUT_OSM_ORDER_H
#define SRC_UTIL_INPUT_OSM_ORDER_H

/*
 * Returns the document with each element once, and without those that are marked as deleted.
 * Coordinates within ways and relations become nodes of their own. The caller frees the result,
 * which is NULL if the text is not such a document.
 */
char *osm_in_order(const char *text);

#endif
