/*
 * Fields are read as text, because files write lengths with units, decimal commas and foot marks. A
 * height comes from a height field, or else from the number of storeys, or else from the default.
 * The usual names are those of OpenStreetMap's Simple 3D Buildings and of Overture Maps.
 */
#include "src/geo/clutter/attributes.h"

#include "base/numbers.h"
#include "src/util/input/lengths.h"
#include "src/util/input/values.h"

#include <inttypes.h>
#include <math.h>

/* An open roof that gives no base is this thick, and anything else at least the second figure. */
static const double roof_thickness_m = 0.5, least_thickness_m = 0.1;

struct field_text {
    char text[64]; /* empty where there is none */
};

static const char *own_field(OGRFeatureH feature, const char *name)
{
    const int index = OGR_F_GetFieldIndex(feature, name);
    return index >= 0 && OGR_F_IsFieldSetAndNotNull(feature, index)
               ? OGR_F_GetFieldAsString(feature, index)
               : NULL;
}

/* GDAL packs the tags that have no field of their own as "key"=>"value","key"=>"value". */
static struct field_text packed_tag(OGRFeatureH feature, const char *name)
{
    struct field_text found = {""};
    const char *tags = own_field(feature, "other_tags");
    tags = tags ? tags : own_field(feature, "all_tags");
    if (!tags)
        return found;
    char key[80];
    snprintf(key, sizeof key, "\"%s\"=>\"", name);
    const char *next = strstr(tags, key);
    next = next ? next + strlen(key) : "";
    for (size_t i = 0; *next && *next != '"' && i + 1 < sizeof found.text; i++) {
        next += next[0] == '\\' && next[1];
        found.text[i] = *next++;
    }
    return found;
}

/* Converters write an underscore for the colon in a tag's name. */
static struct field_text field(OGRFeatureH feature, const char *name)
{
    struct field_text found;
    const char *own = own_field(feature, name), *colon = strchr(name, ':');
    if (!own && colon) {
        snprintf(found.text, sizeof found.text, "%.*s_%s", (int)(colon - name), name, colon + 1);
        own = own_field(feature, found.text);
    }
    if (!own)
        return packed_tag(feature, name);
    snprintf(found.text, sizeof found.text, "%s", own);
    return found;
}

static bool has_tag(OGRFeatureH feature, const char *key, const char *const *values)
{
    const struct field_text tag = field(feature, key);
    while (*values && strcmp(tag.text, *values) != 0)
        values++;
    return *values != NULL;
}

static bool is_set(OGRFeatureH feature, const char *key)
{
    return !has_tag(feature, key, WORDS("", "no"));
}

static bool is_true(OGRFeatureH feature, const char *key)
{
    return has_tag(feature, key, WORDS("1", "true", "True", "TRUE", "yes"));
}

/* Reads the field that the scene names, or else the first of the usual ones that has a length. */
static struct typed_length first_length(OGRFeatureH feature, const char *named,
                                        const char *const *usual, double unit_m)
{
    if (named)
        return length_from_text(field(feature, named).text, unit_m);
    struct typed_length length = {.metres = NAN};
    for (; isnan(length.metres) && *usual; usual++)
        length = length_from_text(field(feature, *usual).text, unit_m);
    return length;
}

static struct typed_length read_measure(OGRFeatureH feature, const struct measure *measure,
                                        const char *const *usual, double unit_m)
{
    return isnan(measure->fixed_m) ? first_length(feature, measure->field, usual, unit_m)
                                   : (struct typed_length){.metres = measure->fixed_m};
}

static double or_default(double length, const struct measure *measure)
{
    return isnan(length) ? measure->default_m : length;
}

static bool is_underground(OGRFeatureH feature, struct conventions conventions)
{
    double levels[2];
    return has_tag(feature, "location", WORDS("underground", "underwater")) ||
           is_true(feature, "is_underground") ||
           (conventions.has_osm_tags && levels_from_text(field(feature, "level").text, levels) &&
            levels[1] < 0) ||
           (has_tag(feature, "building:levels", WORDS("0")) &&
            is_set(feature, "building:levels:underground") && !is_set(feature, "height") &&
            !is_set(feature, "roof:levels"));
}

/* Other makers use the name `building_id` too, so one more of Overture's fields must be there. */
static bool is_overture_part(OGRFeatureH feature)
{
    if (!is_set(feature, "building_id"))
        return false;
    const char *const *name =
        WORDS("is_underground", "sources", "num_floors", "min_height", "min_floor", "has_parts");
    while (*name && OGR_F_GetFieldIndex(feature, *name) < 0)
        name++;
    return *name != NULL;
}

