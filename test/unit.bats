#!/usr/bin/env bats
# The C unit and property tests in unit/.

load helpers

long_sampling() { plain_build_only 'it is long, and the test of equal decisions runs the same code'; }

@test "every double survives text" { unit numbers round-trip; }
@test "numbers parse as strtod does" { unit numbers as-strtod; }
@test "Fortran's numbers are read, and near misses refused" { unit numbers spellings; }
@test "neighbours match brute force in skew, thin and open cells" { unit geometry neighbours; }
@test "neighbours match brute force in a cell that is mostly vacuum" { unit geometry vacuum; }
@test "neighbours are sorted by distance, with ties and without" { unit geometry sorting; }
@test "hot, turned crystals with vacancies and surfaces give exact shells" { unit geometry recognition; }
@test "a melted crystal is no lattice" { unit geometry disorder; }
@test "forces and stress match finite differences for every model" { unit forces gradient; }
@test "the tuned force loops match the plain ones" { unit forces twins; }
@test "they still do as pruned bonds come inside the cutoff" { unit forces pruning; }
@test "for pairs, LOAA's energy is that of its frame" { unit forces pairs-are-exact; }
@test "second-order is exact for a parabolic embedding" { unit forces parabola-is-exact; }
@test "LOAA with random G is AA" { unit forces random-is-average; }
@test "the lattice kernel samples the Boltzmann distribution" { long_sampling && unit anneal boltzmann-lattice; }
@test "the general kernel samples the Boltzmann distribution" { long_sampling && unit anneal boltzmann-general; }
@test "the plain kernel samples the Boltzmann distribution" { long_sampling && unit anneal boltzmann-plain; }
@test "a wrong acceptance rule fails that test" { long_sampling && unit anneal wrong-rule; }
@test "all kernels decide every swap alike, and their energy does not drift" { unit anneal same-decisions; }
@test "our frames round-trip exactly" { unit streams exact-round-trip; }
@test "LAMMPS files and POSCARs round-trip" { unit streams foreign-round-trip; }
@test "effective potentials round-trip exactly" { unit streams veff-round-trip; }
@test "frames cut at any byte are refused" { unit streams cut-frames; }
@test "tables and effective potentials cut at any byte are refused" { unit streams cut-tables; }
@test "a flipped bit in any byte of a binary frame is noticed" { unit streams damaged-binary; }

@test "the portable kernels pass the same tests" {
    export LOAA_SIMD=portable
    unit forces twins
    long_sampling
    unit anneal boltzmann-lattice
}

@test "a short, seeded run of each fuzzer finds nothing" {
    plain_build_only 'the fuzzer has its own build'
    [[ -x $BUILD/fuzz/parsers ]] || skip 'the fuzzer is not built; see make fuzzer'
    cp "$BUILD/fuzz/parsers" .
    "$ROOT/test/fuzz/run" ./parsers -seed=1 -runs=6000
}
