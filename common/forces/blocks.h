/* Blocks cut a frame into parts, so that threads can run the bond loops on them at once. Only
 * calculator.c uses them.
 *
 * Each block has its own copies of its atoms and of their neighbours, so no two threads write to
 * one place. The copies of an atom are summed in a fixed order, so the number of threads cannot
 * change a result. */
#pragma once

#include "forces/system.h"

/* An AtomCopy stands for an atom in one periodic image. */
typedef struct {
    int32_t atom;
    int32_t image[3]; /* in cell vectors */
} AtomCopy;

typedef struct {
    BondList bonds; /* between the block's copies */
    BondList close; /* if the blocks are pruned, those of them that the loops run over */
    long far_bonds; /* that were too long for `close` when they were listed */
    AtomCopy *copy; /* [copies] its own atoms first, then their other neighbours */
    long copies;
    long start; /* of its copies, in the arrays of Blocks */
    Quad *scratch;
    Mat stress;
    DensityRange densities;
} Block;

/* A Geometry is a frame's cell and positions, as they were at some time. */
typedef struct {
    Mat cell;
    Vec *position; /* [atoms] */
} Geometry;

/* Here [copies] means those of all the blocks, one block after another. */
struct Blocks {
    Block *block;
    long count;
    long *copy_index;       /* [copies] the index of each copy, grouped by atom */
    long *first_copy;       /* [atoms + 1] where each atom's group starts */
    Quad *position, *force; /* [copies] */
    Quad *lanes;            /* [copies][quads] first the sums, and later the slopes */
    uint8_t *species;       /* [copies] under EVALUATED_HOT */
    Geometry listed;        /* when the bonds were listed */
    /* Where many bonds lie in the skin, the loops run over a pruned list with a thinner one. It is
     * much quicker to prune again, as atoms move, than to list again. */
    bool are_pruned;
    double pruned_skin;
    Geometry pruned; /* when that was last done; its positions are NULL until then */
};

/* Lists the bonds out to the cutoff plus the skin, in place of any earlier list. */
bool blocks_build(System *system, Report *report);
/* Fills in the system's result, but leaves the stress multiplied by the volume. It first lists the
 * bonds again if atoms have moved too far. */
bool blocks_evaluate(System *system, Report *report);
/* Finds the forces and that stress again, after swaps that have kept the densities up to date. */
void blocks_follow_swaps(System *system);
/* Returns the frame with the cell and positions that the bonds were listed for. */
Frame blocks_listed_frame(const Blocks *blocks, const Frame *frame);
void blocks_free(Blocks *blocks);
