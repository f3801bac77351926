/* This file shares a frame's atoms among blocks, and lists each block's copies and bonds. */
#include "forces/blocks.h"

#include "base/memory.h"
#include "base/threads.h"
#include "geometry/neighbours.h"

enum { BLOCK_ATOMS = 2048, FEW_BLOCKS = 8, MOST_BLOCKS = 64 };

/* Blocks are slabs, and a thin one has more copies of its neighbours than atoms of its own. A cube
 * of metal with this many times n^3 atoms can be cut into n slabs that are a cutoff thick. */
enum { ATOMS_PER_CUBED_BLOCK = 22 };

enum { MOST_KEPT_GRADIENTS = 8000000 }; /* bonds; they then take 256 MB */

#define PRUNED_SKIN 0.02  /* of the cutoff */
#define WORTH_PRUNING 0.1 /* of the bonds */

/* Bonds are listed from places this near to the atoms, in skins. The list fails at one half. */
#define FARTHEST_CENTRE 0.3

/* A CopyDetail holds what is needed about a copy only while its block is being built. */
typedef struct {
    int32_t image;    /* as Neighbour codes it */
    int32_t previous; /* 1 + the index of the same atom's previous copy; 0 if there is none */
    Vec reference;    /* the copy's position in the reference */
} CopyDetail;

typedef struct {
    const System *system;
    const Grid *grid;
    Block *block;
    int32_t *latest;    /* [atoms] 1 + the index of each atom's latest copy; 0 if there is none */
    CopyDetail *detail; /* [copies] */
    long copy_capacity, detail_capacity;
} Builder;

/* Adds a copy of an atom at `place`. Returns its index, or -1 if memory runs out. */
static long add_copy(Builder *builder, int32_t atom, int32_t image_code, Vec place,
                     Report *report) {
    Block *block = builder->block;
    const Frame *frame = builder->system->frame;
    long index = block->copies;
    if (!RESERVE(block->copy, builder->copy_capacity, index + 1, report) ||
        !RESERVE(builder->detail, builder->detail_capacity, index + 1, report))
        return -1;
    Vec image = grid_image(builder->grid, atom, place);
    Vec reference = place;
    if (frame->reference)
        reference = vec_add(frame->reference[atom], vec_times(image, &frame->reference_cell));
    block->copy[index] = (AtomCopy){
        .atom = atom, .image = {(int32_t)image.at[0], (int32_t)image.at[1], (int32_t)image.at[2]}};
    builder->detail[index] = (CopyDetail){
        .image = image_code, .previous = builder->latest[atom], .reference = reference};
    builder->latest[atom] = (int32_t)(index + 1);
    block->copies++;
    return index;
}

/* Returns the index of the block's copy of a neighbour, or -1 if it has none yet. */
static long find_copy(const Builder *builder, const Neighbour *neighbour) {
    long index = builder->latest[neighbour->atom] - 1;
    while (index >= 0 && builder->detail[index].image != neighbour->image)
        index = builder->detail[index].previous - 1;
    return index;
}

/* Lists the bonds of the block's own atom `row`, which lies at `centre`. */
static bool add_row(Builder *builder, long row, Vec centre, const Neighbours *found,
                    Report *report) {
    const System *system = builder->system;
    const Model *model = system->calculator->model;
    const uint8_t *type = system->frame->type;
    BondList *bonds = &builder->block->bonds;
    if (!bond_list_begin_row(bonds, found->count, report))
        return false;
    double pruned_radius = model->potential.cutoff + system->blocks->pruned_skin;
    int x = system->species[type[builder->block->copy[row].atom]];
    for (long k = 0; k < found->count; k++) {
        const Neighbour *neighbour = &found->at[k];
        long other = find_copy(builder, neighbour);
        if (other < 0)
            other = add_copy(builder, neighbour->atom, neighbour->image,
                             vec_add(centre, neighbour->offset), report);
        if (other < 0)
            return false;
        builder->block->far_bonds += neighbour->squared >= pruned_radius * pruned_radius;
        if (model->kind == MODEL_TS) {
            int y = system->species[type[neighbour->atom]];
            bond_list_add(bonds, other,
                          bond_tables_species_class(&system->calculator->tables, x, y));
        } else {
            Vec reference =
                vec_sub(builder->detail[other].reference, builder->detail[row].reference);
            bond_list_add(bonds, other, model_shell(model, vec_length(reference)));
        }
    }
    bond_list_end_row(bonds);
    return true;
}

