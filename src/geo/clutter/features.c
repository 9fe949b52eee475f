/*
 * Geometries are linearized, repaired if invalid, and transformed into the frame. A polygon becomes
 * a building or a wood. Otherwise each edge becomes a thin wall, or in a foliage layer a tree
 * crown.
 */
#include "src/geo/clutter/features.h"

#include "base/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CROWN_EDGES = 12 };

typedef LIST(struct edge) edge_list;

struct feature {
    struct feature_reader *reader;
    OGRFeatureH handle;
    struct attributes attributes; /* zeroed until attributes_of() */
    const char *name;
    bool is_used, is_outside, is_repaired;
};

/* Appends the edges of a line or a ring, in the frame. A point gives one edge of zero length. */
static void add_edges(edge_list *edges, OGRGeometryH line, const struct georeference *georeference)
{
    const int count = OGR_G_GetPointCount(line);
    double *x = allocate(2 * (size_t)count, sizeof *x), *y = x + count;
    OGR_G_GetPoints(line, x, sizeof *x, y, sizeof *y, NULL, 0);
    georeference_to_frame(georeference, count, x, y);
    for (int i = count > 1; i < count; i++) {
        const int before = i - (count > 1);
        if (count == 1 || x[before] != x[i] || y[before] != y[i])
            LIST_ADD(edges, (struct edge){{x[before], y[before]}, {x[i], y[i]}});
    }
    free(x);
}

static double mean_ground_m(const struct layer_context *context, const struct edge *edges,
                            size_t count)
{
    double sum_m = 0, length_m = 0;
    for (const struct edge *e = edges; e < edges + count; e++) {
        const double weight_m = hypot(e->to[X] - e->from[X], e->to[Y] - e->from[Y]);
        sum_m += weight_m *
                 dem_height(context->dem, (e->from[X] + e->to[X]) / 2, (e->from[Y] + e->to[Y]) / 2);
        length_m += weight_m;
    }
    return sum_m / length_m;
}

static struct shape_properties foliage_properties(const struct feature *feature)
{
    return (struct shape_properties){feature->name, feature->attributes.base_m,
                                     feature->attributes.height_m,
                                     .loss_db_m = feature->reader->spec->loss_db_m};
}

/* Adds a tree or a row of trees, as a polygon around all that lies within the radius of an edge. */
static void add_crown(const struct feature *feature, const struct edge *edge)
{
    const double heading = atan2(edge->to[Y] - edge->from[Y], edge->to[X] - edge->from[X]);
    const double radius_m = feature->attributes.radius_m;
    struct edge outline[CROWN_EDGES];
    for (int i = 0; i < CROWN_EDGES; i++) {
        const double angle = heading + M_PI * (2 * i + 1) / CROWN_EDGES - M_PI / 2;
        const double *middle = i < CROWN_EDGES / 2 ? edge->to : edge->from;
        struct edge *before = &outline[(i + CROWN_EDGES - 1) % CROWN_EDGES];
        before->to[X] = outline[i].from[X] = middle[X] + radius_m * cos(angle);
        before->to[Y] = outline[i].from[Y] = middle[Y] + radius_m * sin(angle);
    }
    shapes_add(&feature->reader->clutter->foliage, foliage_properties(feature), outline,
               CROWN_EDGES);
}

/* A wall that starts at the ground goes on into it, so that a slope leaves no gap. */
static void add_wall(const struct feature *feature, const struct edge *edge)
{
    const struct attributes *attributes = &feature->attributes;
    const struct layer_context *context = feature->reader->context;
    struct clutter *clutter = feature->reader->clutter;
    const double ground_m = mean_ground_m(context, edge, 1);
    const struct shape_properties properties = {
        feature->name,
        context->has_ground && attributes->base_m == 0 ? -INFINITY : ground_m + attributes->base_m,
        ground_m + attributes->height_m,
        .kind = clutter_slab(clutter, attributes->material, attributes->thickness_m, false)};
    shapes_add(&clutter->walls, properties, edge, 1);
}

static void count_height(struct feature_reader *reader, const char *name, double base_m,
                         double height_m, bool has_height)
{
    reader->lowest_m = reader->last_counted ? fmin(reader->lowest_m, height_m) : height_m;
    reader->highest_m = fmax(reader->highest_m, height_m);
    if (name == reader->last_counted)
        return;
    reader->last_counted = name;
    if (!has_height)
        warning_group_add(&reader->no_height, "%s", name);
    if (base_m >= height_m)
        warning_group_add(&reader->no_volume, "%s", name);
}

