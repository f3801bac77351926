/* Estimates the change of energy when one site changes species, a vector of neighbours at a time.
 *
 * This file, vector_swap.h and vector_batch.h are compiled once for each set of instructions.
 * Before it includes them, a file such as vector_avx512.c defines WIDTH, ENTRIES, VECTOR_TARGET,
 * the types Floats and Words, and the operations below. Their rounding may differ, since the error
 * allows for any rounding and an estimate never reaches a result.
 *
 *   load_windows(word, start)        the windows that start at word[start[0]], word[start[1]], ...
 *   load_pairs(floats, &even, &odd)  parts twice WIDTH floats into the even ones and the odd
 *   by_species(table, words)         table[species], for the species of each word
 *   by_entry(table, entries)         table[entry], from the low bits of each entry
 *   if_greater(a, b, then, other)    a > b ? then : other, with a and b taken as signed
 *   if_below(a, b, then, other)      a < b ? then : other, with a and b taken as unsigned
 *   multiply_add(a, b, c)            a b + c
 *   magnitude_at_least(a, least)     the greater of |a| and least
 *   lanes_greater(a, b)              a bit for each lane in which a > b, likewise
 *   sum_floats(a), sum_words(a)      the sum of the lanes */
#pragma once

#include "base/memory.h"
#include "swaps/site_estimate.h"

/* With a sanitizer's checks, so many inlined copies would take a long time to compile. */
#if defined(__SANITIZE_ADDRESS__) || defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
#define VECTOR_INLINE VECTOR_TARGET static inline
#else
#define VECTOR_INLINE VECTOR_TARGET INLINE
#endif

typedef int32_t Integers __attribute__((vector_size(sizeof(Words))));

/* These view the lanes that start at `first`, which must be aligned, as one vector. */
#define WORDS_AT(first) (*(Words *)&(first))
#define FLOATS_AT(first) (*(Floats *)&(first))

#define UNKNOWN_ERROR 1e30F /* of a lane outside the table; no swap can be decided with it */

/* What a loop knows about its sites at compile time, where that pays. */
typedef struct {
    bool has_windows;
    bool has_receivers; /* the potential is eam/fs */
    long species;
} VectorShape;

/* The change of energy so far. Some of it is still spread over the lanes of vectors. */
typedef struct {
    Floats pair, embedding, error;
    Estimate rest;
} SwapSums;

VECTOR_INLINE Words all_words(Word word) {
    return (Words){0} + word;
}

VECTOR_INLINE Floats all_floats(float value) {
    return value - (Floats){0};
}

VECTOR_INLINE Floats to_floats(Words words) {
    return __builtin_convertvector((Integers)words, Floats);
}

/* Takes each lane from the row of its word's species. The rows are `stride` lanes apart. */
VECTOR_INLINE Words from_species_row(const void *rows, long stride, Words words,
                                     VectorShape shape) {
    const Word *row = rows;
    Words species = words & SPECIES_MASK;
    Words result = WORDS_AT(row[0]);
#pragma GCC unroll 8
    for (long z = 1; z < PACKED_SPECIES; z++) {
        if (z >= 2 && z >= shape.species)
            break;
        result = if_greater(species, all_words((Word)z - 1), WORDS_AT(row[z * stride]), result);
    }
    return result;
}

/* Returns table[entry] for each lane, from a table of any length. */
VECTOR_INLINE Floats by_long_table(const float *table, long length, Words entries) {
    Floats result = by_entry(table, entries);
    for (long first = ENTRIES; __builtin_expect(first < length, 0); first += ENTRIES)
        result = (Floats)if_greater(all_words((Word)first), entries, (Words)result,
                                    (Words)by_entry(table + first, entries));
    return result;
}

/* Sets a site's address: where each window around it starts, and where its copy does. */
VECTOR_INLINE void locate_site(const PackedSites *packed, long site, SiteAddress *address,
                               VectorShape shape) {
    address->site = site;
    if (!shape.has_windows)
        return;
    const LatticeWindows *windows = &packed->windows;
    Word length = (Word)windows->length;
    Word along = (Word)site % length;
    address->line = (Word)site / length;
    address->place = along;
    const int32_t *origin = windows->origin + 2 * address->line * windows->row;
    const int32_t *shift = origin + windows->row;
    Words zero = {0};
    long count = windows->lanes / WINDOW;
    for (long w = 0; w < count; w += WIDTH) {
        Words place = WORDS_AT(shift[w]) + along;
        place = if_greater(all_words(length), place, place, place - length);
        Words to_copy = if_greater(all_words(OVERHANG), place, all_words(length), zero);
        to_copy = if_greater(place, all_words(length - WINDOW), all_words(-length), to_copy);
        Words start = WORDS_AT(origin[w]) + place;
        WORDS_AT(address->start[w]) = start;
        WORDS_AT(address->copy[w]) = start + to_copy;
    }
}

/* Fetches the words of a site's listed neighbours. Returns the change of their pair energies, lane
 * by lane, if the site changed from the lower species of a pair to the higher. */