/* An outline that is also tagged as a part stands for itself. */
static enum building_role role_of(OGRFeatureH feature)
{
    if (is_set(feature, "building:part") || is_overture_part(feature))
        return ROLE_PART;
    return is_set(feature, "building") || is_true(feature, "has_parts") ? ROLE_OUTLINE : ROLE_WHOLE;
}

static double read_base_m(OGRFeatureH feature, const struct layer_spec *spec,
                          struct conventions conventions)
{
    const char *const none[] = {NULL};
    const double base_m =
        read_measure(feature, &spec->base,
                     conventions.has_min_height ? WORDS("min_height", "building:min_height") : none,
                     spec->unit_m)
            .metres;
    if (!isnan(base_m) || spec->base.field || !conventions.has_min_height)
        return base_m;
    return first_length(feature, NULL, WORDS("building:min_level", "min_floor"), spec->storey_m)
        .metres;
}

/*
 * OpenStreetMap's `level` is the storey that a feature is on. A room's height counts from its
 * floor, but a building's from the ground, and on a whole building the tag often means something
 * else.
 */
static void apply_level(struct attributes *attributes, OGRFeatureH feature,
                        const struct layer_spec *spec)
{
    double levels[2];
    if (!levels_from_text(field(feature, "level").text, levels) || levels[1] <= 0)
        return;
    const double base_m = fmax(levels[0], 0) * spec->storey_m;
    if (spec->kind == LAYER_WALLS) {
        attributes->base_m = base_m;
        attributes->height_m += attributes->has_height ? base_m : levels[1] * spec->storey_m;
    } else if (spec->kind == LAYER_BUILDINGS && base_m > 0) {
        attributes->lacks_base = (attributes->has_height && attributes->height_m <= base_m) ||
                                 (attributes->role != ROLE_PART &&
                                  !has_tag(feature, "building", WORDS("bridge", "roof")));
        if (attributes->lacks_base)
            return;
        attributes->base_m = base_m;
        attributes->height_m =
            attributes->has_height ? attributes->height_m : (levels[1] + 1) * spec->storey_m;
        attributes->has_height = true;
    }
}

/* Some tags say that a feature is off the ground, without a height for that. */
static void infer_base(struct attributes *attributes, OGRFeatureH feature,
                       const struct layer_spec *spec, struct conventions conventions)
{
    if (conventions.has_osm_tags)
        apply_level(attributes, feature, spec);
    if (spec->kind != LAYER_BUILDINGS || attributes->base_m > 0)
        return;
    const char *const *open = WORDS("roof", "carport");
    const char *kind = OGR_F_GetFieldIndex(feature, "has_parts") >= 0 ? "class" : "building";
    if (has_tag(feature, kind, open))
        attributes->base_m = fmax(attributes->height_m - roof_thickness_m, 0);
    attributes->lacks_base =
        attributes->base_m == 0 &&
        (attributes->lacks_base || has_tag(feature, kind, WORDS("bridge", "bridge_structure")) ||
         has_tag(feature, "location", WORDS("overhead", "roof", "rooftop", "bridge")));
}

static void read_heights(struct attributes *attributes, OGRFeatureH feature,
                         const struct layer_spec *spec, struct conventions conventions)
{
    const struct typed_length height =
        read_measure(feature, &spec->height, WORDS("height", "building:height"), spec->unit_m);
    double height_m = height.metres;
    if (isnan(height_m) && spec->kind != LAYER_FOLIAGE)
        height_m = first_length(feature, spec->storeys_field,
                                WORDS("building:levels", "levels", "storeys", "stories", "floors",
                                      "num_floors"),
                                spec->storey_m)
                       .metres;
    const double base_m = read_base_m(feature, spec, conventions);
    attributes->height_m = or_default(height_m, &spec->height);
    attributes->base_m = or_default(base_m, &spec->base);
    attributes->has_height = !isnan(height_m);
    attributes->has_bare_height = height.is_bare;
    attributes->has_ambiguous_height = height.is_ambiguous;
    if (isnan(base_m) && !spec->base.field)
        infer_base(attributes, feature, spec, conventions);
    else if (spec->kind == LAYER_BUILDINGS && !attributes->has_height &&
             base_m >= attributes->height_m)
        attributes->height_m += base_m;
    else if (spec->kind == LAYER_BUILDINGS && base_m == height_m)
        attributes->base_m = fmax(base_m - least_thickness_m, 0);
}

static enum elevation_mode elevation_mode_of(OGRFeatureH feature)
{
    if (has_tag(feature, "altitudeMode", WORDS("relativeToGround", "relativeToSeaFloor")))
        return Z_IS_HEIGHT;
    return has_tag(feature, "altitudeMode", WORDS("absolute")) ? Z_IS_ALTITUDE : Z_IS_UNUSED;
}

