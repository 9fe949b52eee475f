/*
 * The manifest is the file that commits a checkpoint: it lists the pieces, with their sizes and
 * hashes. On disk it consists of the head, the pieces, and a hash of both, all little-endian. The
 * structs below are written as they are, so their layout is part of the format.
 */
#ifndef SYNC_CHECKPOINT_MANIFEST_H
#define SYNC_CHECKPOINT_MANIFEST_H

#include "base/error.h"
#include "base/files.h"
#include "base/grid.h"
#include "base/list.h"

/* A unit has the format in which its own layout last changed. This is the newest. */
enum { CHECKPOINT_FORMAT = 2, MAX_FINGERPRINTS = 8 };

/* A fingerprint is the hash of one input that the run depends on, with a name for messages such as
 * "the terrain". */
struct fingerprint {
    char name[40]; /* empty in unused entries */
    uint64_t hash;
};

/* This records how far a run has come. The writer of the checkpoint defines what the fields count.
 */
struct checkpoint_progress {
    uint64_t steps, checksum;
    int64_t is_finished, extra;
};

/*
 * A spatial piece holds the data of one region, and is read by every rank whose region overlaps it.
 * A global piece belongs to no region, and is read by rank 0.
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
        uint64_t tag; /* appears in the names of this manifest's pieces only */
        struct checkpoint_progress progress;
        struct fingerprint fingerprints[MAX_FINGERPRINTS];
    } head;
    LIST(struct piece) pieces;
};

/* Returns where a manifest is written before it is put in place. */
struct path manifest_temporary_path(const char *folder, uint64_t tag);

/* Replaces the manifest in `folder` atomically. */
bool manifest_write(struct manifest *manifest, const char *folder, struct error *error);

bool manifest_exists(const char *folder);

/* Tells a manifest from a user's file of that name. */
bool manifest_has_magic(const char *folder);

/* Reads and verifies a manifest. The caller must free pieces.items, even after a failure. */
bool manifest_read(struct manifest *manifest, const char *folder, struct error *error);

#define DAMAGE_ADVICE "restore the checkpoint from a copy, or run without --resume to start afresh"

#endif