VECTOR_INLINE Floats read_list(const PackedSites *packed, SiteEstimate *estimate, int pair) {
    long site = estimate->address->site;
    PairLine line[MOST_LANES];
    lane_lists_fetch(&packed->lists, site, pair, packed->word, estimate->word, line);
    const Word *length = lane_lists_row(&packed->lists, site, LENGTH_ROW);
    Floats sum = {0};
    for (long k = 0; k < estimate->lanes; k += WIDTH) {
        Floats starts;
        Floats rises;
        load_pairs(&line[k].start, &starts, &rises);
        Floats fraction = to_floats(WORDS_AT(length[k]) & ((1U << FRACTION_BITS) - 1));
        sum += multiply_add(rises, fraction, starts);
    }
    return sum;
}

/* Adds each lane's change of U to the sums, as slope_table.h describes. Over a step of h segments
 * around u, the mean of u^2 is u^2 + h^2 / 12, and that of u^3 is u (u^2 + h^2 / 4). */
VECTOR_INLINE void add_embedding_changes(const SlopeTable *table, Words words, Words steps,
                                         SwapSums *sums) {
    Floats step = to_floats(steps);
    Floats midpoint = multiply_add(step, all_floats(0.5F), to_floats(words));
    Floats scale = (Floats)by_species(table->scale, words);
    Floats place = multiply_add(midpoint, scale, (Floats)by_species(table->offset, words));
    Floats rounder = (Floats)by_species(table->rounder, words);
    Floats rounded = place + rounder;
    Words entry = (Words)rounded;
    Floats segment = rounded - rounder;
    Floats u = place - segment;
    Floats h = step * scale;
    Floats u_squared = u * u;
    Floats h_squared = h * h;
    Floats even = multiply_add(by_entry(table->coefficient[2], entry),
                               multiply_add(h_squared, all_floats(1.0F / 12), u_squared),
                               by_entry(table->coefficient[0], entry));
    Floats odd = multiply_add(by_entry(table->coefficient[3], entry),
                              multiply_add(h_squared, all_floats(1.0F / 4), u_squared),
                              by_entry(table->coefficient[1], entry));
    sums->embedding = multiply_add(multiply_add(odd, u, even), h, sums->embedding);
    Floats size = magnitude_at_least(h, all_floats(LEAST_STEP));
    Floats error = multiply_add(size, by_entry(table->error, entry), sums->error);
    /* Positive floats are ordered as their bits, and negative ones come after them all. */
    sums->error = (Floats)if_below((Words)segment, (Words)all_floats((float)table->segments),
                                   (Words)error, (Words)all_floats(UNKNOWN_ERROR));
}

/* The tables of one site's lanes. */
typedef struct {
    const Word *density; /* [receivers][species][lanes] */
    /* The rest is only for windows, and is as in Stencil. */
    const float *pair; /* [entries], for a change from the lower species */
    const Word *first_entry;
    long entries;
} SiteRows;

/* Finds a site's tables and its own word. */
VECTOR_INLINE SiteRows open_site(const PackedSites *packed, SiteEstimate *estimate, int pair,
                                 VectorShape shape) {
    if (!shape.has_windows) {
        long site = estimate->address->site;
        estimate->lanes = lane_lists_lanes(&packed->lists, site);
        estimate->old_word = packed->word[site];
        return (SiteRows){.density = lane_lists_row(&packed->lists, site, DENSITY_ROWS)};
    }
    const LatticeWindows *windows = &packed->windows;
    const SiteAddress *address = estimate->address;
    estimate->lanes = windows->lanes;
    estimate->old_word = packed->word[OVERHANG + address->line * windows->stride + address->place];
    const Stencil *stencil = &windows->stencil[address->line & windows->basis_mask];
    return (SiteRows){.density = stencil->density,
                      .first_entry = stencil->first_entry,
                      .entries = stencil->entries,
                      .pair = stencil->pair + pair * stencil->pair_stride};
}

/* Prefetches the rows of a list, at the block that starts with lane k. A whole list at once would
 * stall the processor, so this is done a block at a time, between the sums of the swap before. */
VECTOR_INLINE void prefetch_block(const NextList *next, long k, VectorShape shape) {
    if (k % LANE_BLOCK || k >= next->lanes)
        return;
    const Word *block = next->list + k;
    __builtin_prefetch(block + NEIGHBOUR_ROW * next->lanes);
    __builtin_prefetch(block + LENGTH_ROW * next->lanes);
    long receivers = shape.has_receivers ? shape.species : 1;
    for (long receiver = 0; receiver < receivers; receiver++) {
        long row = DENSITY_ROWS + receiver * shape.species;
        __builtin_prefetch(block + (row + next->x) * next->lanes);
        __builtin_prefetch(block + (row + next->y) * next->lanes);
    }
}