static void add_prism(const struct feature *feature, const edge_list *edges, double ground_m)
{
    const struct attributes *attributes = &feature->attributes;
    struct feature_reader *reader = feature->reader;
    const struct prism prism = {feature->name,
                                reader->index,
                                clutter_material(reader->clutter, attributes->material),
                                attributes->role,
                                ground_m,
                                attributes->base_m,
                                attributes->height_m,
                                .has_height = attributes->has_height};
    prisms_add(reader->prisms, prism, edges->items, edges->count);
}

/* Each shape of a feature may have a third coordinate of its own. */
static void add_placed(struct feature feature, const edge_list *edges, int dimension, double z_m)
{
    struct feature_reader *reader = feature.reader;
    struct attributes *attributes = &feature.attributes;
    const enum layer_kind kind = reader->spec->kind;
    const double *first = edges->items->from,
                 ground_m = dimension == 0
                                ? dem_height(reader->context->dem, first[X], first[Y])
                                : mean_ground_m(reader->context, edges->items, edges->count);
    if (attributes->z != Z_IS_UNUSED && z_m != 0 && isfinite(z_m)) {
        attributes->height_m = attributes->z == Z_IS_ALTITUDE ? z_m - ground_m : z_m;
        attributes->has_height = true;
    }
    if (dimension == 2 && kind == LAYER_BUILDINGS) {
        add_prism(&feature, edges, ground_m);
        return;
    }
    count_height(reader, feature.name, attributes->base_m, attributes->height_m,
                 attributes->has_height);
    if (dimension == 2 && kind == LAYER_FOLIAGE)
        shapes_add(&reader->clutter->foliage, foliage_properties(&feature), edges->items,
                   edges->count);
    else
        for (size_t i = 0; i < edges->count; i++)
            (kind == LAYER_FOLIAGE ? add_crown : add_wall)(&feature, &edges->items[i]);
}

/* Most features of a large file lie outside the area, so their fields are read only when needed. */
static const struct attributes *attributes_of(struct feature *feature)
{
    if (!feature->attributes.material)
        feature->attributes =
            attributes_read(feature->handle, feature->reader->spec, feature->reader->conventions);
    return &feature->attributes;
}

static void add_shape(struct feature *feature, const edge_list *edges, int dimension,
                      OGRGeometryH geometry)
{
    const enum layer_kind kind = feature->reader->spec->kind;
    struct rectangle bounds = edges_bounds(edges->items, edges->count);
    if (edges->count == 0 || (dimension == 0 && kind != LAYER_FOLIAGE))
        return;
    rectangle_grow(&bounds,
                   kind == LAYER_FOLIAGE && dimension < 2 ? attributes_of(feature)->radius_m : 0);
    if (!isfinite(bounds.to[X] + bounds.to[Y]) ||
        !rectangles_overlap(&bounds, feature->reader->context->area)) {
        feature->is_outside = true;
        return;
    }
    feature->is_used = true;
    OGREnvelope3D envelope = {0};
    OGR_G_GetEnvelope3D(geometry, &envelope);
    if (!attributes_of(feature)->is_underground)
        add_placed(*feature, edges, dimension, envelope.MaxZ);
}

static void add_geometry(struct feature *feature, OGRGeometryH geometry, int min_dimension);

/* Adds the valid form of a polygon, and destroys the polygon. */
static void add_made_valid(struct feature *feature, OGRGeometryH polygon)
{
    OGRGeometryH valid = OGR_G_MakeValid(polygon);
    if (valid)
        add_geometry(feature, valid, 2);
    OGR_G_DestroyGeometry(valid);
    OGR_G_DestroyGeometry(polygon);
}

static OGRGeometryH polygon_of(OGRGeometryH ring)
{
    OGRGeometryH polygon = OGR_G_CreateGeometry(wkbPolygon);
    OGR_G_AddGeometry(polygon, ring);
    return polygon;
}

/*
 * Repairs an invalid polygon. A Shapefile stores overlapping parts as rings of one polygon, so a
 * ring that sticks out of the first is added as a part and not as a hole.
 */
