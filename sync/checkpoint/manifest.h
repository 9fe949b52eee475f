/*
 * The file that makes a checkpoint: it names the pieces, with their sizes and hashes. On the disk
 * it is the head, the pieces, and a hash of both, all little-endian.
 */
#ifndef SYNC_CHECKPOINT_MANIFEST_H
#define SYNC_CHECKPOINT_MANIFEST_H

#include "base/error.h"
#include "base/grid.h"
#include "base/list.h"

enum { CHECKPOINT_FORMAT = 1, MAX_FINGERPRINTS = 8 };

/* Something that the run depends on, such as "the terrain". */
struct fingerprint {
    char name[40]; /* empty past the last */
    uint64_t hash;
};

/* Where a run stands. */
struct checkpoint_progress {
    uint64_t steps, checksum; /* what they count is the writer's business */
    int64_t is_finished, extra;
};

/*
 * What a rank has at some place, which goes to whoever has that place then; and what rank 0 can
 * take.
 */
enum piece_kind { PIECE_SPATIAL, PIECE_GLOBAL, PIECE_KINDS };

struct piece {
    int32_t rank, kind;
    struct box extent;
    uint64_t bytes, hash;
};

struct manifest {
    struct {
        char magic[24];
        uint64_t format;
        uint64_t tag; /* in the names of its pieces, and of no others */
        struct checkpoint_progress progress;
        struct fingerprint fingerprints[MAX_FINGERPRINTS];
    } head;
    LIST(struct piece) pieces;
};

/* Replaces the one in `folder` at a stroke. */
bool manifest_write(struct manifest *manifest, const char *folder, struct error *error);

bool manifest_exists(const char *folder);

/* The pieces' items are to be freed, even after a failure. */
bool manifest_read(struct manifest *manifest, const char *folder, struct error *error);

#define DAMAGE_ADVICE "restore the checkpoint from a copy, or run without --resume to start afresh"

#endif
