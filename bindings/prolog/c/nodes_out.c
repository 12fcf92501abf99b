// Turns nodes into Prolog terms, and so undoes nodes_in.c. It reads them from the last to the first: a function then
// finds its arguments, in their order, on top of a stack of term references that grows downwards.
#include "binding.h"

// The atoms of a model come in long runs of one predicate, whose functor is looked up once.
typedef struct {
    const char *text;
    size_t length;
    uint32_t arity;
    functor_t functor;
} functor_memo;

enum { MEMOS = 8 };

static bool spells(const myrmex_node *node, const char *name) {
    return node->length == strlen(name) && !memcmp(node->text, name, node->length);
}

static bool put_compound(term_t term, atom_t name, size_t arity, term_t arguments) {
    functor_t functor = PL_new_functor_sz(name, arity);
    if (arity > 0) return PL_cons_functor_v(term, functor, arguments);
    return PL_put_variable(term) && PL_unify_compound(term, functor);
}

// (a,(b,c)) must not read as (a,b,c).
static bool put_tuple(term_t term, size_t arity, term_t arguments) {
    if (arity < 2 || PL_is_functor(term, known.comma)) return put_compound(term, known.empty, arity, arguments);
    for (term_t item = term - 1; item >= arguments; item--) {
        if (!PL_cons_functor(term, known.comma, item, term)) return false;
    }
    return true;
}

static bool is_quotation(const myrmex_node *node) {
    if (node->arity == 0 || !spells(node, QUOTED)) return false;
    const myrmex_node *name = node + 1;
    return name->kind == MYRMEX_NODE_STRING ||
           (name->kind == MYRMEX_NODE_FUNCTION && !name->arity && !name->negated && spells(name, "nil"));
}

static bool put_quotation(term_t term, const myrmex_node *node, term_t arguments) {
    atom_t name;
    bool named = node[1].kind == MYRMEX_NODE_STRING
                     ? PL_put_chars(arguments, PL_ATOM | REP_UTF8, node[1].length, node[1].text)
                     : PL_put_nil(arguments);
    if (!named || node->arity == 1) return named;
    return PL_get_atom(arguments, &name) && put_compound(term, name, node->arity - 1, arguments + 1);
}

// `term` is the place of the last argument, or a new one.
static bool put_function(term_t term, const myrmex_node *node, functor_memo *memos) {
    term_t arguments = term + 1 - node->arity;
    if (node->length == 0) return put_tuple(term, node->arity, arguments);
    if (node->arity == 0) return PL_put_atom_nchars(term, node->length, node->text);
    if (is_quotation(node)) return put_quotation(term, node, arguments);
    functor_memo *memo = &memos[(node->length + node->arity + (unsigned char)node->text[0]) % MEMOS];
    if (memo->text != node->text || memo->length != node->length || memo->arity != node->arity) {
        atom_t name = PL_new_atom_nchars(node->length, node->text);
        *memo = (functor_memo){node->text, node->length, node->arity, PL_new_functor_sz(name, node->arity)};
        PL_unregister_atom(name);
    }
    return PL_cons_functor_v(term, memo->functor, arguments);
}

static bool put_node(term_t term, const myrmex_node *node, functor_memo *memos) {
    switch (node->kind) {
    case MYRMEX_NODE_FUNCTION:
        return put_function(term, node, memos) && (!node->negated || PL_cons_functor_v(term, known.minus, term));
    case MYRMEX_NODE_INTEGER: return PL_put_int64(term, node->integer);
    case MYRMEX_NODE_STRING: return PL_put_chars(term, PL_STRING | REP_UTF8, node->length, node->text);
    case MYRMEX_NODE_INFIMUM: return PL_put_atom(term, known.inf) && PL_cons_functor_v(term, known.hash, term);
    case MYRMEX_NODE_SUPREMUM: return PL_put_atom(term, known.sup) && PL_cons_functor_v(term, known.hash, term);
    default:
        return PL_put_chars(term, PL_STRING | REP_UTF8, node->length, node->text) &&
               PL_cons_functor_v(term, known.verbatim, term) && PL_cons_functor_v(term, known.hash, term);
    }
}

bool put_terms(term_t list, const myrmex_node *nodes, size_t count) {
    size_t depth = 0, deepest = 1;
    for (size_t index = count; index-- > 0;) {
        depth = depth + 1 - nodes[index].arity;
        if (depth > deepest) deepest = depth;
    }
    if (deepest > INT32_MAX) return PL_resource_error("memory");
    term_t first = PL_new_term_refs((int)deepest), end = first + deepest, top = end;
    if (!first) return false;
    functor_memo memos[MEMOS] = {{0}};
    for (size_t index = count; index-- > 0;) {
        top = top - 1 + nodes[index].arity;
        if (!put_node(top, &nodes[index], memos)) return false;
    }
    PL_put_nil(list);
    while (end-- > top) {
        if (!PL_cons_list(list, end, list)) return false;
    }
    PL_reset_term_refs(first);
    return true;
}

bool unify_terms(term_t list, const myrmex_node *nodes, size_t count) {
    term_t made = PL_new_term_ref();
    return made && put_terms(made, nodes, count) && PL_unify(list, made);
}
