library_sources += files(
  'input/cells.c',
  'input/columns.c',
  'input/degrees.c',
  'input/document.c',
  'input/encoding.c',
  'input/file.c',
  'input/flags.c',
  'input/node.c',
  'input/numerals.c',
  'input/records.c',
  'input/table.c',
  'input/values.c',
  'memory.c',
  'notes.c',
  'output/bars.c',
  'output/csv.c',
  'output/folder.c',
  'output/html.c',
  'output/json.c',
  'progress.c',
)

radio_sources += files(
  'gdal/geodata.c',
  'gdal/offline.c',
  'gdal/points.c',
  'gdal/rasters.c',
)
