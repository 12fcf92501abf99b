// Texts, enumerators, arrays and structs, between C and Prolog.
#include "binding.h"

// Prolog's text may hold surrogates, which UTF-8 forbids.
static bool is_utf8(const char *text, size_t length) {
    const unsigned char *bytes = (const unsigned char *)text;
    for (size_t at = 0; at + 1 < length; at++) {
        if (bytes[at] == 0xED && bytes[at + 1] >= 0xA0) return false;
    }
    return true;
}

bool get_text(term_t term, char **text, size_t *length) {
    return PL_get_nchars(term, length, text, CVT_ATOM | CVT_STRING | CVT_LIST | CVT_EXCEPTION | REP_UTF8 | BUF_STACK) &&
           (is_utf8(*text, *length) || PL_representation_error("utf8"));
}

bool get_name(term_t term, char **name) {
    size_t length;
    return get_text(term, name, &length) && (strlen(*name) == length || PL_representation_error("nul_character"));
}

bool get_optional_name(term_t term, char **name) {
    *name = NULL;
    return PL_get_nil(term) || get_name(term, name);
}

bool get_word(term_t term, const char *domain, const char *const *words, int *place) {
    char *word;
    if (!PL_is_atom(term)) return PL_type_error("atom", term), false;
    if (!get_name(term, &word)) return false;
    for (*place = 0; words[*place]; ++*place) {
        if (!strcmp(word, words[*place])) return true;
    }
    return PL_domain_error(domain, term), false;
}

bool get_array(term_t list, size_t item_size, item_getter get, array *result) {
    if (PL_skip_list(list, 0, &result->count) != PL_LIST) return PL_type_error("list", list);
    if (!(result->items = calloc(result->count + 1, item_size))) return PL_resource_error("memory");
    term_t rest = PL_copy_term_ref(list), item = PL_new_term_ref();
    if (!rest || !item) return false;
    for (char *at = result->items; PL_get_list(rest, item, rest); at += item_size) {
        if (!get(item, at)) return false;
    }
    return true;
}

bool get_literal(term_t term, myrmex_literal *literal) {
    int64_t number;
    if (!PL_get_int64_ex(term, &number)) return false;
    *literal = (myrmex_literal)number;
    return *literal == number || PL_representation_error("int32_t");
}

bool get_external_value(term_t term, myrmex_external_value *value) {
    static const char *const words[] = {"free", "true", "false", "release", NULL};
    int place;
    if (!get_word(term, "myrmex_external_value", words, &place)) return false;
    *value = (myrmex_external_value)place;
    return true;
}

bool get_signature(term_t parts, myrmex_signature *signature) {
    char *name;
    int negated;
    if (!get_optional_name(parts, &name) || !PL_cvt_i_uint32(parts + 1, &signature->arity)) return false;
    if (!PL_get_bool_ex(parts + 2, &negated)) return false;
    signature->name = name;
    signature->negated = negated;
    return true;
}

static bool get_literal_item(term_t term, void *item) { return get_literal(term, item); }

static bool get_integer_item(term_t term, void *item) { return PL_get_int64_ex(term, item); }

bool get_literals(term_t list, array *literals) {
    return get_array(list, sizeof(myrmex_literal), get_literal_item, literals);
}

bool get_integers(term_t list, array *integers) { return get_array(list, sizeof(int64_t), get_integer_item, integers); }

bool put_string(term_t term, const char *text) { return PL_put_chars(term, PL_STRING | REP_UTF8, strlen(text), text); }

bool reword(term_t string) {
    term_t goal = PL_new_term_refs(2);
    return goal && PL_put_term(goal, string) &&
           PL_call_predicate(NULL, PL_Q_PASS_EXCEPTION | PL_Q_NODEBUG, PL_predicate("reworded", 2, "myrmex_wording"),
                             goal) &&
           PL_put_term(string, goal + 1);
}

bool put_wording(term_t term, const char *text) {
    return put_string(term, text) && (!strstr(text, QUOTED) || reword(term));
}

bool put_name(term_t term, const char *text) { return PL_put_chars(term, PL_ATOM | REP_UTF8, strlen(text), text); }

bool put_word(term_t term, const char *const *words, unsigned place) {
    for (unsigned at = 0; words[at]; at++) {
        if (at == place) return PL_put_atom_chars(term, words[at]);
    }
    return PL_put_int64(term, place);
}

bool put_pair(term_t term, term_t key, term_t value) {
    return PL_put_variable(term) && PL_unify_term(term, PL_FUNCTOR_CHARS, "-", 2, PL_TERM, key, PL_TERM, value);
}

bool put_literals(term_t list, const myrmex_literal *literals, size_t count) {
    term_t item = PL_new_term_ref();
    bool done = item && PL_put_nil(list);
    while (done && count-- > 0) done = PL_put_int64(item, literals[count]) && PL_cons_list(list, item, list);
    return done;
}

bool put_list(term_t list, const void *items, size_t count, size_t item_size, item_putter put) {
    term_t item = PL_new_term_ref();
    if (!item || !PL_put_nil(list)) return false;
    while (count-- > 0) {
        fid_t frame = PL_open_foreign_frame();
        if (!frame) return false;
        bool done = put(item, (const char *)items + count * item_size) && PL_cons_list(list, item, list);
        PL_close_foreign_frame(frame);
        if (!done) return false;
    }
    return true;
}

bool put_dict(term_t term, const char *tag, const char *const *keys, term_t values) {
    atom_t names[16], tag_name = PL_new_atom(tag);
    size_t count = 0;
    for (; keys[count] && count < COUNT(names); count++) names[count] = PL_new_atom(keys[count]);
    bool done = PL_put_dict(term, tag_name, count, names, values) == TRUE;
    while (count-- > 0) PL_unregister_atom(names[count]);
    PL_unregister_atom(tag_name);
    return done;
}

bool put_wording_item(term_t term, const void *item) { return put_wording(term, *(const char *const *)item); }

bool put_integer_item(term_t term, const void *item) { return PL_put_int64(term, *(const int64_t *)item); }

bool put_literal_item(term_t term, const void *item) { return PL_put_int64(term, *(const myrmex_literal *)item); }

bool put_figure_item(term_t term, const void *item) {
    const myrmex_figure *figure = item;
    term_t parts = PL_new_term_refs(2);
    return parts && put_name(parts, figure->key) && PL_put_float(parts + 1, figure->value) &&
           put_pair(term, parts, parts + 1);
}

bool unify_wording(term_t term, const char *text) {
    term_t made = PL_new_term_ref();
    return made && put_wording(made, text) && PL_unify(term, made);
}

bool unify_word(term_t term, const char *const *words, unsigned place) {
    term_t word = PL_new_term_ref();
    return word && put_word(word, words, place) && PL_unify(term, word);
}

bool unify_list(term_t list, const void *items, size_t count, size_t item_size, item_putter put) {
    term_t made = PL_new_term_ref();
    return made && put_list(made, items, count, item_size, put) && PL_unify(list, made);
}