struct attributes attributes_read(OGRFeatureH feature, const struct layer_spec *spec,
                                  struct conventions conventions)
{
    const char *const none[] = {NULL};
    const double unit_m = spec->unit_m;
    struct attributes attributes = {
        .thickness_m =
            or_default(read_measure(feature, &spec->thickness, WORDS("thickness"), unit_m).metres,
                       &spec->thickness),
        .radius_m =
            or_default(read_measure(feature, &spec->radius, none, unit_m).metres, &spec->radius),
        .role = role_of(feature),
        .is_underground = is_underground(feature, conventions),
    };
    read_heights(&attributes, feature, spec, conventions);
    if (!attributes.has_height)
        attributes.z = elevation_mode_of(feature);
    if (spec->material_field)
        attributes.material = material_named(field(feature, spec->material_field).text);
    attributes.has_unknown_material = spec->material_field && !attributes.material;
    if (!attributes.material)
        attributes.material = &spec->material;
    return attributes;
}

bool attributes_are_extruded(OGRFeatureH feature)
{
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    return geometry && OGR_G_GetDimension(geometry) == 2 && is_true(feature, "extrude") &&
           elevation_mode_of(feature) != Z_IS_UNUSED;
}

char *attributes_name(OGRFeatureH feature)
{
    const struct field_text name = field(feature, "name");
    const int64_t id = OGR_F_GetFID(feature);
    return *name.text ? text_printf("feature %" PRId64 " (%s)", id, name.text)
                      : text_printf("feature %" PRId64, id);
}

bool attributes_match_kind(OGRFeatureH feature, enum layer_kind kind)
{
    if (kind == LAYER_FOLIAGE)
        return has_tag(feature, "natural", WORDS("wood", "tree", "tree_row")) ||
               has_tag(feature, "landuse", WORDS("forest", "orchard"));
    if (kind == LAYER_WALLS)
        return has_tag(feature, "barrier", WORDS("wall", "city_wall")) ||
               has_tag(feature, "indoor", WORDS("wall", "room"));
    /* A relation of this type only repeats the outline and the parts that are its members. */
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    return (is_set(feature, "building") || is_set(feature, "building:part")) &&
           !(has_tag(feature, "type", WORDS("building")) && geometry &&
             wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbGeometryCollection);
}

static bool has_field(OGRLayerH layer, const char *name)
{
    return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), name) >= 0;
}

static bool has_any_field(OGRLayerH layer, const char *const *names)
{
    while (*names && !has_field(layer, *names))
        names++;
    return *names != NULL;
}

static bool has_packed_tags(OGRLayerH layer)
{
    return has_any_field(layer, WORDS("other_tags", "all_tags"));
}

/*
 * In the files of some cities, `min_height` is that of the lowest roof, beside a `max_height`.
 * Files that hold only one kind of thing from OpenStreetMap may keep its ids, but not the tag.
 */
struct conventions attributes_conventions(OGRLayerH layer, const struct layer_spec *spec)
{
    const char *const *const keys[LAYER_KINDS] = {WORDS("building"), WORDS("natural", "landuse"),
                                                  WORDS("barrier", "indoor")};
    const bool has_osm_tags =
        has_packed_tags(layer) ||
        (has_any_field(layer, keys[spec->kind]) &&
         has_any_field(layer, WORDS("osm_id", "osm_way_id", "osmid", "@id", "highway", "amenity")));
    const bool has_usual_height = !spec->height.field || EQUAL(spec->height.field, "height");
    const bool has_min_height =
        has_osm_tags ||
        (spec->kind == LAYER_BUILDINGS && has_usual_height && !has_field(layer, "max_height"));
    return (struct conventions){has_osm_tags, has_min_height,
                                spec->kind == LAYER_BUILDINGS && !has_min_height &&
                                    has_field(layer, "min_height") && !spec->base.field &&
                                    isnan(spec->base.fixed_m)};
}

bool attributes_check(OGRLayerH layer, const struct layer_spec *spec, struct error *error)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    const char *named[] = {spec->height.field, spec->base.field,    spec->thickness.field,
                           spec->radius.field, spec->storeys_field, spec->material_field};
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (!named[i] || has_field(layer, named[i]) || has_packed_tags(layer))
            continue;
        char list[400] = "";
        for (int j = 0; j < OGR_FD_GetFieldCount(fields); j++)
            snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s", j ? ", " : "",
                     OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, j)));
        return fail_at(error, spec->origin, "%s has no field '%.60s'; it has %s", spec->path,
                       named[i], *list ? list : "none");
    }
    return true;
}
