/*
 * The entry points of programs that were linked against release 0.1.0. Its header passed no sizes,
 * and its structs ended sooner. Today's headers have inline functions of these names.
 */
#define ebb_main inline_ebb_main
#define ebb_stencil_main inline_ebb_stencil_main
#include "include/ebbwave_tiles.h"
#undef ebb_main
#undef ebb_stencil_main

#define BYTES_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

int ebb_main(const struct ebb_model *model, int argc, char **argv);
int ebb_stencil_main(const struct ebb_stencil *stencil, int argc, char **argv);

int ebb_main(const struct ebb_model *model, int argc, char **argv)
{
    return ebb_main_sized(model, BYTES_THROUGH(struct ebb_model, context), 0, argc, argv);
}

int ebb_stencil_main(const struct ebb_stencil *stencil, int argc, char **argv)
{
    return ebb_stencil_main_sized(stencil, BYTES_THROUGH(struct ebb_stencil, report), argc, argv);
}
