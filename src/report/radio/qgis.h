/*
 * Writes the styles that QGIS applies by itself to a GeoTIFF of the same name. Both functions take
 * a struct radio_job.
 */
#ifndef SRC_REPORT_RADIO_QGIS_H
#define SRC_REPORT_RADIO_QGIS_H

#include <stdio.h>

void qgis_loss_style_write(FILE *out, const void *job);
void qgis_power_style_write(FILE *out, const void *job);

#endif
