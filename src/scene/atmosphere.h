/* A scene's atmosphere as the user wrote it: the keys `refractivity` and `troposcatter`. */
#ifndef SRC_SCENE_ATMOSPHERE_H
#define SRC_SCENE_ATMOSPHERE_H

#include "src/util/input/file.h"

struct refractivity_row {
    double altitude_m;
    double m_units; /* the modified refractivity */
};

struct atmosphere {
    bool has_troposcatter;
    double surface_refractivity;        /* at sea level, in N-units, for troposcatter */
    LIST(struct refractivity_row) rows; /* by rising altitude; none where the k-factor holds */
};

/* The caller frees the items of the rows. */
void atmosphere_read(struct atmosphere *atmosphere, const struct node *root, const char *scene_path,
                     input_files *files, struct error *error);

#endif
