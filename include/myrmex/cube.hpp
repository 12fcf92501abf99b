// Cubes: the parts of a search that is spread over many processes.
#ifndef MYRMEX_CUBE_HPP
#define MYRMEX_CUBE_HPP

#include "error.hpp"

namespace myrmex {

/// The models in which some literals hold. A default one is the whole search.
struct Cube {
    /// Literals of the aspif that `Solver::export_to` writes: an atom's number, or its negative for "not".
    std::vector<std::int32_t> literals;
    /// An estimate of its part of the work in the cube that was split.
    double share = 1;
};

namespace detail {

inline std::vector<Cube> read_cubes(const myrmex_cubes *handle) {
    std::vector<Cube> cubes(get<std::size_t>(myrmex_cubes_count, handle));
    for (std::size_t index = 0; index < cubes.size(); ++index) {
        Array<std::int32_t> literals;
        check(myrmex_cubes_at(handle, index, &literals.items, &literals.count, &cubes[index].share));
        cubes[index].literals = literals.copy();
    }
    return cubes;
}

} // namespace detail
} // namespace myrmex

#endif
