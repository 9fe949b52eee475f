/* The polygons are cut by GEOS, through GDAL. Where that fails, an outline stays whole. */
#include "src/geo/clutter/parts.h"

#include "base/grid.h"

#include <cpl_conv.h>
#include <cpl_quad_tree.h>
#include <ogr_api.h>

/* Parts that cover this share of an outline stand for all of it. */
static const double whole_share = 0.9;

/* What is left of an outline where it is narrower than this comes from inexact drawing. */
static const double sliver_m = 0.5;

struct part {
    size_t index; /* among the prisms */
    OGRGeometryH polygon;
};

void prisms_add(struct prisms *prisms, struct prism prism, const struct edge *edges, size_t count)
{
    prism.first_edge = prisms->edges.count;
    prism.edge_count = count;
    for (size_t i = 0; i < count; i++)
        LIST_ADD(&prisms->edges, edges[i]);
    LIST_ADD(&prisms->all, prism);
}

void prisms_free(struct prisms *prisms)
{
    free(prisms->all.items);
    free(prisms->edges.items);
}

static CPLRectObj bounds_of(const struct edge *edges, size_t count)
{
    const struct rectangle bounds = edges_bounds(edges, count);
    return (CPLRectObj){bounds.from[X], bounds.from[Y], bounds.to[X], bounds.to[Y]};
}

static OGRGeometryH polygon_of(const struct prisms *prisms, const struct prism *prism)
{
    OGRGeometryH polygon = OGR_G_CreateGeometry(wkbPolygon), ring = NULL;
    for (size_t i = 0; i < prism->edge_count; i++) {
        const struct edge *edge = &prisms->edges.items[prism->first_edge + i];
        if (!ring) {
            ring = OGR_G_CreateGeometry(wkbLinearRing);
            OGR_G_AddPoint_2D(ring, edge->from[X], edge->from[Y]);
        }
        OGR_G_AddPoint_2D(ring, edge->to[X], edge->to[Y]);
        if (edge->to[X] == OGR_G_GetX(ring, 0) && edge->to[Y] == OGR_G_GetY(ring, 0)) {
            OGR_G_AddGeometryDirectly(polygon, ring);
            ring = NULL;
        }
    }
    OGR_G_DestroyGeometry(ring);
    return polygon;
}

static double area_of(OGRGeometryH geometry)
{
    return geometry && OGR_G_GetDimension(geometry) == 2 ? OGR_G_Area(geometry) : 0;
}

/* Adds a polygon as a prism like `outline`. */
static void add_polygon(struct prisms *prisms, struct prism outline, OGRGeometryH polygon)
{
    outline.first_edge = prisms->edges.count;
    for (int i = 0; i < OGR_G_GetGeometryCount(polygon); i++) {
        OGRGeometryH ring = OGR_G_GetGeometryRef(polygon, i);
        for (int j = 1; j < OGR_G_GetPointCount(ring); j++)
            LIST_ADD(&prisms->edges,
                     (struct edge){{OGR_G_GetX(ring, j - 1), OGR_G_GetY(ring, j - 1)},
                                   {OGR_G_GetX(ring, j), OGR_G_GetY(ring, j)}});
    }
    outline.edge_count = prisms->edges.count - outline.first_edge;
    LIST_ADD(&prisms->all, outline);
}

static void add_without_slivers(struct prisms *prisms, struct prism outline, OGRGeometryH rest)
{
    OGRGeometryH core = OGR_G_Buffer(rest, -sliver_m / 2, 1),
                 near = core ? OGR_G_Buffer(core, 1.5 * sliver_m, 1) : NULL,
                 kept = near ? OGR_G_Intersection(rest, near) : NULL;
    OGRGeometryH whole = kept ? kept : rest;
    const bool is_single = wkbFlatten(OGR_G_GetGeometryType(whole)) == wkbPolygon;
    for (int i = 0; i < (is_single ? 1 : OGR_G_GetGeometryCount(whole)); i++) {
        OGRGeometryH polygon = is_single ? whole : OGR_G_GetGeometryRef(whole, i);
        if (area_of(polygon) > sliver_m * sliver_m)
            add_polygon(prisms, outline, polygon);
    }
    OGR_G_DestroyGeometry(core);
    OGR_G_DestroyGeometry(near);
    OGR_G_DestroyGeometry(kept);
}

