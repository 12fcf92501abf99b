// Turns ground Prolog terms into nodes, without recursion. A name that the solver's language lacks goes as a string
// under QUOTED, so that every atom comes back as it went in.
#include "binding.h"

// The terms that wait for their turn. References cannot be freed one by one, so they are used again.
typedef struct {
    term_t *items;
    size_t count, made, capacity;
} term_stack;

typedef struct {
    node_list *nodes;
    term_stack waiting;
    term_t term, part;
    bool is_theory;
} flattening;

// A small term with shared parts can spell more nodes than any memory holds, so they count against the stack limit.
// PL_current_prolog_flag() would give that of the process, and not this thread's.
static bool is_within_limit(size_t bytes) {
    if (bytes < 1 << 20) return true;
    term_t flag = PL_new_term_refs(2);
    size_t limit;
    return flag && PL_put_atom_chars(flag, "stack_limit") &&
           PL_call_predicate(NULL, PL_Q_PASS_EXCEPTION, PL_predicate("current_prolog_flag", 2, "system"), flag) &&
           PL_get_size_ex(flag + 1, &limit) && (bytes <= limit || PL_resource_error("memory"));
}

static bool reserve(void *items, size_t *capacity, size_t wanted, size_t item_size) {
    if (wanted <= *capacity) return true;
    if (!is_within_limit(wanted * item_size)) return false;
    size_t larger = wanted + wanted / 2 + 16;
    void *moved;
    memcpy(&moved, items, sizeof moved);
    if (!(moved = realloc(moved, larger * item_size))) return PL_resource_error("memory");
    memcpy(items, &moved, sizeof moved);
    *capacity = larger;
    return true;
}

static bool push(flattening *state, term_t term) {
    term_stack *stack = &state->waiting;
    if (stack->count == stack->made) {
        if (!reserve(&stack->items, &stack->capacity, stack->made + 1, sizeof(term_t))) return false;
        if (!(stack->items[stack->made++] = PL_new_term_ref())) return false;
    }
    return PL_put_term(stack->items[stack->count++], term);
}

static bool emit(flattening *state, myrmex_node node) {
    node_list *nodes = state->nodes;
    if (!reserve(&nodes->items, &nodes->capacity, nodes->count + 1, sizeof node)) return false;
    nodes->items[nodes->count++] = node;
    return true;
}

static bool emit_function(flattening *state, const char *name, size_t length, size_t arity, bool negated) {
    if (arity > UINT32_MAX) return PL_representation_error("arity");
    myrmex_node node = {
        .kind = MYRMEX_NODE_FUNCTION, .arity = (uint32_t)arity, .negated = negated, .text = name, .length = length};
    return emit(state, node);
}

// The texts may still move, so the node gets its pointer at the end.
static bool emit_string(flattening *state, term_t term) {
    node_list *nodes = state->nodes;
    char *text;
    size_t length;
    bool done;
    PL_STRINGS_MARK();
    done = get_text(term, &text, &length) &&
           reserve(&nodes->texts, &nodes->text_capacity, nodes->text_length + length + 1, 1);
    if (done) memcpy(nodes->texts + nodes->text_length, text, length);
    PL_STRINGS_RELEASE();
    if (!done) return false;
    nodes->text_length += length;
    return emit(state, (myrmex_node){.kind = MYRMEX_NODE_STRING, .length = length});
}

static bool is_lower(char letter) { return letter >= 'a' && letter <= 'z'; }

// The atom's text if it is a name in the solver's language, else null.
static const char *plain_text(atom_t atom, size_t *length) {
    PL_blob_t *type;
    const char *text = PL_blob_data(atom, length, &type);
    if ((type->flags & (PL_BLOB_TEXT | PL_BLOB_WCHAR)) != PL_BLOB_TEXT || atom == known.quoted) return NULL;
    size_t at = 0;
    while (at < *length && (text[at] == '_' || text[at] == '\'')) at++;
    if (at == *length || !is_lower(text[at]) || (*length == 3 && !memcmp(text, "not", 3))) return NULL;
    for (; at < *length; at++) {
        char next = text[at];
        bool is_letter = is_lower(next) || (next >= 'A' && next <= 'Z');
        if (!is_letter && !(next >= '0' && next <= '9') && next != '_' && next != '\'') return NULL;
    }
    return text;
}

// The same for an operator, or for the name of a list or a set.
static const char *theory_text(atom_t atom, size_t *length) {
    PL_blob_t *type;
    const char *text = PL_blob_data(atom, length, &type);
    if ((type->flags & (PL_BLOB_TEXT | PL_BLOB_WCHAR)) != PL_BLOB_TEXT || atom == ATOM_nil || !*length) return NULL;
    bool is_word = *length == strlen(text) && (!strcmp(text, "not") || !strcmp(text, "[]") || !strcmp(text, "{}"));
    return is_word || strspn(text, "/!<=>+-*\\?&@|:;~^.") == *length ? text : NULL;
}

static bool is_keyword(flattening *state, term_t term, atom_t wanted) {
    atom_t word;
    return PL_is_functor(term, known.hash) && PL_get_arg(1, term, state->part) && PL_get_atom(state->part, &word) &&
           word == wanted;
}

// Whether -(Term) is classical negation, and not a term with the name `-`.
static bool can_negate(flattening *state, term_t term) {
    return (PL_is_callable(term) || PL_get_nil(term)) && !PL_is_functor(term, known.minus) &&
           !is_keyword(state, term, known.inf) && !is_keyword(state, term, known.sup);
}

