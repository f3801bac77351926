/* This file computes energy, forces and stress block by block, in the steps that bond_tables.h
 * lists. All the blocks finish one step before any starts the next. */
#include "forces/blocks.h"

#include "base/memory.h"
#include "base/threads.h"

#define EACH_BLOCK OMP(for schedule(dynamic))

/* Says whether all pairs of atoms that were beyond the cutoff and a skin, in an earlier geometry,
 * must still be beyond the cutoff. */
static bool is_within_skin(const System *system, const Geometry *earlier, double skin) {
    const Frame *frame = system->frame;
    Mat deformation = mat_product(mat_inverse(earlier->cell), frame->cell);
    double moved = 0; /* the largest squared displacement, apart from the strain */
    double cutoff = system->calculator->model->potential.cutoff;
    OMP(parallel for reduction(max : moved) num_threads(system->calculator->threads) if(system->blocks->count > 1))
    for (long i = 0; i < frame->atoms; i++) {
        Vec displacement =
            vec_sub(frame->position[i], vec_times(earlier->position[i], &deformation));
        moved = MAX(moved, vec_dot(displacement, displacement));
    }
    double least_stretch = 1 - mat_distance(deformation, MAT_IDENTITY);
    return least_stretch * (cutoff + skin) - 2 * sqrt(moved) > cutoff;
}

/* Says whether the bonds must be pruned again, and if so notes the geometry for the next time. */
static bool plan_pruning(System *system, bool *must_prune, Report *report) {
    Blocks *blocks = system->blocks;
    const Frame *frame = system->frame;
    *must_prune = blocks->are_pruned;
    if (!blocks->are_pruned || blocks->pruned_skin == 0)
        return true;
    if (blocks->pruned.position)
        *must_prune = !is_within_skin(system, &blocks->pruned, blocks->pruned_skin);
    else if (!NEW(blocks->pruned.position, frame->atoms, report))
        return false;
    if (*must_prune) {
        blocks->pruned.cell = frame->cell;
        COPY(blocks->pruned.position, frame->position, frame->atoms);
    }
    return true;
}

static const BondList *bonds_in_use(const System *system, const Block *block) {
    return system->blocks->are_pruned ? &block->close : &block->bonds;
}

/* Gives each close bond the class of the species that are now at its ends. */
static void classify_block(const System *system, Block *block) {
    const BondTables *tables = &system->calculator->tables;
    uint8_t *species = system->blocks->species + block->start;
    for (long k = 0; k < block->copies; k++)
        species[k] = (uint8_t)system->species[system->frame->type[block->copy[k].atom]];
    const BondList close = block->close;
    for (long row = 0; row < close.rows; row++) {
        int first_class = bond_tables_species_class(tables, species[row], 0);
        for (long k = close.first[row]; k < close.first[row + 1]; k++)
            close.bond_class[k] = (uint16_t)(first_class + species[close.other[k]]);
    }
}

static void gather_block(const System *system, Block *block, bool must_prune) {
    const BondTables *tables = &system->calculator->tables;
    const Frame *frame = system->frame;
    Quad *position = system->blocks->position + block->start;
    Quad *sums = system->blocks->lanes + block->start * tables->quads;
    for (long k = 0; k < block->copies; k++) {
        const AtomCopy *copy = &block->copy[k];
        Vec image = vec(copy->image[0], copy->image[1], copy->image[2]);
        Vec place = vec_add(frame->position[copy->atom], vec_times(image, &frame->cell));
        position[k] = (Quad){{place.at[0], place.at[1], place.at[2]}};
    }
    double pruned_radius = tables->model->potential.cutoff + system->blocks->pruned_skin;
    if (must_prune)
        tables->select(&block->bonds, position, pruned_radius, &block->close);
    if (system->use == EVALUATED_HOT)
        classify_block(system, block);
    ZERO(sums, block->copies * tables->quads);
    tables->gather(tables, bonds_in_use(system, block), position, sums, block->scratch);
}

static Quad sum_copies(const Blocks *blocks, long atom, const Quad *values, long stride) {
    Quad sum = {0};
    for (long k = blocks->first_copy[atom]; k < blocks->first_copy[atom + 1]; k++)
        for (int lane = 0; lane < LANES; lane++)
            sum.at[lane] += values[blocks->copy_index[k] * stride].at[lane];
    return sum;
}