/* Gives the block the atoms in slots [from, to) of the grid. `found` is working space. */
static bool list_bonds(Builder *builder, long from, long to, Neighbours *found, Report *report) {
    const Grid *grid = builder->grid;
    for (long slot = from; slot < to; slot++)
        if (add_copy(builder, grid->atom[slot], 0, grid->wrapped[slot], report) < 0)
            return false;
    for (long slot = from; slot < to; slot++) {
        if (!grid_neighbours(grid, slot, EACH_PAIR_ONCE, found, report))
            return false;
        if (!add_row(builder, slot - from, grid->wrapped[slot], found, report))
            return false;
    }
    return true;
}

static bool build_block(Block *block, const System *system, const Grid *grid, long from, long to,
                        Report *report) {
    Builder builder = {.system = system, .grid = grid, .block = block};
    if (!NEW(builder.latest, system->frame->atoms, report))
        return false;
    Neighbours found = {0};
    bool ok = list_bonds(&builder, from, to, &found, report);
    neighbours_free(&found);
    free(builder.latest);
    free(builder.detail);
    if (!ok)
        return false;
    if (system->use == EVALUATED_HOT) {
        /* Only the close bonds need classes. */
        free(block->bonds.bond_class);
        block->bonds.bond_class = NULL;
    }
    return NEW_ALIGNED(block->scratch, BOND_SCRATCH(block->bonds.longest), report);
}

/* Makes the arrays that cover all the blocks, and groups the copies by atom. */
static bool index_copies(Blocks *blocks, long atoms, int quads, Report *report) {
    long copies = 0;
    for (Block *block = blocks->block; block < blocks->block + blocks->count; block++) {
        block->start = copies;
        copies += block->copies;
    }
    if (!NEW(blocks->first_copy, atoms + 2, report) || !NEW(blocks->copy_index, copies, report) ||
        !NEW(blocks->species, copies, report) || !NEW_ALIGNED(blocks->position, copies, report) ||
        !NEW_ALIGNED(blocks->force, copies, report) ||
        !NEW_ALIGNED(blocks->lanes, copies * quads, report))
        return false;
    /* This is a counting sort. Atom i is counted at i + 2, so the sums put its start at i + 1.
     * Filling its group then advances that entry to the start of atom i + 1. */
    for (const Block *block = blocks->block; block < blocks->block + blocks->count; block++)
        for (long k = 0; k < block->copies; k++)
            blocks->first_copy[block->copy[k].atom + 2]++;
    for (long i = 2; i < atoms + 2; i++)
        blocks->first_copy[i] += blocks->first_copy[i - 1];
    for (const Block *block = blocks->block; block < blocks->block + blocks->count; block++)
        for (long k = 0; k < block->copies; k++) {
            long *next = &blocks->first_copy[block->copy[k].atom + 1];
            blocks->copy_index[*next] = block->start + k;
            *next += 1;
        }
    return true;
}

static bool fill_blocks(Blocks *blocks, const System *system, const Grid *grid, Report *report) {
    long atoms = system->frame->atoms;
    long count = blocks->count;
    FirstFailure first = {.report = report};
    OMP(parallel for schedule(dynamic) num_threads(system->calculator->threads) if(count > 1))
    for (long b = 0; b < count; b++) {
        Report own = {0};
        if (!build_block(&blocks->block[b], system, grid, atoms * b / count,
                         atoms * (b + 1) / count, &own))
            first_failure_note(&first, b, &own);
    }
    if (first.failed)
        return false;
    if (system->use == EVALUATED_HOT)
        return bond_tables_prepare_all(&system->calculator->tables, report);
    for (long b = 0; b < count; b++)
        if (!bond_tables_prepare(&system->calculator->tables, &blocks->block[b].bonds, report))
            return false;
    return true;
}

static long count_bonds(const Blocks *blocks) {
    long bonds = 0;
    for (long b = 0; b < blocks->count; b++)
        bonds += bond_list_count(&blocks->block[b].bonds);
    return bonds;
}

