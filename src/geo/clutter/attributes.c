/*
 * Fields are read as text, because files write lengths with units, decimal commas and foot marks. A
 * height comes from a height field, or else from the number of storeys, or else from the default.
 */
#include "src/geo/clutter/attributes.h"

#include "base/numbers.h"
#include "src/util/input/values.h"

#include <inttypes.h>
#include <math.h>

static const double max_length_m = 1000;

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
static struct field_text field(OGRFeatureH feature, const char *name)
{
    struct field_text found = {""};
    const char *own = own_field(feature, name),
               *tags = own ? NULL : own_field(feature, "other_tags");
    char key[80];
    snprintf(key, sizeof key, "\"%s\"=>\"", name);
    const char *tag = tags ? strstr(tags, key) : NULL;
    if (own)
        snprintf(found.text, sizeof found.text, "%s", own);
    else if (tag)
        snprintf(found.text, sizeof found.text, "%.*s", (int)strcspn(tag + strlen(key), "\""),
                 tag + strlen(key));
    return found;
}

/* Parses a field as a length, where a bare number is in `unit_m`. Returns NaN if implausible. */
static double length_m(OGRFeatureH feature, const char *name, double unit_m)
{
    struct field_text value = field(feature, name);
    char *comma = strchr(value.text, ','), *feet = strchr(value.text, '\'');
    if (comma)
        *comma = '.';
    if (feet)
        *feet = '\0';
    double length = number_from_text(value.text, UNIT_NONE) * (feet ? 0.3048 : unit_m);
    if (isnan(length))
        length = number_from_text(value.text, UNIT_LENGTH);
    return length > 0 && length <= max_length_m ? length : NAN;
}

/* Reads the field that the scene names, or else the first of the usual ones that has a length. */
static double first_length_m(OGRFeatureH feature, const char *named, const char *const *usual,
                             double unit_m)
{
    if (named)
        return length_m(feature, named, unit_m);
    double length = NAN;
    for (; isnan(length) && *usual; usual++)
        length = length_m(feature, *usual, unit_m);
    return length;
}

static double measure_m(OGRFeatureH feature, const struct measure *measure,
                        const char *const *usual, double unit_m)
{
    return isnan(measure->fixed_m) ? first_length_m(feature, measure->field, usual, unit_m)
                                   : measure->fixed_m;
}

static double or_default(double length, const struct measure *measure)
{
    return isnan(length) ? measure->default_m : length;
}

struct attributes attributes_read(OGRFeatureH feature, const struct layer_spec *spec)
{
    const char *const none[] = {NULL};
    const double unit_m = spec->unit_m;
    double height_m = measure_m(feature, &spec->height, WORDS("height", "building:height"), unit_m);
    if (isnan(height_m) && spec->kind != LAYER_FOLIAGE)
        height_m = first_length_m(
            feature, spec->storeys_field,
            WORDS("building:levels", "levels", "storeys", "stories", "floors"), spec->storey_m);
    struct attributes attributes = {
        .height_m = or_default(height_m, &spec->height),
        .has_height = !isnan(height_m),
        .base_m = or_default(measure_m(feature, &spec->base, none, unit_m), &spec->base),
        .thickness_m = or_default(measure_m(feature, &spec->thickness, WORDS("thickness"), unit_m),
                                  &spec->thickness),
        .radius_m = or_default(measure_m(feature, &spec->radius, none, unit_m), &spec->radius),
    };
    if (spec->material_field)
        attributes.material = material_named(field(feature, spec->material_field).text);
    attributes.has_unknown_material = spec->material_field && !attributes.material;
    if (!attributes.material)
        attributes.material = &spec->material;
    return attributes;
}

char *attributes_name(OGRFeatureH feature)
{
    const struct field_text name = field(feature, "name");
    const int64_t id = OGR_F_GetFID(feature);
    return *name.text ? text_printf("feature %" PRId64 " (%s)", id, name.text)
                      : text_printf("feature %" PRId64, id);
}

static bool has_tag(OGRFeatureH feature, const char *key, const char *const *values)
{
    const struct field_text tag = field(feature, key);
    while (*values && strcmp(tag.text, *values) != 0)
        values++;
    return *values != NULL;
}

bool attributes_match_kind(OGRFeatureH feature, enum layer_kind kind)
{
    if (kind == LAYER_FOLIAGE)
        return has_tag(feature, "natural", WORDS("wood", "tree", "tree_row")) ||
               has_tag(feature, "landuse", WORDS("forest", "orchard"));
    if (kind == LAYER_WALLS)
        return has_tag(feature, "barrier", WORDS("wall", "city_wall")) ||
               has_tag(feature, "indoor", WORDS("wall", "room"));
    return !has_tag(feature, "building", WORDS("", "no"));
}

bool attributes_check(OGRLayerH layer, const struct layer_spec *spec, struct error *error)
{
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    const char *named[] = {spec->height.field, spec->base.field,    spec->thickness.field,
                           spec->radius.field, spec->storeys_field, spec->material_field};
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        if (!named[i] || OGR_FD_GetFieldIndex(fields, named[i]) >= 0 ||
            OGR_FD_GetFieldIndex(fields, "other_tags") >= 0)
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
