// Conflicts, derivations, verdicts and answers. Each becomes a term at once, so that there is nothing to close. A
// predicate fails if its call is stopped, and its last argument must be unbound.
#include "binding.h"

static bool unify_conflict(term_t term, const myrmex_conflict *conflict) {
    static const char *const kinds[] = {"none", "constraints", "contradiction", "odd_loop", NULL};
    static const char *const keys[] = {"kind", "rules", "minimal", NULL};
    myrmex_conflict_type kind;
    const myrmex_rule *rules;
    size_t count;
    bool minimal;
    term_t values = PL_new_term_refs(COUNT(keys)), made = values + 3;
    return values && ok(NULL, myrmex_conflict_kind(conflict, &kind)) && put_word(values, kinds, kind) &&
           ok(NULL, myrmex_conflict_rules(conflict, &rules, &count)) &&
           unify_rules(values + 1, conflict, rules, count) &&
           ok(NULL, myrmex_conflict_is_minimal(conflict, &minimal)) && PL_put_bool(values + 2, minimal) &&
           put_dict(made, "conflict", keys, values) && PL_unify(term, made);
}

DEFINE_METHOD(SOLVER, solver_explain) {
    myrmex_conflict *conflict = NULL;
    bool done = ok(self, myrmex_solver_explain(self->raw, &conflict)) && conflict &&
                unify_conflict(arguments, conflict);
    myrmex_conflict_free(conflict);
    return done;
}

// Of the term reason(Atoms, Rules) in myrmex_finding_nodes().
static const myrmex_node *atoms_of(const myrmex_node *reason) { return reason + 1; }

static const myrmex_node *rule_of(const myrmex_node *reason) { return after_term(atoms_of(reason)) + 1; }

// `all` has a reference for each reason, so that equal subtrees stay shared.
static bool unify_reason(term_t all, size_t index, const myrmex_reason *reason, const myrmex_node *nodes) {
    static const char *const kinds[] = {"fact",  "derived", "chosen",    "external",   "together", "minimality", "true",
                                        "false", "blocked", "unfounded", "not_chosen", "dropped",  NULL};
    static const char *const keys[] = {"kind", "atom", "rule", "children", "term", NULL};
    term_t values = PL_new_term_refs(COUNT(keys)), children = values + 3, term = values + 4, made = values + 5;
    bool done = values && put_word(values, kinds, reason->kind) && put_wording(values + 1, reason->atom) &&
                put_rule(values + 2, reason->rule, reason->rule ? rule_of(nodes) : NULL) && PL_put_nil(children) &&
                put_arguments(term, atoms_of(nodes));
    if (done && reason->kind != MYRMEX_REASON_MINIMALITY && PL_is_pair(term)) done = PL_get_head(term, term);
    for (size_t child = reason->child_count; done && child-- > 0;) {
        done = PL_cons_list(children, all + reason->children[child], children);
    }
    done = done && put_dict(made, "reason", keys, values) && PL_unify(all + index, made);
    if (done) PL_reset_term_refs(values);
    return done;
}

static bool unify_tree(term_t term, const myrmex_derivation *derivation) {
    const myrmex_reason *reasons;
    const myrmex_node *nodes;
    size_t count, node_count;
    if (!ok(NULL, myrmex_derivation_reasons(derivation, &reasons, &count))) return false;
    if (!ok(NULL, myrmex_finding_nodes(derivation, &nodes, &node_count))) return false;
    if (count > INT32_MAX) return PL_resource_error("memory");
    term_t all = PL_new_term_refs((int)count);
    bool done = all;
    for (size_t index = 0; done && index < count; index++, nodes = after_term(nodes)) {
        done = unify_reason(all, index, &reasons[index], nodes);
    }
    return done && PL_unify(term, all);
}

static bool unify_tree_text(term_t term, const myrmex_derivation *derivation) {
    const char *text;
    return ok(NULL, myrmex_derivation_text(derivation, &text)) && unify_wording(term, text);
}

DEFINE_METHOD(SOLVER, solver_why) {
    static const char *const forms[] = {"tree", "text", NULL};
    handle *model;
    myrmex_literal literal;
    int as_text;
    myrmex_derivation *derivation = NULL;
    bool done = get_handle(arguments, MODEL, &model) && get_literal(arguments + 1, &literal) &&
                get_word(arguments + 2, "myrmex_derivation_form", forms, &as_text) &&
                ok(self, myrmex_solver_why(self->raw, model->raw, literal, &derivation)) && derivation &&
                (as_text ? unify_tree_text : unify_tree)(arguments + 3, derivation);
    myrmex_derivation_free(derivation);
    return done;
}