static void add_repaired(struct feature *feature, OGRGeometryH broken)
{
    feature->is_repaired = true;
    OGR_G_CloseRings(broken);
    OGRGeometryH outline = polygon_of(OGR_G_GetGeometryRef(broken, 0)),
                 whole = OGR_G_Clone(outline);
    for (int i = 1; i < OGR_G_GetGeometryCount(broken); i++) {
        OGRGeometryH ring = OGR_G_GetGeometryRef(broken, i), part = polygon_of(ring);
        if (OGR_G_Within(part, outline)) {
            OGR_G_AddGeometry(whole, ring);
            OGR_G_DestroyGeometry(part);
        } else {
            add_made_valid(feature, part);
        }
    }
    add_made_valid(feature, whole);
    OGR_G_DestroyGeometry(outline);
}

/* Each polygon of a collection is a shape of its own, so parts that overlap do not cancel. */
static void add_geometry(struct feature *feature, OGRGeometryH geometry, int min_dimension)
{
    const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
    const bool is_polygon = OGR_GT_IsSubClassOf(type, wkbPolygon);
    if (is_polygon && min_dimension < 2 && !OGR_G_IsEmpty(geometry) &&
        OGRGetGEOSVersion(NULL, NULL, NULL) && !OGR_G_IsValid(geometry)) {
        add_repaired(feature, geometry);
        return;
    }
    edge_list edges = {0};
    if (type == wkbPoint || type == wkbLineString)
        add_edges(&edges, geometry, feature->reader->georeference);
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++) {
        if (is_polygon)
            add_edges(&edges, OGR_G_GetGeometryRef(geometry, i), feature->reader->georeference);
        else
            add_geometry(feature, OGR_G_GetGeometryRef(geometry, i), min_dimension);
    }
    const int dimension = is_polygon ? 2 : OGR_G_GetPointCount(geometry) > 1;
    if (dimension >= min_dimension)
        add_shape(feature, &edges, dimension, geometry);
    free(edges.items);
}

/* Returns the geometry with straight edges. GDAL takes a closed way with `building:part` for a
 * line. */
static OGRGeometryH geometry_of(const struct feature_reader *reader, OGRFeatureH handle)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(handle);
    geometry = geometry ? OGR_G_GetLinearGeometry(geometry, 0, NULL) : NULL;
    if (!geometry || !reader->conventions.has_osm_tags || reader->spec->kind != LAYER_BUILDINGS ||
        wkbFlatten(OGR_G_GetGeometryType(geometry)) != wkbLineString)
        return geometry;
    const int last = OGR_G_GetPointCount(geometry) - 1;
    const bool is_closed = last >= 3 && OGR_G_GetX(geometry, 0) == OGR_G_GetX(geometry, last) &&
                           OGR_G_GetY(geometry, 0) == OGR_G_GetY(geometry, last);
    return is_closed ? OGR_G_ForceToPolygon(geometry) : geometry;
}

static bool may_be_feet(const struct feature_reader *reader)
{
    const char *field = reader->spec->height.field;
    return !reader->spec->has_unit &&
           (reader->georeference->in_feet ||
            (field && (strcasestr(field, "_ft") || strcasestr(field, "feet"))));
}

static void count_doubts(struct feature_reader *reader, const struct feature *feature)
{
    const struct attributes *attributes = &feature->attributes;
    if (feature->is_repaired)
        warning_group_add(&reader->repaired, "%s", feature->name);
    if (attributes->has_unknown_material)
        warning_group_add(&reader->no_material, "%s", feature->name);
    if (attributes->lacks_base)
        warning_group_add(&reader->no_base, "%s", feature->name);
    if (attributes->has_ambiguous_height)
        warning_group_add(&reader->ambiguous, "%s", feature->name);
    if (attributes->has_bare_height && may_be_feet(reader))
        warning_group_add(&reader->in_feet, "%s", feature->name);
}

