/* Each depression has a rough box of longitudes and latitudes, which stops short of the ocean. */
#include "src/geo/terrain/lowlands.h"

#include "base/numbers.h"
#include "src/util/rectangle.h"

static const struct rectangle depressions[] = {
    {{35.15, 30.5}, {35.8, 33.05}},     /* the Dead Sea and the Jordan valley */
    {{44.5, 36.4}, {59, 50.5}},         /* the Caspian, Karagiye and Akjagaya */
    {{88.3, 42.3}, {90.2, 43.1}},       /* Turpan */
    {{24.3, 28.7}, {31.2, 30.65}},      /* Qattara, Siwa, Faiyum and Wadi El Natrun */
    {{19.2, 29.3}, {20.4, 30.15}},      /* Sabkhat Ghuzayyil */
    {{5.7, 33.6}, {8.3, 34.7}},         /* Chott Melrhir and Chott el Gharsa */
    {{-13, 27.4}, {-12.6, 27.8}},       /* Sebkha Tah */
    {{39.9, 12.8}, {41, 14.55}},        /* Danakil */
    {{42.25, 11.55}, {42.48, 11.8}},    /* Lake Assal */
    {{-117.4, 35.7}, {-116.4, 37}},     /* Death Valley */
    {{-116.4, 32.2}, {-115.1, 33.9}},   /* the Salton Sink and Laguna Salada */
    {{-71.95, 18.3}, {-71.25, 18.65}},  /* Lake Enriquillo */
    {{-80.7, -6.2}, {-80.3, -5.8}},     /* Sechura */
    {{-65.8, -40.6}, {-64.7, -40.1}},   /* Bajo del Gualicho */
    {{-64.1, -42.75}, {-63.7, -42.55}}, /* the salt pans of Valdés */
    {{-68.9, -49.85}, {-68, -49.3}},    /* Gran Bajo de San Julián */
    {{136.5, -29.6}, {138.5, -27.7}},   /* Lake Eyre */
    {{6.2, 50.8}, {6.75, 51.15}},       /* the lignite mines of the Rhineland */
};

static const struct rectangle netherlands = {{3.4, 51.2}, {7.3, 53.5}};

static bool holds(const struct rectangle *box, double lon, double lat)
{
    return rectangles_overlap(box, &(struct rectangle){{lon, lat}, {lon, lat}});
}

bool lowlands_has_depression(double lon, double lat)
{
    for (size_t i = 0; i < COUNT_OF(depressions); i++)
        if (holds(&depressions[i], lon, lat))
            return true;
    return false;
}

double lowlands_polder_floor_m(double lon, double lat)
{
    return holds(&netherlands, lon, lat) ? -7 : 0;
}