/* Decides whether the blocks are to be pruned, and if so makes room for that. */
static bool prepare_pruning(Blocks *blocks, const System *system, Report *report) {
    double bonds = (double)count_bonds(blocks);
    double far_bonds = 0;
    for (long b = 0; b < blocks->count; b++)
        far_bonds += (double)blocks->block[b].far_bonds;
    blocks->are_pruned = system->use == EVALUATED_HOT || far_bonds > WORTH_PRUNING * bonds;
    for (long b = 0; blocks->are_pruned && b < blocks->count; b++)
        if (!bond_list_create_like(&blocks->block[b].close, &blocks->block[b].bonds, report))
            return false;
    return true;
}

/* Makes room for the bonds' gradients, where they save time and the memory is modest. */
static bool prepare_gradients(Blocks *blocks, const System *system, Report *report) {
    const Model *model = system->calculator->model;
    if (system->use != EVALUATED_OFTEN || model->kind != MODEL_TS || !model->potential.receivers)
        return true;
    if (count_bonds(blocks) > MOST_KEPT_GRADIENTS)
        return true;
    for (Block *block = blocks->block; block < blocks->block + blocks->count; block++) {
        BondList *used = blocks->are_pruned ? &block->close : &block->bonds;
        if (!NEW_ALIGNED(used->gradient, bond_list_count(&block->bonds), report))
            return false;
    }
    return true;
}

/* The number must not depend on the threads, since it sets the order of the sums. */
static long count_blocks(long atoms) {
    long count = 1;
    while (count < MOST_BLOCKS && count * BLOCK_ATOMS < atoms) {
        long doubled = 2 * count;
        if (ATOMS_PER_CUBED_BLOCK * doubled * doubled * doubled > atoms && count >= FEW_BLOCKS)
            break;
        count = doubled;
    }
    return count;
}

/* Chooses the place of each atom for the listing: its centre, or a point on the way there. */
static void choose_places(const System *system, Vec *place) {
    const Frame *frame = system->frame;
    COPY(place, frame->position, frame->atoms);
    if (!system->centre)
        return;
    double farthest = FARTHEST_CENTRE * system->skin;
    for (long i = 0; i < frame->atoms; i++) {
        Vec way = vec_sub(system->centre[i], place[i]);
        double share = farthest / MAX(farthest, vec_length(way));
        place[i] = vec_add(place[i], vec_scale(way, share));
    }
}

Frame blocks_listed_frame(const Blocks *blocks, const Frame *frame) {
    Frame listed = *frame;
    listed.cell = blocks->listed.cell;
    listed.position = blocks->listed.position;
    return listed;
}

bool blocks_build(System *system, Report *report) {
    const Frame *frame = system->frame;
    blocks_free(system->blocks);
    if (!NEW(system->blocks, 1, report))
        return false;
    Blocks *blocks = system->blocks;
    long count = count_blocks(frame->atoms);
    if (!NEW(blocks->block, count, report) || !NEW(blocks->listed.position, frame->atoms, report))
        return false;
    blocks->count = count;
    blocks->listed.cell = frame->cell;
    system->skin = system->next_skin;
    double cutoff = system->calculator->model->potential.cutoff;
    blocks->pruned_skin = system->use == EVALUATED_HOT ? 0 : PRUNED_SKIN * cutoff;
    choose_places(system, blocks->listed.position);
    system->listings++;
    Frame listed = blocks_listed_frame(blocks, frame);
    Grid grid;
    bool ok = grid_create(&grid, &listed, cutoff + system->skin, report) &&
              fill_blocks(blocks, system, &grid, report) &&
              prepare_pruning(blocks, system, report) &&
              prepare_gradients(blocks, system, report) &&
              index_copies(blocks, frame->atoms, system->calculator->tables.quads, report);
    grid_free(&grid);
    return ok;
}

void blocks_free(Blocks *blocks) {
    if (!blocks)
        return;
    for (long b = 0; b < blocks->count; b++) {
        bond_list_free(&blocks->block[b].bonds);
        bond_list_free(&blocks->block[b].close);
        free(blocks->block[b].copy);
        free(blocks->block[b].scratch);
    }
    free(blocks->block);
    free(blocks->first_copy);
    free(blocks->copy_index);
    free(blocks->position);
    free(blocks->force);
    free(blocks->lanes);
    free(blocks->species);
    free(blocks->listed.position);
    free(blocks->pruned.position);
    free(blocks);
}
