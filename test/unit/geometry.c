/* These tests compare the neighbour search with brute force, and check that imperfect crystals are
 * recognised. */
#include "support.h"

#include "geometry/crystal.h"
#include "geometry/neighbours.h"
#include "order/pair_count.h"

/* Tries every atom in one periodic image, and adds the neighbours among them to the sums. */
static Vec add_image(Vec sum, const Frame *frame, long atom, Vec image, double radius) {
    Vec shift = vec_sub(vec_times(image, &frame->cell), frame->position[atom]);
    for (long j = 0; j < frame->atoms; j++) {
        double distance = vec_length(vec_add(frame->position[j], shift));
        if (distance > 0 && distance < radius)
            sum = vec_add(sum, vec(1, distance * distance, 0));
    }
    return sum;
}

/* Returns the count of neighbours in at[0], and the sum of their squared distances in at[1]. */
static Vec brute_force(const Frame *frame, long atom, double radius) {
    enum { MOST_IMAGES = 9 }; /* on each side */
    int reach[3];
    for (int k = 0; k < 3; k++)
        reach[k] = frame->periodic[k] ? MOST_IMAGES : 0;
    Vec sum = {0};
    for (int z = -reach[2]; z <= reach[2]; z++)
        for (int y = -reach[1]; y <= reach[1]; y++)
            for (int x = -reach[0]; x <= reach[0]; x++)
                sum = add_image(sum, frame, atom, vec(x, y, z), radius);
    return sum;
}

static void neighbours(void) {
    for (int trial = 0; trial < 48; trial++) {
        Frame frame = make_crystal("fcc", vec(1 + trial % 3, 1, 1 + trial % 2), vec(0, 0, 0), 1);
        shake(&frame, 0.7, trial % 4 < 2 ? 0.2 : 0);
        for (int k = 0; k < 3; k++)
            frame.periodic[k] = random_below(&generator, 4);
        frame_shift_image(&frame, 0, vec(2 * frame.periodic[0], -frame.periodic[1], 0));
        double radius = uniform(2, 8);
        long halves = 0;
        long wholes = 0;
        Grid grid;
        Neighbours found = {0};
        CHECK(grid_create(&grid, &frame, radius, &report));
        for (long slot = 0; slot < frame.atoms; slot++) {
            Vec wanted = brute_force(&frame, grid.atom[slot], radius);
            CHECK(grid_neighbours(&grid, slot, ALL_NEIGHBOURS, &found, &report) &&
                  found.count == (long)wanted.at[0]);
            for (long k = 0; k < found.count; k++)
                wanted.at[1] -= found.at[k].squared;
            CHECK_NEAR(wanted.at[1], 0, 1e-8);
            wholes += found.count;
            CHECK(grid_neighbours(&grid, slot, EACH_PAIR_ONCE, &found, &report));
            halves += found.count;
        }
        CHECK(2 * halves == wholes);
        neighbours_free(&found);
        grid_free(&grid);
        frame_free(&frame);
    }
}

/* The lists are short and long. In two of every three, one length repeats another: exactly, or only
 * in single precision. */
static void sorting(void) {
    enum { MOST = 300 };
    for (int count = 2; count <= MOST; count += 7) {
        double squared[MOST];
        Neighbour at[MOST];
        for (int k = 0; k < count; k++)
            squared[k] = uniform(1, 40);
        if (count % 3)
            squared[0] = squared[count - 1] * (count % 3 == 1 ? 1 : 1 + 1e-12);
        for (int k = 0; k < count; k++)
            at[k] = (Neighbour){.squared = squared[k], .atom = k};
        neighbours_sort(&(Neighbours){.at = at, .count = count});
        bool is_seen[MOST] = {false};
        for (int k = 0; k < count; k++) {
            CHECK(k == 0 || at[k - 1].squared <= at[k].squared);
            CHECK(at[k].squared == squared[at[k].atom] && !is_seen[at[k].atom]);
            is_seen[at[k].atom] = true;
        }
    }
}

/* Counts the pairs in each shell of a perfect crystal, from distances alone. */
static void count_by_distance(const Frame *frame, const LatticeBonds *bonds, double a,
                              long *counts) {
    Grid grid;
    Neighbours found = {0};
    CHECK(grid_create(&grid, frame, bonds->bond[bonds->count - 1].length * a + 1e-6, &report));
    for (long slot = 0; slot < frame->atoms; slot++) {
        CHECK(grid_neighbours(&grid, slot, ALL_NEIGHBOURS, &found, &report));
        for (long k = 0; k < found.count; k++) {
            const LatticeBond *bond = bonds->bond;
            while (bond->length * a < sqrt(found.at[k].squared) - 1e-6)
                bond++;
            counts[(bond->shell * 2 + frame->type[grid.atom[slot]]) * 2 +
                   frame->type[found.at[k].atom]]++;
        }
    }
    neighbours_free(&found);
    grid_free(&grid);
}

