// The entry point of the foreign library.
#include "binding.h"

known_names known;

install_t install_myrmex4pl(void);

#ifdef __GNUC__
__attribute__((visibility("default")))
#endif
install_t install_myrmex4pl(void) {
    known = (known_names){
        .nil = PL_new_atom("nil"),
        .empty = PL_new_atom(""),
        .quoted = PL_new_atom(QUOTED),
        .inf = PL_new_atom("inf"),
        .sup = PL_new_atom("sup"),
        .lazy = PL_new_atom("lazy"),
        .values = {PL_new_atom("false"), PL_new_atom("open"), PL_new_atom("true")},
        .comma = PL_new_functor(PL_new_atom(","), 2),
        .minus = PL_new_functor(PL_new_atom("-"), 1),
        .hash = PL_new_functor(PL_new_atom("#"), 1),
        .verbatim = PL_new_functor(PL_new_atom("verbatim"), 1),
        .control = PL_new_functor(PL_new_atom("myrmex_control"), 1),
    };
    for (int arity = 1; arity < (int)COUNT(known.calls); arity++) {
        known.calls[arity] = PL_predicate("call", arity, "system");
    }
    const PL_extension *const files[] = {
        handle_predicates,     node_predicates,    callback_predicates,  function_predicates,
        program_predicates,    stream_predicates,  statement_predicates, grounding_predicates,
        option_predicates,     solver_predicates,  model_predicates,     finding_predicates,
        cube_predicates,       term_predicates,    tree_predicates,      theory_predicates,
        propagator_predicates, control_predicates,
    };
    for (size_t index = 0; index < COUNT(files); index++) {
        PL_register_extensions_in_module("myrmex_native", files[index]);
    }
}