void features_add(struct feature_reader *reader, OGRFeatureH handle)
{
    if (reader->conventions.has_osm_tags && !attributes_match_kind(handle, reader->spec->kind)) {
        reader->other_tags++;
        return;
    }
    char *name = attributes_name(handle);
    struct feature feature = {reader, handle, .name = name};
    reader->seen++;
    OGRGeometryH geometry = geometry_of(reader, handle);
    if (geometry)
        add_geometry(&feature, geometry, 0);
    OGR_G_DestroyGeometry(geometry);
    if (feature.is_used && !feature.attributes.is_underground) {
        LIST_ADD(&reader->clutter->names, name);
        reader->used++;
        count_doubts(reader, &feature);
        return;
    }
    if (feature.is_used)
        reader->underground++;
    else if (feature.is_outside)
        reader->outside++;
    else
        warning_group_add(&reader->no_shape, "%s", name);
    free(name);
}

void features_add_buildings(struct feature_reader *readers, struct prisms *prisms)
{
    prisms_cut_outlines(prisms);
    FOR_EACH (const struct prism, prism, &prisms->all) {
        struct feature_reader *reader = &readers[prism->source];
        reader->replaced += prism->is_replaced;
        if (prism->is_replaced)
            continue;
        count_height(reader, prism->name, prism->base_m, prism->height_m, prism->has_height);
        if (prism->base_m >= prism->height_m)
            continue;
        const struct shape_properties properties = {prism->name,
                                                    prism->ground_m + prism->base_m,
                                                    prism->ground_m + prism->height_m,
                                                    0,
                                                    prism->material,
                                                    prism->base_m > 0};
        shapes_add(&reader->clutter->buildings, properties, prisms->edges.items + prism->first_edge,
                   prism->edge_count);
        if (properties.is_raised && reader->last_raised != prism->name) {
            reader->last_raised = prism->name;
            reader->raised++;
        }
    }
}

struct clause {
    char text[64];
};

static struct clause counted(size_t count, const char *what)
{
    struct clause clause = {""};
    if (count > 0)
        snprintf(clause.text, sizeof clause.text, "; %zu %s", count, what);
    return clause;
}

void features_report(const struct feature_reader *reader)
{
    static const char *const labels[LAYER_KINDS] = {"Buildings", "Foliage", "Walls"};
    const struct layer_spec *spec = reader->spec;
    struct notes *notes = reader->context->notes;
    char made_of[60];
    if (spec->kind == LAYER_FOLIAGE)
        snprintf(made_of, sizeof made_of, "%.3g dB/m", spec->loss_db_m);
    else
        snprintf(made_of, sizeof made_of, "%s",
                 spec->material_field ? "materials by field" : spec->material.name);
    note_fact(notes, labels[spec->kind],
              "%zu from %s, %.3g to %.3g m high, %s; %zu more lie outside the area%s%s%s%s",
              reader->used, path_name(spec->path), reader->lowest_m, reader->highest_m, made_of,
              reader->outside, counted(reader->raised, "start above the ground").text,
              counted(reader->replaced, "give way to their parts").text,
              counted(reader->underground, "underground are left out").text,
              counted(reader->is_converted ? reader->other_tags : 0, "have other tags").text);
    note_warning_group(notes, &reader->no_height, spec->path,
                       "feature(s) have no height and get the default of %g m",
                       spec->height.default_m);
    note_warning_group(notes, &reader->repaired, spec->path, "broken polygon(s) were repaired");
    note_warning_group(notes, &reader->no_shape, spec->path,
                       "feature(s) have no usable shape and are left out");
    note_warning_group(notes, &reader->no_material, spec->path,
                       "feature(s) name no known material and are taken as %s",
                       spec->material.name);
    note_warning_group(notes, &reader->no_volume, spec->path,
                       "feature(s) end below their base and have no effect");
    note_warning_group(
        notes, &reader->no_base, spec->path,
        "feature(s) are tagged as off the ground, but have no min_height and stand on it");
    note_warning_group(notes, &reader->ambiguous, spec->path,
                       "height(s) such as 1,250 are read with a decimal comma; if they are "
                       "thousands of feet, set 'unit: ft'");
    note_warning_group(notes, &reader->in_feet, spec->path,
                       "height(s) are read as metres, but the file's coordinates or the field's "
                       "name are in feet; set 'unit' to ft or m");
    if (reader->seen == 0)
        note_warning(notes, "%s holds no %s%s", spec->path, layer_kind_names[spec->kind],
                     reader->is_converted ? ", going by its OpenStreetMap tags" : "");
    else if (reader->used + reader->underground == 0 && reader->outside > 0)
        georeference_warn_no_overlap(&(struct layer_file){spec->path, .extent = reader->extent},
                                     reader->context);
}
