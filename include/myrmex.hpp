// myrmex for C++17: headers only, over the C API of myrmex.h. Link with the same library.
//
//     myrmex::Program program("1 { drink(tea); drink(coffee) } 1.");
//     myrmex::Solver solver(program);
//     for (auto model : solver.models()) std::cout << model << '\n';
//
// Errors     A call that fails throws myrmex::Error, and leaves its object as it was. What a callback throws stops the
//            call, and comes out of it unchanged.
// Lifetimes  Programs and solvers free themselves. Everything that they give out is a value, and may outlive them.
//            Using one that was closed or moved from throws.
// Text       It is UTF-8.
// Your types myrmex/mapping.hpp turns structs, tuples and enumerations into facts and back.
#ifndef MYRMEX_HPP
#define MYRMEX_HPP

#include "myrmex/solver.hpp"

namespace myrmex {

/// The version of the library that is linked, such as "0.1.0". MYRMEX_VERSION is that of the headers.
inline std::string_view version() noexcept { return myrmex_version(); }

} // namespace myrmex

#endif
