/* The vector kernel's loop for any processor, with four lanes of the compiler's own vectors.
 * vector_estimate.h says what each operation does. */
#include "base/simd.h"
#include "swaps/vector_loops.h"

enum { WIDTH = 4, ENTRIES = MOST_SLOPE_ENTRIES };

#define VECTOR_TARGET

typedef float Floats __attribute__((vector_size(WIDTH * sizeof(float)), may_alias));
typedef Word Words __attribute__((vector_size(WIDTH * sizeof(Word)), may_alias));
typedef int32_t SignedWords __attribute__((vector_size(sizeof(Words))));

INLINE Words load_windows(const Word *word, const int32_t *start) {
    Words words;
    memcpy(&words, &word[*start], sizeof words);
    return words;
}

INLINE void load_pairs(const float *floats, Floats *even, Floats *odd) {
    *even = (Floats){floats[0], floats[2], floats[4], floats[6]};
    *odd = (Floats){floats[1], floats[3], floats[5], floats[7]};
}

INLINE Words by_species(const void *table, Words words) {
    typedef Word AnyWord __attribute__((may_alias));
    const AnyWord *item = table;
    Words species = words & SPECIES_MASK;
    return (Words){item[species[0]], item[species[1]], item[species[2]], item[species[3]]};
}

INLINE Floats by_entry(const float *table, Words entries) {
    Words entry = entries % ENTRIES;
    return (Floats){table[entry[0]], table[entry[1]], table[entry[2]], table[entry[3]]};
}

INLINE Words if_greater(Words a, Words b, Words then, Words other) {
    Words greater = (Words)((SignedWords)a > (SignedWords)b);
    return (greater & then) | (~greater & other);
}

INLINE Words if_below(Words a, Words b, Words then, Words other) {
    Words below = (Words)(a < b);
    return (below & then) | (~below & other);
}

INLINE Floats multiply_add(Floats a, Floats b, Floats c) {
    return a * b + c;
}

/* Positive floats are ordered as their bits. */
INLINE Floats magnitude_at_least(Floats a, Floats least) {
    Words magnitude = (Words)a & INT32_MAX;
    return (Floats)if_greater(magnitude, (Words)least, magnitude, (Words)least);
}

INLINE float sum_floats(Floats a) {
    return (a[0] + a[1]) + (a[2] + a[3]);
}

INLINE Word sum_words(Words a) {
    return a[0] + a[1] + a[2] + a[3];
}

INLINE unsigned lanes_greater(Words a, Words b) {
    return sum_words(if_greater(a, b, (Words){1, 2, 4, 8}, (Words){0}));
}

#include "swaps/vector_batch.h"

const VectorLoop VECTOR_LOOP_PORTABLE = {
    .attempt = attempt_swaps, .width = WIDTH, .entries = ENTRIES, .lane_cost = 3};