static bool put_evidence(handle *solver, term_t term, const myrmex_verdict *verdict, myrmex_verdict_type kind,
                         const myrmex_node *nodes) {
    myrmex_model *better;
    const myrmex_rule *rule;
    const char *const *atoms;
    size_t count;
    switch (kind) {
    case MYRMEX_VERDICT_BEATEN:
        return ok(NULL, myrmex_verdict_better_model(verdict, &better)) && unify_handle(term, MODEL, better, solver);
    case MYRMEX_VERDICT_VIOLATED:
        return ok(NULL, myrmex_verdict_rule(verdict, &rule)) && put_rule(term, rule, rule ? rule_of(nodes) : NULL);
    default:
        return ok(NULL, myrmex_verdict_unfounded(verdict, &atoms, &count)) &&
               PUT_LIST(term, atoms, count, put_wording_item);
    }
}

// `term` is followed by a reference for the unfounded atoms.
static bool unify_verdict(handle *solver, term_t term, const myrmex_verdict *verdict) {
    static const char *const kinds[] = {"stable", "optimal", "beaten", "violated", "unfounded", NULL};
    myrmex_verdict_type kind;
    const myrmex_node *nodes;
    size_t count;
    term_t unfounded = PL_new_term_refs(2), evidence = unfounded + 1;
    bool done = unfounded && ok(NULL, myrmex_verdict_kind(verdict, &kind)) &&
                ok(NULL, myrmex_finding_nodes(verdict, &nodes, &count)) && put_arguments(unfounded, atoms_of(nodes)) &&
                PL_unify(term + 1, unfounded);
    if (!done) return false;
    if (kind < MYRMEX_VERDICT_BEATEN || kind > MYRMEX_VERDICT_UNFOUNDED) return unify_word(term, kinds, kind);
    return put_evidence(solver, evidence, verdict, kind, nodes) &&
           PL_unify_term(term, PL_FUNCTOR_CHARS, kinds[kind], 1, PL_TERM, evidence);
}

DEFINE_METHOD(SOLVER, solver_check) {
    array atoms = {0};
    myrmex_verdict *verdict = NULL;
    bool done = get_literals(arguments, &atoms) &&
                ok(self, myrmex_solver_check(self->raw, atoms.items, atoms.count, &verdict)) && verdict &&
                unify_verdict(self, arguments + 1, verdict);
    free(atoms.items);
    myrmex_verdict_free(verdict);
    return done;
}

DEFINE_METHOD(SOLVER, solver_holds_in) {
    static const char *const quantifiers[] = {"some", "every", NULL};
    int in_every;
    myrmex_literal literal;
    myrmex_answer answer;
    return get_word(arguments, "myrmex_quantifier", quantifiers, &in_every) && get_literal(arguments + 1, &literal) &&
           ok(self, in_every ? myrmex_solver_holds_in_every(self->raw, literal, &answer)
                             : myrmex_solver_holds_in_some(self->raw, literal, &answer)) &&
           answer != MYRMEX_ANSWER_UNKNOWN && PL_unify_bool(arguments + 2, answer == MYRMEX_ANSWER_YES);
}

static bool put_answer_item(term_t term, const void *item) {
    return PL_put_bool(term, *(const myrmex_answer *)item == MYRMEX_ANSWER_YES);
}

DEFINE_METHOD(SOLVER, solver_holds_in_some_each) {
    array literals = {0};
    myrmex_answer *answers = NULL;
    bool done = get_literals(arguments, &literals) &&
                ((answers = calloc(literals.count + 1, sizeof *answers)) || PL_resource_error("memory")) &&
                ok(self, myrmex_solver_holds_in_some_each(self->raw, literals.items, literals.count, answers)) &&
                (literals.count == 0 || answers[0] != MYRMEX_ANSWER_UNKNOWN) &&
                UNIFY_LIST(arguments + 1, answers, literals.count, put_answer_item);
    free(literals.items);
    free(answers);
    return done;
}

const PL_extension finding_predicates[] = {
    METHOD(solver_explain, 2), METHOD(solver_why, 5), METHOD(solver_check, 4), METHOD(solver_holds_in, 4),
    METHOD(solver_holds_in_some_each, 3), END_OF_PREDICATES,
};
