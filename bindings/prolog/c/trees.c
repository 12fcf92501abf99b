// Syntax trees, as terms whose lists are still tuples; trees.pl converts those.
#include "binding.h"

DEFINE_METHOD(PROGRAM, program_parse_text) {
    char *name, *text;
    size_t length;
    myrmex_terms *trees;
    return get_name(arguments, &name) && get_text(arguments + 1, &text, &length) &&
           ok(self, myrmex_program_parse_text(self->raw, name, text, length, &trees)) &&
           unify_owned_terms(arguments + 2, trees);
}

DEFINE_METHOD(PROGRAM, program_parse_file) {
    char *path;
    myrmex_terms *trees;
    return get_name(arguments, &path) && ok(self, myrmex_program_parse_file(self->raw, path, &trees)) &&
           unify_owned_terms(arguments + 1, trees);
}

DEFINE_METHOD(PROGRAM, program_unpool) {
    node_list tree = {0};
    int conditions, other;
    myrmex_terms *trees;
    bool done = get_nodes(arguments, ONE_TERM, &tree) && PL_get_bool_ex(arguments + 1, &conditions) &&
                PL_get_bool_ex(arguments + 2, &other) &&
                ok(self, myrmex_program_unpool(self->raw, tree.items, tree.count, conditions, other, &trees));
    free_nodes(&tree);
    return done && unify_owned_terms(arguments + 3, trees);
}

DEFINE_METHOD(PROGRAM, program_add_trees) {
    node_list trees = {0};
    bool done =
        get_nodes(arguments, TERMS, &trees) && ok(self, myrmex_program_add_trees(self->raw, trees.items, trees.count));
    free_nodes(&trees);
    return done;
}

// The result is a list of one string.
static foreign_t trees_print(term_t list, term_t result) {
    node_list trees = {0};
    myrmex_terms *text;
    bool done = get_nodes(list, TERMS, &trees) && ok(NULL, myrmex_trees_print(trees.items, trees.count, &text));
    free_nodes(&trees);
    return done && unify_owned_terms(result, text);
}

const PL_extension tree_predicates[] = {
    METHOD(program_parse_text, 4), METHOD(program_parse_file, 3), METHOD(program_unpool, 5),
    METHOD(program_add_trees, 2),  PREDICATE(trees_print, 2),     END_OF_PREDICATES,
};