/* Returns the words of the neighbours in the lanes from k on. A list's must have been fetched. */
VECTOR_INLINE Words neighbour_words(const Word *site_words, const int32_t *start,
                                    const SiteEstimate *estimate, unsigned long k,
                                    VectorShape shape) {
    if (shape.has_windows)
        return load_windows(site_words, start + k / WINDOW);
    return WORDS_AT(estimate->word[k]);
}

/* Reads a site's neighbours, and finds the steps in their words if it changes from species x to y.
 * It adds their change of energy to the sums. `upwards` says that x < y. */
VECTOR_INLINE void read_site(const PackedSites *restrict packed, SiteEstimate *restrict estimate,
                             int x, int y, bool upwards, SwapSums *sums, VectorShape shape) {
    SiteRows rows = open_site(packed, estimate, pair_index(x, y), shape);
    Floats pair = shape.has_windows ? (Floats){0} : read_list(packed, estimate, pair_index(x, y));
    long lanes = estimate->lanes;
    long receiver_stride = shape.species * lanes;
    const Word *lost = rows.density + x * lanes;
    const Word *gained = rows.density + y * lanes;
    const Word *site_words = packed->word;
    const int32_t *start = estimate->address->start;
    Words own_density = {0};
    Words next_words = neighbour_words(site_words, start, estimate, 0, shape);
    for (long k = 0; k < lanes; k += WIDTH) {
        Words words = next_words; /* they are loaded a turn early, because that is slow */
        if (k + WIDTH < lanes)
            next_words =
                neighbour_words(site_words, start, estimate, (unsigned long)k + WIDTH, shape);
        Words steps = WORDS_AT(gained[k]) - WORDS_AT(lost[k]);
        if (shape.has_receivers) {
            steps = from_species_row(gained + k, receiver_stride, words, shape) -
                    from_species_row(lost + k, receiver_stride, words, shape);
            own_density +=
                from_species_row(rows.density + y * receiver_stride + k, lanes, words, shape);
        }
        if (shape.has_windows) {
            Words entries = WORDS_AT(rows.first_entry[k]) + (words & SPECIES_MASK);
            pair += by_long_table(rows.pair, rows.entries, entries);
            WORDS_AT(estimate->word[k]) = words;
        } else {
            prefetch_block(&estimate->next, k, shape);
        }
        WORDS_AT(estimate->step[k]) = steps;
        add_embedding_changes(&packed->slopes, words, steps, sums);
    }
    sums->pair = upwards ? sums->pair + pair : sums->pair - pair;
    /* In eam/fs, the new species is embedded in a density of its own. */
    Word density = shape.has_receivers ? sum_words(own_density) : estimate->old_word - (Word)x;
    estimate->new_word = density + (Word)y;
}

typedef int32_t FourIntegers __attribute__((vector_size(LANES * sizeof(int32_t))));

/* Adds the change of U on the two sites themselves, from U's own table. Within that table, the four
 * terms are the lanes of one vector: before and after on the first site, and then on the second. */
VECTOR_INLINE void add_own_change(const PackedSites *packed, const SiteEstimate estimate[2], int x,
                                  int y, SwapSums *sums) {
    const Spline *of_x = &packed->sites->potential.embedding[x];
    const Spline *of_y = &packed->sites->potential.embedding[y];
    FourIntegers density = {word_density(estimate[0].old_word), word_density(estimate[0].new_word),
                            word_density(estimate[1].old_word), word_density(estimate[1].new_word)};
    const double *pieces = packed->pieces_per_unit;
    Lanes scale = {pieces[x], pieces[y], pieces[y], pieces[x]};
    Lanes place = __builtin_convertvector(density, Lanes) * scale - of_x->start * of_x->per_step;
    FourIntegers piece = __builtin_convertvector(place, FourIntegers);
    FourIntegers outside = (piece < 0) | (piece >= (int32_t)of_x->points - 1);
    if (outside[0] | outside[1] | outside[2] | outside[3]) {
        packed_add_embedding_change(packed, estimate[0].old_word, estimate[0].new_word,
                                    &sums->rest);
        packed_add_embedding_change(packed, estimate[1].old_word, estimate[1].new_word,
                                    &sums->rest);
        return;
    }
    Lanes t = place - __builtin_convertvector(piece, Lanes);
    Lanes c[CUBIC_COEFFICIENTS];
    for (int i = 0; i < CUBIC_COEFFICIENTS; i++)
        c[i] = (Lanes){of_x->piece[piece[0]][i], of_y->piece[piece[1]][i], of_y->piece[piece[2]][i],
                       of_x->piece[piece[3]][i]};
    Lanes value = (c[0] + c[1] * t) + (c[2] + c[3] * t) * (t * t);
    Lanes slope = (c[1] + (2 * c[2] + 3 * c[3] * t) * t) * scale;
    double sensitivity = (fabs(slope[0]) + fabs(slope[1])) + (fabs(slope[2]) + fabs(slope[3]));
    sums->rest.value += (value[1] + value[3]) - (value[0] + value[2]);
    sums->rest.error += sensitivity * packed->packing.word_error +
                        2 * (packed->curvature_error[x] + packed->curvature_error[y]);
}
