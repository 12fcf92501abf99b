// What the files of the foreign part share. Unless a comment says otherwise, a function that gives false has raised a
// Prolog exception, or has met a term that does not unify.
#ifndef MYRMEX_PROLOG_BINDING_H
#define MYRMEX_PROLOG_BINDING_H

#include <SWI-Stream.h>
#include <SWI-Prolog.h>
#include <myrmex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

// Each file lists its predicates, which land in the module myrmex_native. From version 10 on, pl_function_t is an
// object pointer, which ISO C makes of a function only by way of an integer.
#define PREDICATE(name, arity) {#name, arity, (pl_function_t)(uintptr_t)name, 0}
#define METHOD(name, arity) {#name, arity, (pl_function_t)(uintptr_t)name##_entry, PL_FA_VARARGS}
#define END_OF_PREDICATES {NULL, 0, NULL, 0}
extern const PL_extension handle_predicates[], node_predicates[], callback_predicates[], function_predicates[],
    program_predicates[], stream_predicates[], statement_predicates[], grounding_predicates[], option_predicates[],
    solver_predicates[], model_predicates[], finding_predicates[], cube_predicates[], term_predicates[],
    tree_predicates[], theory_predicates[], propagator_predicates[], control_predicates[];

// handles.c

typedef enum { PROGRAM = 1, SOLVER = 2, MODEL = 4 } handle_kind;
typedef enum { ON_POLL, ON_WARNING, ON_ITERATION, ASSUMPTIONS, PROJECTION, EARLIER_MODE, SCRIPTS, SLOTS } handle_slot;

typedef struct handle {
    handle_kind kind;
    void *raw;
    atom_t blob;
    // `cancelled` is the user's wish, and `interrupted` a cancel that only lets an exception out.
    atomic_bool closed, cancelled, interrupted, is_asked_for_failures;
    // Whether a solver was given a goal for warnings, or none. Until then they go to its program's.
    atomic_bool has_listener;
    // The bytes that it counts for until it is freed; see collector.pl. They may include a grounding with this key.
    atomic_size_t weight;
    uint64_t key;
    // The program that names the atoms of this solver or model. A program has itself.
    struct handle *program;
    // A program's grounding as it was last observed, or null.
    _Atomic(myrmex_grounding *) observed;
    // Who needs `raw`: the handle until it is closed, running predicates, and a program's solvers and models.
    atomic_size_t users;
    // How many blobs need this struct.
    atomic_size_t owners;
    // Never held while Prolog runs.
    pthread_mutex_t lock;
    record_t slots[SLOTS];
} handle;

// Beside the kinds, this has a method hold the lock, because another thread's call would spoil what it borrows.
enum { LOCKED = 8 };

// Defines a predicate whose first argument is an open handle of one of `kinds`. The others start at `arguments`.
#define DEFINE_METHOD(kinds, name)                                                                                     \
    static bool name(handle *self, term_t arguments);                                                                  \
    static foreign_t name##_entry(term_t first, int arity, control_t control) {                                        \
        (void)arity, (void)control;                                                                                    \
        return call_method(first, kinds, name);                                                                        \
    }                                                                                                                  \
    static bool name(handle *self, term_t arguments)

bool call_method(term_t first, unsigned kinds, bool (*method)(handle *self, term_t arguments));
// Another thread may close the handle at any time, so `raw` is only good for the library, which refuses a stale one.
bool get_handle(term_t term, unsigned kinds, handle **result);
// Takes `raw` over, and fails if it is null. `maker` is the handle that it came from, or null for a program.
bool unify_handle(term_t term, handle_kind kind, void *raw, handle *maker);
bool raise_closed(const handle *closed);
myrmex_status set_cancel(handle *subject, bool cancelled);
// Keeps a copy of a term, or with 0 none.
bool fill_slot(handle *subject, handle_slot slot, term_t term);
// Fails if the slot is empty.
bool put_slot(term_t term, handle *subject, handle_slot slot);

// errors.c

// Judges a call of the library on `subject`, which may be null. A callback's exception goes before the status.
bool ok(handle *subject, myrmex_status status);
bool raise_error(myrmex_status status, const char *message);
bool put_diagnostic(term_t term, const myrmex_diagnostic *diagnostic);

// values.c

typedef bool (*item_putter)(term_t term, const void *item);
typedef bool (*item_getter)(term_t term, void *item);
typedef struct {
    void *items;
    size_t count;
} array;

// The text lives until the predicate returns. A name holds no NUL.
bool get_text(term_t term, char **text, size_t *length);
bool get_name(term_t term, char **name);
// Null for [].
bool get_optional_name(term_t term, char **name);
// The place of an atom among `words`, of which the last is null.
bool get_word(term_t term, const char *domain, const char *const *words, int *place);
// The caller frees the items, also after a failure.
bool get_array(term_t list, size_t item_size, item_getter get, array *result);
bool get_literal(term_t term, myrmex_literal *literal);
bool get_external_value(term_t term, myrmex_external_value *value);
// From three consecutive references: the name or [], the arity, and whether it is negated.
bool get_signature(term_t parts, myrmex_signature *signature);
bool get_literals(term_t list, array *literals);
bool get_integers(term_t list, array *integers);

