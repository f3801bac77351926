/* The vector kernel's loop for AVX2, with eight lanes. vector_estimate.h says what each operation
 * does. Two registers hold a whole column of the table of slopes. */
#include "base/simd.h"
#include "swaps/vector_loops.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { WIDTH = 8, ENTRIES = 16 };

#define VECTOR_TARGET __attribute__((target("avx2,fma")))

typedef float Floats __attribute__((vector_size(WIDTH * sizeof(float)), may_alias));
typedef Word Words __attribute__((vector_size(WIDTH * sizeof(Word)), may_alias));

VECTOR_TARGET INLINE Words load_windows(const Word *word, const int32_t *start) {
    __m256i words = _mm256_castsi128_si256(_mm_loadu_si128((const void *)&word[start[0]]));
    return (Words)_mm256_inserti128_si256(words, _mm_loadu_si128((const void *)&word[start[1]]), 1);
}

/* A shuffle works within each half of a vector, so the halves are loaded to suit it. */
VECTOR_TARGET INLINE void load_pairs(const float *floats, Floats *even, Floats *odd) {
    __m256 first = _mm256_loadu2_m128(floats + 8, floats);
    __m256 second = _mm256_loadu2_m128(floats + 12, floats + 4);
    *even = _mm256_shuffle_ps(first, second, _MM_SHUFFLE(2, 0, 2, 0));
    *odd = _mm256_shuffle_ps(first, second, _MM_SHUFFLE(3, 1, 3, 1));
}

VECTOR_TARGET INLINE Words by_species(const void *table, Words words) {
    return (Words)_mm256_permutevar8x32_epi32(_mm256_loadu_si256(table), (__m256i)words);
}

/* An entry's fourth bit, moved to the place of the sign, picks a half of the table. */
VECTOR_TARGET INLINE Floats by_entry(const float *table, Words entries) {
    __m256 lower = _mm256_permutevar8x32_ps(_mm256_load_ps(table), (__m256i)entries);
    __m256 upper = _mm256_permutevar8x32_ps(_mm256_load_ps(table + WIDTH), (__m256i)entries);
    return _mm256_blendv_ps(lower, upper, (__m256)(entries << 28));
}

VECTOR_TARGET INLINE unsigned lanes_greater(Words a, Words b) {
    return (unsigned)_mm256_movemask_ps((__m256)_mm256_cmpgt_epi32((__m256i)a, (__m256i)b));
}

VECTOR_TARGET INLINE Words if_greater(Words a, Words b, Words then, Words other) {
    __m256i greater = _mm256_cmpgt_epi32((__m256i)a, (__m256i)b);
    return (Words)_mm256_blendv_ps((__m256)other, (__m256)then, (__m256)greater);
}

VECTOR_TARGET INLINE Words if_below(Words a, Words b, Words then, Words other) {
    return (Words)_mm256_blendv_ps((__m256)then, (__m256)other, (__m256)(a >= b));
}

VECTOR_TARGET INLINE Floats multiply_add(Floats a, Floats b, Floats c) {
    return _mm256_fmadd_ps(a, b, c);
}

VECTOR_TARGET INLINE Floats magnitude_at_least(Floats a, Floats least) {
    return _mm256_max_ps((Floats)((Words)a & INT32_MAX), least);
}

VECTOR_TARGET INLINE float sum_floats(Floats a) {
    __m128 four = _mm256_castps256_ps128(a) + _mm256_extractf128_ps(a, 1);
    __m128 two = four + _mm_movehl_ps(four, four);
    return two[0] + two[1];
}

VECTOR_TARGET INLINE Word sum_words(Words a) {
    return a[0] + a[1] + a[2] + a[3] + a[4] + a[5] + a[6] + a[7];
}

#include "swaps/vector_batch.h"

const VectorLoop VECTOR_LOOP_AVX2 = {
    .attempt = attempt_swaps, .width = WIDTH, .entries = ENTRIES, .lane_cost = 1};
#endif
