// Making programs, and adding text, files and facts; their steps and groups.
#include "binding.h"

static foreign_t program_new(term_t made) {
    myrmex_program *program;
    return ok(NULL, myrmex_program_new(&program)) && unify_handle(made, PROGRAM, program, NULL);
}

// Warnings from the copy go where those of the original go.
DEFINE_METHOD(PROGRAM, program_copy) {
    myrmex_program *copy;
    handle *made;
    term_t listener = PL_new_term_ref();
    return listener && ok(self, myrmex_program_copy(self->raw, &copy)) &&
           unify_handle(arguments, PROGRAM, copy, NULL) && get_handle(arguments, PROGRAM, &made) &&
           (put_slot(listener, self, ON_WARNING) ? fill_slot(made, ON_WARNING, listener) : !is_leaving());
}

DEFINE_METHOD(PROGRAM, program_add_text) {
    char *text;
    size_t length;
    return get_text(arguments, &text, &length) && ok(self, myrmex_program_add_text(self->raw, text, length));
}

DEFINE_METHOD(PROGRAM, program_add_named_text) {
    char *name, *text;
    size_t length;
    return get_name(arguments, &name) && get_text(arguments + 1, &text, &length) &&
           ok(self, myrmex_program_add_named_text(self->raw, name, text, length));
}

DEFINE_METHOD(PROGRAM, program_add_file) {
    char *path;
    return get_name(arguments, &path) && ok(self, myrmex_program_add_file(self->raw, path));
}

DEFINE_METHOD(PROGRAM, program_add_bytes) {
    const unsigned as_bytes = CVT_ATOM | CVT_STRING | CVT_LIST | CVT_EXCEPTION | REP_ISO_LATIN_1 | BUF_STACK;
    char *name, *bytes;
    size_t length;
    return get_name(arguments, &name) && PL_get_nchars(arguments + 1, &length, &bytes, as_bytes) &&
           ok(self, myrmex_program_add_bytes(self->raw, name, bytes, length));
}

DEFINE_METHOD(PROGRAM, program_add_facts) {
    node_list facts = {0};
    bool done = get_nodes(arguments, ATOMS, &facts) &&
                ok(self, myrmex_program_add_facts(self->raw, facts.items, facts.count));
    free_nodes(&facts);
    return done;
}

DEFINE_METHOD(PROGRAM, program_define_constant) {
    char *name, *value;
    return get_name(arguments, &name) && get_name(arguments + 1, &value) &&
           ok(self, myrmex_program_define_constant(self->raw, name, value));
}

DEFINE_METHOD(PROGRAM, program_confine_files) {
    char *folder;
    return get_optional_name(arguments, &folder) && ok(self, myrmex_program_confine_files(self->raw, folder));
}

static bool get_line(term_t term, uint32_t *line) {
    uint64_t number;
    if (!PL_get_uint64_ex(term, &number)) return false;
    *line = number < UINT32_MAX ? (uint32_t)number : UINT32_MAX;
    return true;
}

DEFINE_METHOD(PROGRAM, program_mark_lines) {
    char *file;
    uint32_t first, last;
    int64_t weight, priority;
    return get_name(arguments, &file) && get_line(arguments + 1, &first) && get_line(arguments + 2, &last) &&
           PL_get_int64_ex(arguments + 3, &weight) && PL_get_int64_ex(arguments + 4, &priority) &&
           ok(self, myrmex_program_mark_lines(self->raw, file, first, last, weight, priority));
}

static bool get_name_item(term_t term, void *item) { return get_name(term, item); }

DEFINE_METHOD(PROGRAM, program_ground) {
    array parts = {0};
    bool done = get_array(arguments, sizeof(char *), get_name_item, &parts) &&
                ok(self, myrmex_program_ground(self->raw, parts.items, parts.count));
    free(parts.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_ground_from_nodes) {
    node_list parts = {0};
    bool done = get_nodes(arguments, ATOMS, &parts) &&
                ok(self, myrmex_program_ground_from_nodes(self->raw, parts.items, parts.count));
    free_nodes(&parts);
    return done;
}

DEFINE_METHOD(PROGRAM, program_revert) {
    (void)arguments;
    return ok(self, myrmex_program_revert(self->raw));
}

DEFINE_METHOD(PROGRAM, program_use_group) {
    char *tag;
    return get_optional_name(arguments, &tag) && ok(self, myrmex_program_use_group(self->raw, tag));
}

DEFINE_METHOD(PROGRAM, program_retract_group) {
    char *tag;
    return get_name(arguments, &tag) && ok(self, myrmex_program_retract_group(self->raw, tag));
}

const PL_extension program_predicates[] = {
    PREDICATE(program_new, 1),
    METHOD(program_copy, 2),
    METHOD(program_add_text, 2),
    METHOD(program_add_named_text, 3),
    METHOD(program_add_file, 2),
    METHOD(program_add_bytes, 3),
    METHOD(program_add_facts, 2),
    METHOD(program_define_constant, 3),
    METHOD(program_confine_files, 2),
    METHOD(program_mark_lines, 6),
    METHOD(program_ground, 2),
    METHOD(program_ground_from_nodes, 2),
    METHOD(program_revert, 1),
    METHOD(program_use_group, 2),
    METHOD(program_retract_group, 2),
    END_OF_PREDICATES,
};