bool put_string(term_t term, const char *text);
// For a text that may speak of terms; see wording.pl. Both may run Prolog.
bool put_wording(term_t term, const char *text);
bool reword(term_t string);
bool put_name(term_t term, const char *text);
// A value that is younger than this binding comes as its number.
bool put_word(term_t term, const char *const *words, unsigned place);
bool put_pair(term_t term, term_t key, term_t value);
bool put_literals(term_t list, const myrmex_literal *literals, size_t count);
bool put_list(term_t list, const void *items, size_t count, size_t item_size, item_putter put);
// `values` are consecutive term references, one for each of `keys`, of which the last is null.
bool put_dict(term_t term, const char *tag, const char *const *keys, term_t values);
bool put_wording_item(term_t term, const void *item);
bool put_integer_item(term_t term, const void *item);
bool put_literal_item(term_t term, const void *item);
bool put_figure_item(term_t term, const void *item);

bool unify_wording(term_t term, const char *text);
bool unify_word(term_t term, const char *const *words, unsigned place);
bool unify_list(term_t list, const void *items, size_t count, size_t item_size, item_putter put);
#define PUT_LIST(list, items, count, put) put_list(list, items, count, sizeof *(items), put)
#define UNIFY_LIST(list, items, count, put) unify_list(list, items, count, sizeof *(items), put)

// nodes_in.c and nodes_out.c

// The function under which a Prolog name that the solver's language lacks goes as a string.
#define QUOTED "_quoted"

typedef struct {
    // `values` are false, open and true.
    atom_t nil, empty, quoted, inf, sup, lazy, values[3];
    functor_t comma, minus, hash, verbatim, control;
    // By their arity.
    predicate_t calls[5];
} known_names;
extern known_names known;

typedef struct {
    myrmex_node *items;
    size_t count, capacity;
    char *texts;
    size_t text_length, text_capacity;
} node_list;

// In a theory term, operators and the names of lists and sets are not quoted, and `-` is an operator.
typedef enum { ONE_TERM, ONE_ATOM, TERMS, ATOMS, THEORY_TERM } node_shape;

// The nodes of a term, or of a list of them. They start as {0}, point into the term, and are freed after a failure too.
bool get_nodes(term_t term, node_shape shape, node_list *nodes);
void free_nodes(node_list *nodes);
// The list of the terms that these nodes spell.
bool put_terms(term_t list, const myrmex_node *nodes, size_t count);
bool unify_terms(term_t list, const myrmex_node *nodes, size_t count);

// terms.c

// Frees the terms.
bool unify_owned_terms(term_t list, myrmex_terms *terms);

// rules.c

const myrmex_node *after_term(const myrmex_node *node);
// The list of a tuple's members.
bool put_arguments(term_t list, const myrmex_node *tuple);
// `nodes` are the rule's term in myrmex_finding_nodes(). A null rule is `none`.
bool put_rule(term_t term, const myrmex_rule *rule, const myrmex_node *nodes);
// The rules of a conflict or of a model.
bool unify_rules(term_t list, const void *finding, const myrmex_rule *rules, size_t count);

// model.c

bool unify_shown(term_t list, const myrmex_model *model);

// grounding.c

// It may keep the grounding, and put another or null in its place. What is there afterwards is freed.
typedef bool (*grounding_question)(handle *self, myrmex_grounding **grounding, term_t arguments);
// Asks the grounding of a program or a solver. It fails if a solver is stopped.
bool inspect(handle *self, term_t arguments, grounding_question ask);

// propagators.c

// A running callback of a propagator.
typedef struct control {
    myrmex_control *raw;
    const myrmex_assignment *assignment;
    handle *solver;
    int64_t number;
    struct control *outer;
    bool is_set_up, has_conflict;
} control;

bool get_control(term_t term, control **result);
// Null unless this thread is setting up a propagator of the solver.
myrmex_control *control_in_set_up(const handle *solver);

// callbacks.c

// Lets Prolog see its signals and the warnings during the calls on a new program or solver.
bool attach_callbacks(handle *subject);
// Runs Prolog for a callback. It gives false, and runs nothing, once an exception is on its way to the caller.
bool enter_prolog(bool (*work)(void *), void *context);
// Calls the first of up to four consecutive references with the others as its arguments, once.
bool call_goal(term_t goal, int count);
// Whether a callback has thrown, or has called thread_exit/1. The latter waits for resume_thread_exit().
bool is_leaving(void);
bool is_exiting(void);
void resume_thread_exit(void);

#endif