static bool flatten_tuple(flattening *state, bool negated) {
    size_t first = state->waiting.count;
    while (PL_is_functor(state->term, known.comma)) {
        if (!PL_get_arg(1, state->term, state->part) || !push(state, state->part)) return false;
        if (!PL_get_arg(2, state->term, state->term)) return false;
    }
    if (!push(state, state->term)) return false;
    term_t *items = state->waiting.items;
    for (size_t low = first, high = state->waiting.count - 1; low < high; low++, high--) {
        term_t kept = items[low];
        items[low] = items[high];
        items[high] = kept;
    }
    return emit_function(state, "", 0, state->waiting.count - first, negated);
}

static bool flatten_function(flattening *state, bool negated, bool is_atom) {
    term_t term = state->term, part = state->part;
    atom_t name = ATOM_nil;
    size_t arity = 0, length;
    bool has_name = PL_get_nil(term) || (PL_get_name_arity_sz(term, &name, &arity) && !PL_is_dict(term));
    if (!has_name || !PL_put_atom(part, name) || !(name == ATOM_nil || PL_is_atom(part))) {
        return PL_type_error("myrmex_term", term);
    }
    const char *text = plain_text(name, &length);
    if (!text && state->is_theory) text = theory_text(name, &length);
    bool is_compound = PL_is_compound(term), is_tuple = is_compound && name == known.empty;
    if (is_atom && !text) return PL_domain_error("myrmex_name", part);
    if (is_compound && !arity && !is_tuple) return PL_type_error("myrmex_term", term);
    if (PL_is_functor(term, known.comma)) return flatten_tuple(state, negated);

    if (text || is_tuple) {
        if (!emit_function(state, is_tuple ? "" : text, length, arity, negated)) return false;
    } else {
        if (!emit_function(state, QUOTED, strlen(QUOTED), arity + 1, negated)) return false;
        if (!(name == ATOM_nil ? emit_function(state, "nil", 3, 0, false) : emit_string(state, part))) return false;
    }
    for (; arity > 0; arity--) {
        if (!PL_get_arg_sz(arity, term, part) || !push(state, part)) return false;
    }
    return true;
}

static bool flatten_node(flattening *state, bool is_atom) {
    term_t term = state->term;
    if (PL_is_variable(term)) return PL_instantiation_error(term);
    if (is_atom && !PL_is_callable(term)) return PL_type_error("callable", term);
    if (PL_is_integer(term)) {
        myrmex_node node = {.kind = MYRMEX_NODE_INTEGER};
        return PL_get_int64(term, &node.integer) ? emit(state, node) : PL_representation_error("int64_t");
    }
    if (PL_is_string(term)) return emit_string(state, term);
    if (!is_atom && is_keyword(state, term, known.inf)) return emit(state, (myrmex_node){.kind = MYRMEX_NODE_INFIMUM});
    if (!is_atom && is_keyword(state, term, known.sup)) return emit(state, (myrmex_node){.kind = MYRMEX_NODE_SUPREMUM});
    if (state->is_theory || !PL_is_functor(term, known.minus)) return flatten_function(state, false, is_atom);

    // The stack lends a reference to the operand.
    if (!PL_get_arg(1, term, state->part) || !push(state, state->part)) return false;
    term_t operand = state->waiting.items[--state->waiting.count];
    if (PL_is_variable(operand)) return PL_instantiation_error(operand);
    bool negated = can_negate(state, operand);
    return (!negated || PL_put_term(term, operand)) && flatten_function(state, negated, is_atom);
}

static bool flatten_term(flattening *state, bool is_atom) {
    if (!flatten_node(state, is_atom)) return false;
    while (state->waiting.count > 0) {
        if (!PL_put_term(state->term, state->waiting.items[--state->waiting.count])) return false;
        if (!flatten_node(state, false)) return false;
    }
    return true;
}

static bool flatten(flattening *state, term_t whole, node_shape shape) {
    bool is_atom = shape == ONE_ATOM || shape == ATOMS;
    if (shape != TERMS && shape != ATOMS) return PL_put_term(state->term, whole) && flatten_term(state, is_atom);
    term_t rest = PL_copy_term_ref(whole);
    if (!rest) return false;
    while (PL_get_list(rest, state->term, rest)) {
        if (!flatten_term(state, is_atom)) return false;
    }
    return PL_get_nil_ex(rest);
}

bool get_nodes(term_t term, node_shape shape, node_list *nodes) {
    if (!PL_is_acyclic(term)) return PL_domain_error("acyclic_term", term);
    flattening state = {.nodes = nodes, .term = PL_new_term_refs(2), .is_theory = shape == THEORY_TERM};
    state.part = state.term + 1;
    bool done = state.term && flatten(&state, term, shape);
    free(state.waiting.items);
    const char *text = nodes->texts;
    for (size_t index = 0; done && index < nodes->count; index++) {
        if (nodes->items[index].kind != MYRMEX_NODE_STRING) continue;
        nodes->items[index].text = text;
        text += nodes->items[index].length;
    }
    return done;
}

void free_nodes(node_list *nodes) {
    free(nodes->items);
    free(nodes->texts);
}

static foreign_t plain_name(term_t term) {
    atom_t atom;
    size_t length;
    return PL_is_atom(term) && PL_get_atom(term, &atom) && plain_text(atom, &length);
}

static bool must_be(term_t term, node_shape shape) {
    node_list nodes = {0};
    bool done = get_nodes(term, shape, &nodes);
    free_nodes(&nodes);
    return done;
}

static foreign_t must_be_atom(term_t term) { return must_be(term, ONE_ATOM); }

static foreign_t must_be_term(term_t term) { return must_be(term, ONE_TERM); }

const PL_extension node_predicates[] = {
    PREDICATE(plain_name, 1), PREDICATE(must_be_atom, 1), PREDICATE(must_be_term, 1), END_OF_PREDICATES,
};