/* Embeds each of the block's own atoms, and gives its slopes to all its copies. */
static void embed_block(System *system, Block *block) {
    const Blocks *blocks = system->blocks;
    const BondTables *tables = &system->calculator->tables;
    Quad lanes[2 * MAX_SPECIES / LANES + 1] = {0}; /* room for s_X, m_X and the pair energy */
    DensityRange range = NO_DENSITIES;
    for (long row = 0; row < block->bonds.rows; row++) {
        long atom = block->copy[row].atom;
        for (int q = 0; q < tables->quads; q++)
            lanes[q] = sum_copies(blocks, atom, blocks->lanes + q, tables->quads);
        if (system->result.density)
            system->result.density[atom] = lanes->at[OWN_LANE];
        system->result.atom_energy[atom] = bond_tables_embed(
            tables, system->species[system->frame->type[atom]], lanes, lanes, &range);
        for (long k = blocks->first_copy[atom]; k < blocks->first_copy[atom + 1]; k++)
            for (int q = 0; q < tables->quads; q++)
                blocks->lanes[blocks->copy_index[k] * tables->quads + q] = lanes[q];
    }
    block->densities = range;
}

/* Does the same from densities that are known already. */
static void embed_known_densities(const System *system, Block *block) {
    const Blocks *blocks = system->blocks;
    for (long row = 0; row < block->bonds.rows; row++) {
        long atom = block->copy[row].atom;
        Quad lanes = {.at[OWN_LANE] = system->result.density[atom]};
        bond_tables_embed(&system->calculator->tables, system->species[system->frame->type[atom]],
                          &lanes, &lanes, &block->densities);
        for (long k = blocks->first_copy[atom]; k < blocks->first_copy[atom + 1]; k++)
            blocks->lanes[blocks->copy_index[k]] = lanes;
    }
}

/* The forces on a block's copies sum to zero, so -sum x f is its share of the stress. */
static void scatter_block(const System *system, Block *block) {
    const BondTables *tables = &system->calculator->tables;
    const Quad *position = system->blocks->position + block->start;
    Quad *force = system->blocks->force + block->start;
    ZERO(force, block->copies);
    tables->scatter(tables, bonds_in_use(system, block), position,
                    system->blocks->lanes + block->start * tables->quads, force, NULL,
                    block->scratch);
    Mat stress = {0};
    for (long k = 0; k < block->copies; k++)
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                stress.row[i].at[j] -= (position[k].at[i] - position[0].at[i]) * force[k].at[j];
    block->stress = stress;
}

static void collect_forces(System *system, const Block *block) {
    for (long row = 0; row < block->bonds.rows; row++) {
        long atom = block->copy[row].atom;
        Quad force = sum_copies(system->blocks, atom, system->blocks->force, 1);
        system->result.force[atom] = vec(force.at[0], force.at[1], force.at[2]);
    }
}

/* This is the end of every evaluation. All the threads of a team call it together. */
static void scatter_blocks(System *system) {
    Block *block = system->blocks->block;
    EACH_BLOCK
    for (long b = 0; b < system->blocks->count; b++)
        scatter_block(system, &block[b]);
    EACH_BLOCK
    for (long b = 0; b < system->blocks->count; b++)
        collect_forces(system, &block[b]);
}

static void sum_blocks(System *system) {
    const Blocks *blocks = system->blocks;
    for (const Block *block = blocks->block; block < blocks->block + blocks->count; block++) {
        system->result.stress = mat_add(system->result.stress, block->stress);
        density_range_merge(&system->result.densities, block->densities);
    }
}

bool blocks_evaluate(System *system, Report *report) {
    bool is_current =
        system->blocks && is_within_skin(system, &system->blocks->listed, system->skin);
    if (!is_current && !blocks_build(system, report))
        return false;
    bool must_prune;
    if (!plan_pruning(system, &must_prune, report))
        return false;
    Block *block = system->blocks->block;
    long count = system->blocks->count;
    OMP(parallel num_threads(system->calculator->threads) if (count > 1)) {
        EACH_BLOCK
        for (long b = 0; b < count; b++)
            gather_block(system, &block[b], must_prune);
        EACH_BLOCK
        for (long b = 0; b < count; b++)
            embed_block(system, &block[b]);
        scatter_blocks(system);
    }
    sum_blocks(system);
    return true;
}

void blocks_follow_swaps(System *system) {
    Block *block = system->blocks->block;
    long count = system->blocks->count;
    OMP(parallel num_threads(system->calculator->threads) if (count > 1)) {
        EACH_BLOCK
        for (long b = 0; b < count; b++) {
            classify_block(system, &block[b]);
            embed_known_densities(system, &block[b]);
        }
        scatter_blocks(system);
    }
    sum_blocks(system);
}