static bool lies_within(OGRGeometryH part, OGRGeometryH outline)
{
    OGRGeometryH common = OGR_G_Intersection(part, outline);
    const bool is_within = area_of(common) > area_of(part) / 2;
    OGR_G_DestroyGeometry(common);
    return is_within;
}

/* Tells whether the part takes the outline's place, which one that sits on its roof does not. */
static bool adopt(struct prism *part, const struct prism *outline)
{
    part->ground_m = outline->ground_m;
    if (!part->has_height && outline->has_height && outline->height_m > part->base_m) {
        part->height_m = outline->height_m;
        part->has_height = true;
    }
    return !outline->has_height || part->base_m < outline->height_m;
}

static void cut_outline(struct prisms *prisms, size_t index, void *const *near, int count)
{
    const struct prism outline = prisms->all.items[index];
    OGRGeometryH polygon = polygon_of(prisms, &outline),
                 parts = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (int i = 0; i < count; i++) {
        const struct part *part = near[i];
        if (lies_within(part->polygon, polygon) && adopt(&prisms->all.items[part->index], &outline))
            OGR_G_AddGeometry(parts, part->polygon);
    }
    OGRGeometryH covered = OGR_G_IsEmpty(parts) ? NULL : OGR_G_UnionCascaded(parts),
                 rest = covered ? OGR_G_Difference(polygon, covered) : NULL;
    prisms->all.items[index].is_replaced = rest != NULL;
    if (area_of(rest) > (1 - whole_share) * area_of(polygon))
        add_without_slivers(prisms, outline, rest);
    OGR_G_DestroyGeometry(polygon);
    OGR_G_DestroyGeometry(parts);
    OGR_G_DestroyGeometry(covered);
    OGR_G_DestroyGeometry(rest);
}

void prisms_cut_outlines(struct prisms *prisms)
{
    const size_t count = prisms->all.count;
    LIST(struct part) parts = {0};
    for (size_t i = 0; i < count; i++)
        if (prisms->all.items[i].role == ROLE_PART)
            LIST_ADD(&parts, (struct part){i, polygon_of(prisms, &prisms->all.items[i])});
    if (parts.count == 0)
        return;
    CPLRectObj bounds = bounds_of(prisms->edges.items, prisms->edges.count);
    CPLQuadTree *tree = CPLQuadTreeCreate(&bounds, NULL);
    CPLQuadTreeSetMaxDepth(tree, CPLQuadTreeGetAdvisedMaxDepth((int)parts.count));
    FOR_EACH (struct part, part, &parts) {
        const struct prism *prism = &prisms->all.items[part->index];
        bounds = bounds_of(prisms->edges.items + prism->first_edge, prism->edge_count);
        CPLQuadTreeInsertWithBounds(tree, part, &bounds);
    }
    for (size_t i = 0; i < count; i++) {
        const struct prism *prism = &prisms->all.items[i];
        if (prism->role != ROLE_OUTLINE)
            continue;
        int near_count = 0;
        bounds = bounds_of(prisms->edges.items + prism->first_edge, prism->edge_count);
        void **near = CPLQuadTreeSearch(tree, &bounds, &near_count);
        if (near_count > 0)
            cut_outline(prisms, i, near, near_count);
        CPLFree((void *)near);
    }
    CPLQuadTreeDestroy(tree);
    FOR_EACH (struct part, part, &parts)
        OGR_G_DestroyGeometry(part->polygon);
    free(parts.items);
}