static void recognise(const Lattice *lattice, int trial) {
    bool flat = lattice->dimension == 2;
    bool slab = trial % 4 == 3;
    Vec normal = vec(0, 0, 0);
    double side = 6;
    if (trial % 2) {
        normal = vec(1, 1, flat ? 0 : trial % 3);
        side = 4;
    }
    if (flat)
        side = 12;
    double a = 2.5 / lattice->nearest;
    Frame frame = make_crystal(lattice->name, vec(side, side + 1, flat ? 1 : side), normal, 2);
    meta_free(&frame.meta);
    for (int vacancy = 0; vacancy < trial % 3; vacancy++) {
        long removed = random_below(&generator, frame.atoms - 1);
        frame.position[removed] = frame.position[frame.atoms - 1];
        frame.atoms--;
    }
    if (slab)
        frame.cell.row[1].at[1] += 17.3;
    LatticeBonds bonds;
    long wanted[64] = {0};
    long counted[64] = {0};
    CHECK(lattice_bonds(lattice, 2.1 * lattice->nearest, &bonds, &report));
    count_by_distance(&frame, &bonds, a, wanted);

    shake(&frame, trial % 5 * 0.1, 0.01); /* up to 0.16 neighbour distances; bcc's gap is 0.15 */
    frame_deform(&frame, random_rotation(lattice->dimension));
    frame.origin = vec_times(uniform_vector(1), &frame.cell);
    frame_wrap(&frame);
    Crystal crystal;
    CHECK(crystal_find(&crystal, &frame, NULL, &report) && crystal.structure.lattice == lattice);
    CHECK_NEAR(crystal.structure.a, a, 0.015 * a);
    CHECK(pair_count_shells(&frame, &crystal, &bonds, 2, counted, &report) &&
          !memcmp(wanted, counted, sizeof wanted));
    free(bonds.bond);
    crystal_free(&crystal);
    frame_free(&frame);
}

static void recognition(void) {
    for (int i = 0; i < LATTICE_COUNT; i++)
        for (int trial = 0; trial < 20; trial++)
            recognise(&LATTICES[i], trial);
}

/* This puts two clumps of atoms in a cell so large that distant bins share their lists. */
static void vacuum(void) {
    for (int trial = 0; trial < 12; trial++) {
        Frame frame = make_crystal("fcc", vec(3, 2, 2), vec(0, 0, 0), 1);
        shake(&frame, 0.7, 0);
        frame.cell = mat_scale(frame.cell, uniform(20, 400));
        frame.cell.row[1].at[0] = trial % 2 * 0.3 * frame.cell.row[0].at[0];
        frame.periodic[2] = trial % 3;
        Vec apart = vec_times(uniform_vector(0.5), &frame.cell);
        for (long i = 0; i < frame.atoms; i++)
            frame.position[i] = vec_add(frame.position[i], i % 5 ? vec(-4, -3, -2) : apart);
        double radius = uniform(2, 8);
        Grid grid;
        Neighbours found = {0};
        CHECK(grid_create(&grid, &frame, radius, &report) && grid.stored[0] < grid.bins[0]);
        double halves = 0;
        double wholes = 0;
        for (long slot = 0; slot < frame.atoms; slot++) {
            double wanted = brute_force(&frame, grid.atom[slot], radius).at[0];
            CHECK(grid_neighbours(&grid, slot, ALL_NEIGHBOURS, &found, &report) &&
                  found.count == (long)wanted);
            CHECK(grid_neighbours(&grid, slot, EACH_PAIR_ONCE, &found, &report));
            wholes += wanted;
            halves += (double)found.count;
        }
        CHECK(2 * halves == wholes);
        neighbours_free(&found);
        grid_free(&grid);
        frame_free(&frame);
    }
}

static void disorder(void) {
    for (int trial = 0; trial < 10; trial++) {
        Frame frame = make_crystal("fcc", vec(4, 4, 4), vec(0, 0, 0), 1);
        shake(&frame, 0.85, 0);
        Crystal crystal;
        CHECK(crystal_find(&crystal, &frame, NULL, &report) && !crystal.structure.lattice);
        frame_free(&frame);
    }
}

int main(int argc, char **argv) {
    static const Case cases[] = {
        {.name = "neighbours", .run = neighbours},   {.name = "sorting", .run = sorting},
        {.name = "recognition", .run = recognition}, {.name = "vacuum", .run = vacuum},
        {.name = "disorder", .run = disorder},
    };
    return run_case(cases, LENGTH(cases), argc, argv);
}
