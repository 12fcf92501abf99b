// myrmex: an answer set solver that lives inside other programs. Valid C99 and C++17.
//
// Fill a program, make a solver of it, and ask for one model after another. Checks of the statuses are left out:
//
//     const char *rules = "1 { drink(tea); drink(coffee) } 1.", *text;
//     myrmex_program *program;
//     myrmex_solver *solver;
//     myrmex_model *model;
//     myrmex_program_new(&program);
//     myrmex_program_add_text(program, rules, strlen(rules));
//     myrmex_solver_new(program, &solver);
//     while (myrmex_solver_next(solver, &model) == MYRMEX_OK && model) {
//         myrmex_model_text(model, &text);
//         puts(text);
//         myrmex_model_free(model);
//     }
//     myrmex_solver_free(solver);
//     myrmex_program_free(program);
//
// Errors     A function that can fail returns a myrmex_status, and writes its outputs only on MYRMEX_OK. A failed call
//            leaves its object as it was. myrmex_last_error() says what went wrong.
// Handles    Programs, solvers, models and findings are looked up, never dereferenced: one that is null, freed, made
//            up or of the wrong type gives MYRMEX_ERROR_HANDLE. Freeing null is fine. They may be freed in any
//            order.
// Threads    Any handle may move between threads. A call on a busy one gives MYRMEX_ERROR_BUSY, and never waits. The
//            library starts no thread unless the option "threads" is above 1.
// Callbacks  They run on the thread that called the library, get the host's pointer last, and may use other handles.
//            They must return: no exception and no longjmp may leave them. Only a propagator that says it is parallel
//            is called on other threads.
// Text       Program text is a pointer and a length. Names, keys and paths are UTF-8 that ends in a NUL. The library
//            copies what it keeps. A null array of length 0 is an empty array, on the way in and out.
// The host   The library never prints, exits or installs a signal handler.

#ifndef MYRMEX_H
#define MYRMEX_H

// Made by cbindgen from src/ffi/. Change it there, and run `make header`.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MYRMEX_VERSION "0.1.0"

// How a call ended. After any status but MYRMEX_OK, myrmex_last_error() says more. Later versions may add statuses.
typedef enum {
    // The call did its work, and wrote its outputs.
    MYRMEX_OK = 0,
    // A handle is null, freed, made up or of the wrong type.
    MYRMEX_ERROR_HANDLE = 1,
    // Another argument is wrong: a null pointer, an unknown literal or enumerator, text that is not UTF-8.
    MYRMEX_ERROR_ARGUMENT = 2,
    // An option's key or value is wrong.
    MYRMEX_ERROR_OPTION = 3,
    // Text, aspif or smodels input is malformed.
    MYRMEX_ERROR_SYNTAX = 4,
    // The input is well-formed but has no meaning, such as a rule with an unsafe variable.
    MYRMEX_ERROR_SEMANTIC = 5,
    // The input or the request uses something that myrmex, or the chosen engine, does not support.
    MYRMEX_ERROR_UNSUPPORTED = 6,
    // A term, a sum or a cost leaves the 64-bit range, or the program passes a size limit.
    MYRMEX_ERROR_OVERFLOW = 7,
    // A file or a stream could not be read or written.
    MYRMEX_ERROR_IO = 8,
    // The object cannot take this call in its present state.
    MYRMEX_ERROR_STATE = 9,
    // The object is in use by another call.
    MYRMEX_ERROR_BUSY = 10,
    // A time limit ended a call that is no search.
    MYRMEX_ERROR_TIME_LIMIT = 11,
    // A memory limit ended a call that is no search.
    MYRMEX_ERROR_MEMORY_LIMIT = 12,
    // A cancel or a poll callback ended a call that is no search.
    MYRMEX_ERROR_CANCELLED = 13,
    // A fault in myrmex itself. The object that it happened in may refuse all calls but the one that frees it.
    MYRMEX_ERROR_INTERNAL = 14,
    // A host function or a propagator has failed. The diagnostic has its message, and a function's place in the rule.
    MYRMEX_ERROR_FUNCTION = 15,
} myrmex_status;

// Whether a diagnostic makes its call fail.
typedef enum {
    MYRMEX_SEVERITY_ERROR = 0,
    MYRMEX_SEVERITY_WARNING = 1,
} myrmex_severity;

// The formats in which a ground program can be written.
typedef enum {
    MYRMEX_FORMAT_TEXT = 0,
    MYRMEX_FORMAT_ASPIF = 1,
    // The format of lparse. It refuses a projection, and leaves heuristic statements out with a warning.
    MYRMEX_FORMAT_SMODELS = 2,
    // Facts about the rules, for meta-encodings.
    MYRMEX_FORMAT_REIFY = 3,
    // The same with the strongly connected components, with a step in each fact, or with both.
    MYRMEX_FORMAT_REIFY_SCCS = 4,
    MYRMEX_FORMAT_REIFY_STEPS = 5,
    MYRMEX_FORMAT_REIFY_SCCS_STEPS = 6,
} myrmex_format;

// What a node of a term is.
typedef enum {
    // A function with `text` as its name. A constant has no arguments, and a tuple has the empty name.
    MYRMEX_NODE_FUNCTION = 0,
    MYRMEX_NODE_INTEGER = 1,
    // A string with `text` as its contents, without quotes or escapes.
    MYRMEX_NODE_STRING = 2,
    // #inf
    MYRMEX_NODE_INFIMUM = 3,
    // #sup
    MYRMEX_NODE_SUPREMUM = 4,
    // Text that a ground file shows and that is not a term. It only comes out of models and findings.
    MYRMEX_NODE_VERBATIM = 5,
} myrmex_node_kind;

// How a rule's head atoms are read.
typedef enum {
    // At least one atom holds. With one atom this is a normal rule, and with none a constraint.
    MYRMEX_HEAD_DISJUNCTION = 0,
    // Any subset of the atoms may hold.
    MYRMEX_HEAD_CHOICE = 1,
} myrmex_head_kind;

// The truth value of an external atom. An atom that stands in a rule's head is not external.
typedef enum {
    // It may be true or false.
    MYRMEX_EXTERNAL_FREE = 0,
    MYRMEX_EXTERNAL_TRUE = 1,
    MYRMEX_EXTERNAL_FALSE = 2,
    // It is no longer external, and so false for good.
    MYRMEX_EXTERNAL_RELEASE = 3,
} myrmex_external_value;

// What a heuristic statement changes, as in #heuristic.
typedef enum {
    // Atoms of a higher level are decided first.
    MYRMEX_HEURISTIC_LEVEL = 0,
    // A positive value decides the atom true, a negative one false.
    MYRMEX_HEURISTIC_SIGN = 1,
    // Multiplies what the atom gains from a conflict.
    MYRMEX_HEURISTIC_FACTOR = 2,
    // Adds to the atom's first score.
    MYRMEX_HEURISTIC_INIT = 3,
    // A level, with a positive sign.
    MYRMEX_HEURISTIC_TRUE = 4,
    // A level, with a negative sign.
    MYRMEX_HEURISTIC_FALSE = 5,
} myrmex_heuristic_kind;

// What a solver knows about the stable models of its program. A repair that drops rules, or an extra-model, is none.
typedef enum {
    // Neither a stable model nor a proof was found so far.
    MYRMEX_UNKNOWN = 0,
    // There was a stable model.
    MYRMEX_SATISFIABLE = 1,
    // It is proven that there is no stable model, or none within "opt_bound".
    MYRMEX_UNSATISFIABLE = 2,
} myrmex_outcome;

// Why a search call gave no model. After any reason but the first two, a later call can go on from where it stopped.
typedef enum {
    // The last search call did not stop early, or there was none.
    MYRMEX_STOP_NONE = 0,
    // No model is left.
    MYRMEX_STOP_EXHAUSTED = 1,
    MYRMEX_STOP_TIME = 2,
    MYRMEX_STOP_MEMORY = 3,
    // A stochastic engine has used up its "iterations", or the search its "solve_limit".
    MYRMEX_STOP_ITERATIONS = 4,
    MYRMEX_STOP_CANCEL = 5,
    MYRMEX_STOP_CALLBACK = 6,
} myrmex_stop_reason;

// What a model stands for. Later versions may add to these, for new options.
typedef enum {
    // A stable model of the program.
    MYRMEX_MODEL_STABLE = 0,
    // What some of the stable models so far show. The last one holds the brave consequences.
    MYRMEX_MODEL_BRAVE = 1,
    // What all of the stable models so far show. The last one holds the cautious consequences.
    MYRMEX_MODEL_CAUTIOUS = 2,
    // A stable model of the program without the dropped rules.
    MYRMEX_MODEL_REPAIR = 3,
    // An extra-model of the back-door method, which is not stable.
    MYRMEX_MODEL_EXTRA = 4,
    // An engine's best attempt so far, which need not be stable.
    MYRMEX_MODEL_CANDIDATE = 5,
} myrmex_model_type;

// What grounding has found out about an atom.
typedef enum {
    // No rule can derive it, so it is false.
    MYRMEX_ATOM_ABSENT = 0,
    MYRMEX_ATOM_FACT = 1,
    MYRMEX_ATOM_EXTERNAL = 2,
    // It has rules, and is left to the search.
    MYRMEX_ATOM_OPEN = 3,
} myrmex_atom_state;

// How a solver with the option "sample" draws its models. Later versions may add to these.
typedef enum {
    // Nothing was drawn so far.
    MYRMEX_SAMPLE_NONE = 0,
    // The models were counted, and each is exactly as likely as any other.
    MYRMEX_SAMPLE_UNIFORM = 1,
    // They were too many to count. The draws are independent and every model can come, but not equally often.
    MYRMEX_SAMPLE_SCATTERED = 2,
} myrmex_sample_method;

// What a conflict consists of. Each comes up only if the program has no model without the kinds before it.
typedef enum {
    // There is no conflict: the program has a stable model.
    MYRMEX_CONFLICT_NONE = 0,
    // Constraints, bounds of choices and assumptions.
    MYRMEX_CONFLICT_CONSTRAINTS = 1,
    // Pairs of an atom and its classical negation, or the acyclicity of the edges.
    MYRMEX_CONFLICT_CONTRADICTION = 2,
    // Rules with `not`, among which is an odd loop.
    MYRMEX_CONFLICT_ODD_LOOP = 3,
} myrmex_conflict_type;

// What one node of a derivation says about its atom. Later versions may add to these.
typedef enum {
    MYRMEX_REASON_FACT = 0,
    // The rule derives it. The children make the body hold.
    MYRMEX_REASON_DERIVED = 1,
    // The rule, a choice or a disjunction, allows it, and the model has picked it. The children make the body hold.
    MYRMEX_REASON_CHOSEN = 2,
    // It is an external atom that is true.
    MYRMEX_REASON_EXTERNAL = 3,
    // It is one of the atoms of its only child, a MYRMEX_REASON_MINIMALITY.
    MYRMEX_REASON_TOGETHER = 4,
    // These atoms hold together, because no smaller set satisfies the rules. The rule, if any, is their disjunction.
    MYRMEX_REASON_MINIMALITY = 5,
    // It is true. It is read under `not` or an upper bound here, which needs no derivation.
    MYRMEX_REASON_TRUE = 6,
    // It is false. At the root, there is a child for each rule that could derive it; none, if it has no rule.
    MYRMEX_REASON_FALSE = 7,
    // The rule does not derive it, because the children make its body fail.
    MYRMEX_REASON_BLOCKED = 8,
    // The rule does not derive it: the children are false, and lie on a positive loop with it.
    MYRMEX_REASON_UNFOUNDED = 9,
    // The rule, a choice or a disjunction, allows it, but the model has not picked it. The children were picked.
    MYRMEX_REASON_NOT_CHOSEN = 10,
    // The rule would derive it, but the repair has dropped it.
    MYRMEX_REASON_DROPPED = 11,
} myrmex_reason_type;

// Whether a set of atoms is a stable model.
typedef enum {
    // It is one, and there are no costs to compare.
    MYRMEX_VERDICT_STABLE = 0,
    // It is one, and none is cheaper.
    MYRMEX_VERDICT_OPTIMAL = 1,
    // It is one, but myrmex_verdict_better_model() is cheaper.
    MYRMEX_VERDICT_BEATEN = 2,
    // It violates myrmex_verdict_rule().
    MYRMEX_VERDICT_VIOLATED = 3,
    // Nothing derives the atoms of myrmex_verdict_unfounded() but they themselves.
    MYRMEX_VERDICT_UNFOUNDED = 4,
} myrmex_verdict_type;

// The answer to a question.
typedef enum {
    // The call was stopped, and myrmex_solver_stop_reason() says why.
    MYRMEX_ANSWER_UNKNOWN = 0,
    MYRMEX_ANSWER_YES = 1,
    MYRMEX_ANSWER_NO = 2,
} myrmex_answer;

// What is known of the model that myrmex_solver_best() gives.
typedef enum {
    // The search was stopped before its first model, and myrmex_solver_stop_reason() says why.
    MYRMEX_BEST_UNKNOWN = 0,
    // No model is better. Without costs, that holds for any model.
    MYRMEX_BEST_OPTIMAL = 1,
    // It meets the target's gap.
    MYRMEX_BEST_WITHIN_GAP = 2,
    // It is the best so far, and myrmex_solver_stop_reason() says why the search was stopped.
    MYRMEX_BEST_FEASIBLE = 3,
    // It is proven that there is no model.
    MYRMEX_BEST_INFEASIBLE = 4,
} myrmex_best_status;

// How a literal and a weight constraint are related.
typedef enum {
    // If the literal holds, the sum reaches its bound.
    MYRMEX_IMPLIES = 0,
    // If the sum reaches its bound, the literal holds.
    MYRMEX_IMPLIED_BY = 1,
    MYRMEX_EQUIVALENT = 2,
} myrmex_implication;

// One call of a host function or of a script handler. The handle ends when the callback returns.
typedef struct myrmex_call myrmex_call;

// Rules that cannot hold together. It never changes, and what it hands out is valid until it is freed.
typedef struct myrmex_conflict myrmex_conflict;

// What a propagator acts through. The handle is good during its callback, on that callback's thread. A call on it that
// is refused makes the search fail, whatever the callback returns.
typedef struct myrmex_control myrmex_control;

// The cubes of one split. It never changes, and what it hands out is valid until it is freed.
//
// A cube stands for the models in which its literals hold. These are no myrmex_literal, but literals of the aspif that
// myrmex_solver_export() writes: an atom's number, or its negative for "not". So they reach atoms without a name too,
// and mean the same to every solver of a program that is only that aspif, in whatever process.
typedef struct myrmex_cubes myrmex_cubes;

// A tree whose equal subtrees are stored once. It never changes, and what it hands out is valid until it is freed.
typedef struct myrmex_derivation myrmex_derivation;

// The atoms of a program at one moment. It never changes, and what it hands out is valid until it is freed.
typedef struct myrmex_grounding myrmex_grounding;

// A model. It never changes, so any number of threads may read it at once. Whatever it hands out is valid until it is
// freed.
typedef struct myrmex_model myrmex_model;

// A logic program: text, ground files and statements that the host builds, all over the same atoms.
//
// Calls that take it as const may run on several threads at once. Any other call needs it alone, or gives
// MYRMEX_ERROR_BUSY; but cancelling and freeing work at any time.
typedef struct myrmex_program myrmex_program;

// A resumable search for the models of a program, as that program was when the solver was made or last updated.
//
// It takes one call at a time, and is busy to any other. But any thread may cancel or free it, and its own callbacks
// may use the functions that are marked "Also in callbacks".
typedef struct myrmex_solver myrmex_solver;

// Some terms. They never change, and what they hand out is valid until they are freed.
typedef struct myrmex_terms myrmex_terms;

// What the check of a set of atoms has found. It never changes, and what it hands out is valid until it is freed.
typedef struct myrmex_verdict myrmex_verdict;

// One error or warning. None of its strings is null: what is not known is "" or 0.
typedef struct {
    // The size of this struct in the linked library. Later versions add fields at its end.
    size_t size;
    myrmex_severity severity;
    // Counted from 1.
    uint32_t line;
    // In characters, counted from 1.
    uint32_t column;
    // How many characters of the line it covers.
    uint32_t length;
    const char *file;
    // A short fixed name for this kind of diagnostic, such as "unsafe-variable".
    const char *code;
    // The cause, on one line.
    const char *message;
    // What to do about it.
    const char *hint;
    // All of it laid out for a person, with the source line and a caret, without colours.
    const char *rendered;
} myrmex_diagnostic;

// What myrmex_solver_set() takes under one key.
typedef struct {
    // The size of this struct in the linked library. Later versions add fields at its end.
    size_t size;
    const char *key;
    // "boolean", "integer", "number", "choice" or "text".
    const char *value_type;
    // "low..high", or words with "|" between them.
    const char *range;
    const char *default_value;
    const char *help;
} myrmex_option;

// Called every few milliseconds of work, so that a host can see its own signals. It returns false to stop.
typedef bool (*myrmex_poll_callback)(void *user);

// Receives a warning, which is valid during the call.
typedef void (*myrmex_warning_callback)(const myrmex_diagnostic *warning, void *user);

// Puts up to `capacity` bytes into `buffer`, and their number into `*length`; 0 is the end. It returns false if it
// cannot read.
typedef bool (*myrmex_read_callback)(char *buffer, size_t capacity, size_t *length, void *user);

// Takes the next bytes of the output, which may end inside a character. It returns false if it cannot write.
typedef bool (*myrmex_write_callback)(const char *bytes, size_t length, void *user);

// An atom, as a positive number; its negative stands for "not" that atom. It names one symbol for good, in its program
// and in every later copy, solver and model that is made from that program. Any other program gives
// MYRMEX_ERROR_ARGUMENT for it: the numbers are those of one process, and not dense.
typedef int32_t myrmex_literal;

// One node of a term. Terms are arrays of nodes in prefix order: a function is followed by its arguments, so p(1,f(x))
// is p/2, 1, f/1, x/0. Several terms simply follow each other. Fields that a kind does not use are 0 on the way out,
// and ignored on the way in.
typedef struct {
    myrmex_node_kind kind;
    // How many terms follow as a function's arguments.
    uint32_t arity;
    // A function stands under classical negation, as in -p(1).
    bool negated;
    int64_t integer;
    // UTF-8 that is NOT terminated by a NUL.
    const char *text;
    // The bytes of `text`.
    size_t length;
} myrmex_node;

// A named number. Counts are exact up to 2^53.
typedef struct {
    const char *key;
    double value;
} myrmex_figure;

// An engine's latest iteration: a restart of cdcl, a colony of aco, a proposal of mfc and samc. It is valid during the
// callback.
typedef struct {
    // The size of this struct in the linked library. Later versions add fields at its end.
    size_t size;
    // Counted from 1.
    uint64_t number;
    // The engine's own measure of this iteration's candidate.
    double score;
    double best_score;
    // The time that the solver's calls have taken so far.
    double seconds;
    // Figures that are the engine's own, under the same keys in each of its iterations.
    const myrmex_figure *details;
    size_t detail_count;
    // The scores of the ants of a colony, or of parallel chains.
    const double *member_scores;
    size_t member_count;
    // While costs are minimised, one for each priority, highest first: no model is cheaper. Otherwise none.
    const int64_t *lower_bounds;
    size_t lower_count;
    // The costs of the best model so far; none before the first.
    const int64_t *upper_bounds;
    size_t upper_count;
} myrmex_iteration;

// Returns false to stop the search, which a later call resumes.
typedef bool (*myrmex_iteration_callback)(const myrmex_iteration *iteration, void *user);

// One instance of a rule, in the user's words.
typedef struct {
    // The rule on one line. The bounds of a choice, and an assumption, read as the constraint that they are.
    const char *text;
    // Where its source rule stands. For a rule that the host built, this is "" and the line is 0.
    const char *file;
    uint32_t line;
    uint32_t column;
    // The names and the values of the source rule's global variables.
    size_t variable_count;
    const char *const *variables;
    const char *const *values;
} myrmex_rule;

// Evaluates `@name(arguments)`: gives any number of terms to myrmex_call_add_results(), and returns true. The
// `argument_count` terms lie in `arguments` one after another, and are valid during the call. Returning false makes
// the call that grounds fail with MYRMEX_ERROR_FUNCTION.
//
// It runs on the thread of whichever call grounds: a step, a write or an inspection of the program, or a search of one
// of its solvers. For copies that may be several threads at once. The object that grounds is busy meanwhile. Within
// one grounding it is called once for the same arguments, in no stated order.
typedef bool (*myrmex_function_callback)(myrmex_call *call,
                                         const char *name,
                                         const myrmex_node *arguments,
                                         size_t node_count,
                                         size_t argument_count,
                                         void *user);

// Says that the library has let go of `user`. It runs inside the call that frees or changes the last holder.
typedef void (*myrmex_release_callback)(void *user);

// Runs the code of `#script (language) code #end.`, which starts on that line of that file. It may give functions to
// myrmex_call_define_function(), and returns true. Returning false makes the call that adds the text fail with
// MYRMEX_ERROR_FUNCTION, and then nothing is added or defined.
//
// Scripts run in order within that call, once all of the text has been found correct. The program is busy meanwhile.
typedef bool (*myrmex_script_callback)(myrmex_call *call,
                                       const char *language,
                                       const char *code,
                                       const char *file,
                                       uint32_t line,
                                       void *user);

// What names a predicate, as in -p/2.
typedef struct {
    const char *name;
    uint32_t arity;
    bool negated;
} myrmex_signature;

// An atom of a grounding.
typedef struct {
    myrmex_literal literal;
    myrmex_atom_state state;
    const char *text;
    const myrmex_node *nodes;
    size_t node_count;
} myrmex_ground_atom;

// One node of a derivation.
typedef struct {
    myrmex_reason_type kind;
    // The atom that it is about. For MYRMEX_REASON_MINIMALITY, several with spaces between them.
    const char *atom;
    // The rule that it is about, or null.
    const myrmex_rule *rule;
    // Places in the array of reasons.
    const size_t *children;
    size_t child_count;
} myrmex_reason;

// When myrmex_solver_best() may end before it has a proof. A gap lies between a model's cost and the lower bound, at
// the highest priority where the two differ. It is enough that one of the two kinds is met.
typedef struct {
    // sizeof(myrmex_target). Later versions add fields at its end.
    size_t size;
    // For this call, beside "time_limit". With 0 or less it stops at once, and with INFINITY never.
    double seconds;
    // As a share of the cost: 0.05 is 5%.
    double relative_gap;
    // In units of the cost.
    int64_t absolute_gap;
} myrmex_target;

// An atom of a grounding by its number in aspif, or if negative its default negation. Unlike a myrmex_literal it also
// reaches the atoms that have no name, and means something only in its grounding and those that extend it.
typedef int32_t myrmex_ground_literal;

// Gets one statement as a term, which is valid during the call. It returns false to stop.
typedef bool (*myrmex_statement_callback)(const myrmex_node *nodes, size_t node_count, void *user);

// A variable of the search, counted from 1, or negated its opposite. Only propagators meet these. 1 is always true,
// and 2 throughout a search.
typedef int32_t myrmex_solver_literal;

// The assignment of one thread, valid during a callback. Each call on the control renews it, and may move its arrays.
// Level 0 has what always holds, and is never undone.
typedef struct {
    // The size of this struct in the linked library. Later versions add fields at its end.
    size_t size;
    // By variable, from 1 to `variable_count`: 1 if true, -1 if false, 0 if open.
    const int8_t *values;
    // By variable: the level of one that is not open.
    const uint32_t *levels;
    size_t variable_count;
    // The true literals, in the order of their assignment.
    const myrmex_solver_literal *trail;
    size_t trail_count;
    // Where each level from 0 to `level` starts on the trail. A level's first literal is its decision, but a
    // level may be empty, and the last then starts at `trail_count`.
    const uint32_t *level_starts;
    // For a propagator without `undo`, which so saves a callback: the changes taken back since its last one, in the
    // order in which it got them.
    const myrmex_solver_literal *undone;
    size_t undone_count;
    uint32_t level;
    // Counted from 0.
    uint32_t thread;
    uint32_t thread_count;
    // Every variable has a value.
    bool is_total;
} myrmex_assignment;

// One of a propagator's callbacks; myrmex_propagator says what the `literals` are. Returning false ends the search, and
// makes the call that searches fail with MYRMEX_ERROR_FUNCTION. The solver is busy meanwhile.
typedef bool (*myrmex_propagator_callback)(myrmex_control *control,
                                           const myrmex_assignment *assignment,
                                           const myrmex_solver_literal *literals,
                                           size_t count,
                                           void *user);

// A constraint that the host keeps in place of rules. Any callback may be null.
typedef struct {
    // sizeof(myrmex_propagator)
    size_t size;
    // Before each search: maps atoms to solver literals, and watches some. All from an earlier search is void.
    myrmex_propagator_callback set_up;
    // The literals are watched ones that have turned true.
    myrmex_propagator_callback propagate;
    // The literals are changes that a backjump has taken back. It comes only when the search goes on, so at a model
    // the propagator is still in the state of that model.
    myrmex_propagator_callback undo;
    // At a total assignment, which it accepts unless it causes a conflict or adds a literal.
    myrmex_propagator_callback check;
    // The literal is the solver's next decision. myrmex_control_answer() replaces it.
    myrmex_propagator_callback decide;
    // The literal was implied lazily. myrmex_control_answer() gives its reason.
    myrmex_propagator_callback explain;
    myrmex_release_callback release;
    // `check` also runs at each fixpoint of propagation.
    bool checks_fixpoints;
    // The host keeps a state for each thread of the assignment, and callbacks for different ones may run at once, on
    // the library's threads. Unless every propagator says so, the search uses the calling thread alone.
    bool is_parallel;
} myrmex_propagator;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library that is linked, such as "0.1.0". MYRMEX_VERSION is that of this header.
const char *myrmex_version(void);

// The message of the last call that failed on this thread, or "". It is valid until the next one fails.
const char *myrmex_last_error(void);

// How many diagnostics the last call that failed on this thread has. Text may have several errors.
size_t myrmex_last_diagnostic_count(void);

// One of those diagnostics, valid as long as myrmex_last_error(). This call never replaces the last error.
myrmex_status myrmex_last_diagnostic(size_t index, const myrmex_diagnostic **diagnostic);

// How many options a solver has.
myrmex_status myrmex_option_count(size_t *count);

// One of them, counted from 0. It is valid for as long as the library is loaded.
myrmex_status myrmex_option_at(size_t index, const myrmex_option **option);

// Makes an empty program.
myrmex_status myrmex_program_new(myrmex_program **program);

// Makes a copy, cheaply: nothing is parsed or grounded again. It has the program's options, functions, groups and
// literals so far, but no callbacks. Later changes and literals of one do not reach the other.
myrmex_status myrmex_program_copy(const myrmex_program *program, myrmex_program **copy);

// Frees a program. Its copies, solvers and models live on. A call that is running on it is cancelled.
myrmex_status myrmex_program_free(myrmex_program *program);

// Sets "time_limit", "memory_limit", "contradiction" or "threads" for the program's own reading, steps and writing.
// Its solvers have their own options. Those whose help starts "Of a program" are for programs alone.
myrmex_status myrmex_program_set(myrmex_program *program, const char *key, const char *value);

// Reads one of those options back. The text is valid until the option changes or the program is freed.
myrmex_status myrmex_program_get(const myrmex_program *program, const char *key, const char **value);

// Stops the program's reading and writing, from any thread: the running call, and later ones until the cancel is
// cleared. Its solvers are not affected.
myrmex_status myrmex_program_cancel(myrmex_program *program);

// Lets the program read and write again after a cancel.
myrmex_status myrmex_program_clear_cancel(myrmex_program *program);

// Sets the poll callback for the program's reading and writing. Null removes it.
myrmex_status myrmex_program_on_poll(myrmex_program *program, myrmex_poll_callback callback, void *user);

// Sets the callback for warnings from the program's reading and writing. Null removes it. It also gets the warnings of
// the program's solvers that have no such callback, each once, on the threads of their calls. That ends when it is
// replaced or the program is freed; keep `user` alive until the solvers' calls that are running then have returned.
myrmex_status myrmex_program_on_warning(myrmex_program *program, myrmex_warning_callback callback, void *user);

// Adds rules and directives in the input language. Messages call them "<text>". Text with an error adds nothing.
myrmex_status myrmex_program_add_text(myrmex_program *program, const char *text, size_t length);

// Adds text that messages and dropped rules call `name`.
myrmex_status myrmex_program_add_named_text(myrmex_program *program, const char *name, const char *text, size_t length);

// Adds a file of text, aspif or smodels, which are told apart by content.
myrmex_status myrmex_program_add_file(myrmex_program *program, const char *path);

// Adds what such a file holds, from memory.
myrmex_status myrmex_program_add_bytes(myrmex_program *program, const char *name, const char *bytes, size_t length);

// Adds what such a file holds, from a callback. A ground program is never held whole.
myrmex_status myrmex_program_add_stream(myrmex_program *program,
                                        const char *name,
                                        myrmex_read_callback callback,
                                        void *user);

// From now on, #include and myrmex_program_add_file() read only files within this folder, after links are followed; a
// relative path may also start there. With a null folder they read no file at all. Any other file gives
// MYRMEX_ERROR_IO, with the same message whether it exists or not. Copies inherit this. A later call replaces it.
myrmex_status myrmex_program_confine_files(myrmex_program *program, const char *folder);

// Defines a constant of the text as `-c name=value` does: it overrides #const. `value` is the text of a term.
myrmex_status myrmex_program_define_constant(myrmex_program *program, const char *name, const char *value);

// Hands the ground program to a callback. It grounds if nobody has yet, under the program's own limits.
myrmex_status myrmex_program_write(const myrmex_program *program,
                                   myrmex_format format,
                                   myrmex_write_callback callback,
                                   void *user);

// Writes the ground program to a file, which is not touched unless grounding succeeds.
myrmex_status myrmex_program_write_file(const myrmex_program *program, myrmex_format format, const char *path);

// The literal of the atom with this text, such as `p(1,"a")` or `-q`. Asking changes nothing about the program, so it
// also serves to look up atoms that only the text mentions, even for models that exist already.
myrmex_status myrmex_program_atom(const myrmex_program *program, const char *text, myrmex_literal *atom);

// The same for a structured term.
myrmex_status myrmex_program_atom_from_nodes(const myrmex_program *program,
                                             const myrmex_node *nodes,
                                             size_t node_count,
                                             myrmex_literal *atom);

// A new atom without a name, which is never shown.
myrmex_status myrmex_program_fresh_atom(const myrmex_program *program, myrmex_literal *atom);

// Adds any number of facts, whose nodes follow each other. Strings need no quoting.
myrmex_status myrmex_program_add_facts(myrmex_program *program, const myrmex_node *nodes, size_t node_count);

// Adds a rule whose body holds when all its literals do. The head has atoms only.
myrmex_status myrmex_program_add_rule(myrmex_program *program,
                                      myrmex_head_kind kind,
                                      const myrmex_literal *head,
                                      size_t head_count,
                                      const myrmex_literal *body,
                                      size_t body_count);

// Adds a rule whose body holds when the weights of its true literals add up to `bound` or more. A negative weight
// means what it does in #sum.
myrmex_status myrmex_program_add_weight_rule(myrmex_program *program,
                                             myrmex_head_kind kind,
                                             const myrmex_literal *head,
                                             size_t head_count,
                                             int64_t bound,
                                             const myrmex_literal *body,
                                             const int64_t *weights,
                                             size_t body_count);

// Adds weighted literals to the sum that is minimised at a priority. A higher priority counts first.
myrmex_status myrmex_program_add_minimize(myrmex_program *program,
                                          int64_t priority,
                                          const myrmex_literal *literals,
                                          const int64_t *weights,
                                          size_t count);

// Shows a term in the models that satisfy the condition, as `#show term : condition.` does. Named atoms are shown in
// any case, unless the text says otherwise: `#show.` hides them all.
myrmex_status myrmex_program_add_show(myrmex_program *program,
                                      const myrmex_node *nodes,
                                      size_t node_count,
                                      const myrmex_literal *condition,
                                      size_t condition_count);

// Adds atoms to those that the option "project" projects on.
myrmex_status myrmex_program_add_project(myrmex_program *program, const myrmex_literal *atoms, size_t count);

// Makes an atom external, or changes its value.
myrmex_status myrmex_program_add_external(myrmex_program *program, myrmex_literal atom, myrmex_external_value value);

// Adds literals that every model of this program must satisfy.
myrmex_status myrmex_program_add_assumptions(myrmex_program *program, const myrmex_literal *literals, size_t count);

// Adds `#heuristic atom : condition. [value@priority, kind]`, which counts when the option "heuristic" is "domain".
myrmex_status myrmex_program_add_heuristic(myrmex_program *program,
                                           myrmex_literal atom,
                                           myrmex_heuristic_kind kind,
                                           int64_t value,
                                           uint64_t priority,
                                           const myrmex_literal *condition,
                                           size_t condition_count);

// Adds an edge to a graph that must have no cycle among the edges whose conditions hold. Its nodes are any numbers,
// and apart from the nodes of text and files.
myrmex_status myrmex_program_add_edge(myrmex_program *program,
                                      int64_t from,
                                      int64_t to,
                                      const myrmex_literal *condition,
                                      size_t condition_count);

// Makes a solver with the default options. That is cheap: the program is grounded on first need, once for all its
// solvers, under the limits of the one that needs it.
myrmex_status myrmex_solver_new(const myrmex_program *program, myrmex_solver **solver);

// Frees a solver, from any thread or from its own callback. A call that is running on it is cancelled, and may still
// call its callbacks until it returns. Its models live on.
myrmex_status myrmex_solver_free(myrmex_solver *solver);

// Sets an option; myrmex_option_at() lists them. Once the search has begun, only the limits, "iterations",
// "callback_every", "check" and the engines' parameters (keys with a dot) may change: any other gives
// MYRMEX_ERROR_STATE until myrmex_solver_restart(). Also in callbacks.
myrmex_status myrmex_solver_set(myrmex_solver *solver, const char *key, const char *value);

// Reads an option back. The text is valid until the option changes or the solver is freed. Also in callbacks.
myrmex_status myrmex_solver_get(const myrmex_solver *solver, const char *key, const char **value);

// Searches for the next model, which the host must free. If there is none, the status is still MYRMEX_OK, `*model` is
// null, and myrmex_solver_stop_reason() says why. With minimize statements, each model is better than the one before.
myrmex_status myrmex_solver_next(myrmex_solver *solver, myrmex_model **model);

// The same for a loop or an iterator whose body may use the solver. Each such iteration keeps one `cursor`, which is 0
// at first and which the call renews. If another call has since taken models, or has worked on a changed query, it
// gives MYRMEX_ERROR_STATE. After a change alone, such as an update, it goes on with the new search.
myrmex_status myrmex_solver_next_from(myrmex_solver *solver, uint64_t *cursor, myrmex_model **model);

// Passes over up to `most` models (UINT64_MAX for all), without building them where it can, and says how many there
// were. If they are fewer, myrmex_solver_stop_reason() says why.
myrmex_status myrmex_solver_count(myrmex_solver *solver, uint64_t most, uint64_t *count);

// Forgets the search and what was learnt, so that the next call starts afresh. Options, assumptions, externals, the
// hint, callbacks, a cancel and the time used all stay.
myrmex_status myrmex_solver_restart(myrmex_solver *solver);

// Stops the running call, and later ones until the cancel is cleared. From any thread, but not from a signal handler:
// there, set a flag that the poll callback reads.
myrmex_status myrmex_solver_cancel(myrmex_solver *solver);

// Lets the solver search again after a cancel. From any thread.
myrmex_status myrmex_solver_clear_cancel(myrmex_solver *solver);

// What is known so far. Also in callbacks.
myrmex_status myrmex_solver_outcome(const myrmex_solver *solver, myrmex_outcome *outcome);

// Why the last search call gave no model, or fewer than it was asked for.
myrmex_status myrmex_solver_stop_reason(const myrmex_solver *solver, myrmex_stop_reason *reason);

// Whether it is known, without more work, that no model is left. Also in callbacks.
myrmex_status myrmex_solver_is_exhausted(const myrmex_solver *solver, bool *exhausted);

// The costs of the best model of an optimisation so far, highest priority first; none before the first. They are valid
// until this function is called again for the solver, or the solver is freed. Also in callbacks.
myrmex_status myrmex_solver_best_costs(const myrmex_solver *solver, const int64_t **costs, size_t *count);

// Whether it is proven that no model is cheaper than the best so far, or no repair smaller. Also in callbacks.
myrmex_status myrmex_solver_is_optimum_proven(const myrmex_solver *solver, bool *proven);

// The engine's best attempt so far, which need not be a stable model, or null if it keeps none. The host must free it.
// Also in callbacks.
myrmex_status myrmex_solver_best_candidate(const myrmex_solver *solver, myrmex_model **model);

// All figures about the time, the grounding and the search so far. They are valid until this function is called again
// for the solver, or the solver is freed. Also in callbacks.
myrmex_status myrmex_solver_statistics(const myrmex_solver *solver, const myrmex_figure **statistics, size_t *count);

// One of those figures, such as "models" or "time.total". A key that the run does not have, or not yet, gives
// MYRMEX_ERROR_ARGUMENT. Also in callbacks.
myrmex_status myrmex_solver_statistic(const myrmex_solver *solver, const char *key, double *value);

// Sets the callback that is called after every "callback_every" iterations of the engine. Null removes it.
myrmex_status myrmex_solver_on_iteration(myrmex_solver *solver, myrmex_iteration_callback callback, void *user);

// Sets the poll callback, which is called in every phase. Null removes it.
myrmex_status myrmex_solver_on_poll(myrmex_solver *solver, myrmex_poll_callback callback, void *user);

// Sets the callback for warnings from grounding and about assumptions. Every solver gets them, whichever did the
// work. Null removes it, and they go to the program's callback.
myrmex_status myrmex_solver_on_warning(myrmex_solver *solver, myrmex_warning_callback callback, void *user);

// Lets a repair drop the rules that start on the lines from `first` to `last` (UINT32_MAX for the end) of a file or
// named text that was added. Once any rule is marked, only marked rules may go. Their weights, each 1 or more, are
// minimised, highest priority first. The latest mark on a rule counts.
myrmex_status myrmex_program_mark_lines(myrmex_program *program,
                                        const char *file,
                                        uint32_t first,
                                        uint32_t last,
                                        int64_t weight,
                                        int64_t priority);

// The same for the rule that myrmex_program_add_rule() or myrmex_program_add_weight_rule() added last.
myrmex_status myrmex_program_mark_last_rule(myrmex_program *program, int64_t weight, int64_t priority);

// Frees a model.
myrmex_status myrmex_model_free(myrmex_model *model);

// Whether it is a stable model, or what else.
myrmex_status myrmex_model_kind(const myrmex_model *model, myrmex_model_type *kind);

// Whether the literal holds, shown or not. It may be younger than the model. Consequences know only the atoms that are
// shown or projected on; there a negative literal holds if its atom is not among them.
myrmex_status myrmex_model_contains(const myrmex_model *model, myrmex_literal literal, bool *holds);

// The same for an atom as a structured term. Unlike a literal, which is kept for good, it leaves nothing behind.
myrmex_status myrmex_model_contains_from_nodes(const myrmex_model *model,
                                               const myrmex_node *nodes,
                                               size_t node_count,
                                               bool *holds);

// The same for many literals in one call. `holds` has room for `count` answers.
myrmex_status myrmex_model_contains_each(const myrmex_model *model,
                                         const myrmex_literal *literals,
                                         size_t count,
                                         bool *holds);

// The shown terms, each once, with a space between them.
myrmex_status myrmex_model_text(const myrmex_model *model, const char **text);

// The text of each shown term, in the same order.
myrmex_status myrmex_model_terms(const myrmex_model *model, const char *const **terms, size_t *count);

// All shown terms as structured terms, in the same order. `*count` is the number of nodes.
myrmex_status myrmex_model_nodes(const myrmex_model *model, const myrmex_node **nodes, size_t *count);

// The true atoms of one predicate, shown or not, and the shown terms of that name and arity; the name "" gives shown
// tuples. Each comes once, in the order of terms. `*count` is the number of nodes. Consequences know only predicates
// that are shown or projected on, and give MYRMEX_ERROR_ARGUMENT for others.
//
// A null name gives those of all predicates. `*nodes` is null only if the program does not speak of the predicate at
// all, which tells a misspelt one from an empty one.
myrmex_status myrmex_model_atoms(const myrmex_model *model,
                                 const char *name,
                                 uint32_t arity,
                                 bool negated,
                                 const myrmex_node **nodes,
                                 size_t *count);

// The costs, highest priority first. There are none without minimize statements, or if they are ignored. If they ground
// to nothing, an optimisation has the one cost 0, at priority 0.
myrmex_status myrmex_model_costs(const myrmex_model *model, const int64_t **costs, size_t *count);

// The cost at one priority, which is 0 if the program has no costs there.
myrmex_status myrmex_model_cost(const myrmex_model *model, int64_t priority, int64_t *cost);

// The priority of each of the costs.
myrmex_status myrmex_model_priorities(const myrmex_model *model, const int64_t **priorities, size_t *count);

// Whether it was proven, when the model was found, that none is better. With "opt_mode" set to "optN", every optimal
// model comes exactly once with this mark. Otherwise the proof mostly comes later: ask
// myrmex_solver_is_optimum_proven().
myrmex_status myrmex_model_is_optimal(const myrmex_model *model, bool *optimal);

// The least and the most terms that the final consequences can have, as far as this estimate tells. For other models
// both are the number of shown terms.
myrmex_status myrmex_model_consequence_bounds(const myrmex_model *model, size_t *least, size_t *most);

// The ground rules that must go for this to be a stable model, or with "repair_unit" set to "source" the source
// rules. Only a repair or a candidate has any.
myrmex_status myrmex_model_dropped(const myrmex_model *model, const myrmex_rule **rules, size_t *count);

// Replaces the solver's assumptions: literals that every model must satisfy. They hold for every engine and every kind
// of search, and for explain, check and holds_in_*. An atom that the program cannot derive is false, with a warning.
//
// Like setting an external, a hint or an update, it ends the present search. The next search call begins a new one,
// with what the solver has learnt; until then the outcome is unknown, and any option may be set. Assumptions,
// externals and the hint stay until they are set again, also over a restart or an update.
myrmex_status myrmex_solver_assume(myrmex_solver *solver, const myrmex_literal *literals, size_t count);

// Once the outcome is "unsatisfiable" (else MYRMEX_ERROR_STATE): some of the assumptions, in their order, that cannot
// hold together. The set need not be minimal; if it is empty, there is no model whatever is assumed. It may take a
// search; if that is stopped, all assumptions are given. They are valid until this function is called again for the
// solver, or the solver is freed.
myrmex_status myrmex_solver_failed_assumptions(myrmex_solver *solver, const myrmex_literal **literals, size_t *count);

// Gives an external atom a value for this solver alone. A release is final: later values are ignored. An atom that is
// not external gives MYRMEX_ERROR_ARGUMENT. To know that, it grounds if nobody has yet; if the solver's limits or its
// cancel stop that, it gives MYRMEX_ERROR_TIME_LIMIT, MYRMEX_ERROR_MEMORY_LIMIT or MYRMEX_ERROR_CANCELLED.
myrmex_status myrmex_solver_set_external(myrmex_solver *solver, myrmex_literal atom, myrmex_external_value value);

// Gives this solver its own projection, in place of the program's. The option "project" and consequences speak of its
// atoms, and minimal and maximal models of its literals. It may be empty. It ends the present search, and stays until
// it is set again or cleared.
myrmex_status myrmex_solver_project(myrmex_solver *solver, const myrmex_literal *literals, size_t count);

// Goes back to the program's projection, and ends the present search.
myrmex_status myrmex_solver_clear_projection(myrmex_solver *solver);

// Replaces the solver's hint: literals to try first. With none, there is no hint. A hint never changes which models
// there are. If it describes a model, that one comes first, and an optimisation goes on from its costs.
myrmex_status myrmex_solver_hint(myrmex_solver *solver, const myrmex_literal *literals, size_t count);

// The same with all atoms of a model, which may be one of any program: atoms are matched by name. The model may be
// freed afterwards.
myrmex_status myrmex_solver_hint_model(myrmex_solver *solver, const myrmex_model *model);

// While costs are minimised, a cost for each priority, highest first, such that no model is lexicographically cheaper.
// Otherwise there are none. myrmex_solver_best_costs() is the upper bound. They are valid until this function is
// called again for the solver, or the solver is freed. Also in callbacks.
myrmex_status myrmex_solver_lower_bounds(const myrmex_solver *solver, const int64_t **bounds, size_t *count);

// Takes a step: grounds some #program parts now, together, under the program's own limits. Each is the text of a term,
// such as "step(3)" for `#program step(t).` Whatever was added outside of parts and groups since the last step is
// grounded with them, so "base" need not be named, and `count` may be 0.
//
// What a step has grounded is never grounded again: its rules do not see atoms of later steps, and naming a part again
// with the same arguments only grounds text that was added to it since. A rule for an atom of an earlier step gives
// MYRMEX_ERROR_SEMANTIC, unless the atom is a fact or still external. A part that no text has gives a warning. What is
// added after the last step counts for solvers as one more step.
myrmex_status myrmex_program_ground(myrmex_program *program, const char *const *parts, size_t count);

// The same for structured terms, whose nodes follow each other.
myrmex_status myrmex_program_ground_from_nodes(myrmex_program *program, const myrmex_node *nodes, size_t node_count);

// Takes back all that was added outside of groups since the last step, or since the start if there was none. That is
// the way on after a step has failed because of it. Literals, groups and functions stay.
myrmex_status myrmex_program_revert(myrmex_program *program);

// Sends all that the myrmex_program_add_* functions add from now on to the group with this tag, which is made if it is
// new. With a null tag, additions go to the program itself again, as they do in a new program and in a copy. A group
// cannot have #const or #program parts. Its statements count as if they were added last, after every step.
myrmex_status myrmex_program_use_group(myrmex_program *program, const char *tag);

// Removes a group, as if it had never been added; the tag may be used again. If it is the group in use, additions go
// to the program itself again. An unknown tag gives MYRMEX_ERROR_ARGUMENT. Solvers see the change once they update.
myrmex_status myrmex_program_retract_group(myrmex_program *program, const char *tag);

// Lets the solver see its program as it is now: from here on it has the models that a new solver would have, under its
// own options, assumptions and externals. It keeps what it has learnt wherever that still holds. `program` must be the
// one that the solver was made from (not a copy), or it gives MYRMEX_ERROR_ARGUMENT. It is cheap: what is not yet
// grounded is grounded on first need.
myrmex_status myrmex_solver_update(myrmex_solver *solver, const myrmex_program *program);

// Defines the function `@name`, or with a null name all that have no definition of their own. It replaces an earlier
// definition, and a null callback removes that. Copies and solvers take the functions along, so `user` must stay good
// until `release`, which may be null, is called: exactly once, unless this call fails or `callback` is null. Models
// and groundings do not hold functions. Grounding a rule with an undefined function gives MYRMEX_ERROR_SEMANTIC.
myrmex_status myrmex_program_define_function(myrmex_program *program,
                                             const char *name,
                                             myrmex_function_callback callback,
                                             myrmex_release_callback release,
                                             void *user);

// Adds any number of terms, whose nodes follow each other, to the values of the call. The rule gets an instance for
// each value, and none without any. If the nodes are refused, the call fails, whatever the callback returns.
myrmex_status myrmex_call_add_results(myrmex_call *call, const myrmex_node *nodes, size_t node_count);

// Makes the call fail with this message, whatever the callback returns.
myrmex_status myrmex_call_fail(myrmex_call *call, const char *message);

// Sets the handler for scripts in a language, or with a null language for all that have none of their own. A null
// callback removes it. A script without a handler gives MYRMEX_ERROR_UNSUPPORTED.
myrmex_status myrmex_program_on_script(myrmex_program *program,
                                       const char *language,
                                       myrmex_script_callback callback,
                                       void *user);

// For the call of a script: does as myrmex_program_define_function() does, once all scripts of the text have succeeded.
// If one fails, `release` is called then. `callback` cannot be null.
myrmex_status myrmex_call_define_function(myrmex_call *call,
                                          const char *name,
                                          myrmex_function_callback callback,
                                          myrmex_release_callback release,
                                          void *user);

// The program's grounding, which the host must free. It grounds if nobody has yet, under the program's own limits.
myrmex_status myrmex_program_inspect(const myrmex_program *program, myrmex_grounding **grounding);

// The same for the program as this solver sees it, under the solver's limits. The search stays where it is. If the
// call is stopped, `*grounding` is null, and myrmex_solver_stop_reason() says why.
myrmex_status myrmex_solver_inspect(myrmex_solver *solver, myrmex_grounding **grounding);

// Frees a grounding.
myrmex_status myrmex_grounding_free(myrmex_grounding *grounding);

// The predicates that have atoms, shown or not, sorted by name, arity and sign.
myrmex_status myrmex_grounding_signatures(const myrmex_grounding *grounding,
                                          const myrmex_signature **signatures,
                                          size_t *count);

// The atoms of one predicate that are not absent, in the order of terms. An unknown predicate has none.
myrmex_status myrmex_grounding_atoms(const myrmex_grounding *grounding,
                                     const char *name,
                                     uint32_t arity,
                                     bool negated,
                                     const myrmex_ground_atom **atoms,
                                     size_t *count);

// The state of the literal's atom. The literal may be younger than the grounding.
myrmex_status myrmex_grounding_state(const myrmex_grounding *grounding,
                                     myrmex_literal literal,
                                     myrmex_atom_state *state);

// The same for a structured term. Unlike a literal, which is kept for good, it leaves nothing behind.
myrmex_status myrmex_grounding_state_from_nodes(const myrmex_grounding *grounding,
                                                const myrmex_node *nodes,
                                                size_t node_count,
                                                myrmex_atom_state *state);

// How the samples are drawn. Also in callbacks.
myrmex_status myrmex_solver_sample_method(const myrmex_solver *solver, myrmex_sample_method *method);

// Finds a minimal set of rules that leaves the program without a stable model. The host must free it. The search for
// models stays where it is.
//
// If the call is stopped, the status is still MYRMEX_OK, and myrmex_solver_stop_reason() says why. It then gives the
// set so far, or null before the first proof, and a later call goes on from there.
myrmex_status myrmex_solver_explain(myrmex_solver *solver, myrmex_conflict **conflict);

// Frees a conflict.
myrmex_status myrmex_conflict_free(myrmex_conflict *conflict);

// What its rules are, or that there is no conflict.
myrmex_status myrmex_conflict_kind(const myrmex_conflict *conflict, myrmex_conflict_type *kind);

// Its rules.
myrmex_status myrmex_conflict_rules(const myrmex_conflict *conflict, const myrmex_rule **rules, size_t *count);

// Whether it is proven that each of its rules is needed.
myrmex_status myrmex_conflict_is_minimal(const myrmex_conflict *conflict, bool *minimal);

// Says why the literal's atom is true or false in a stable model or a repair of this solver's program. The host must
// free the derivation. The search stays where it is. If the call is stopped, `*derivation` is null, and
// myrmex_solver_stop_reason() says why.
myrmex_status myrmex_solver_why(myrmex_solver *solver,
                                const myrmex_model *model,
                                myrmex_literal literal,
                                myrmex_derivation **derivation);

// Frees a derivation.
myrmex_status myrmex_derivation_free(myrmex_derivation *derivation);

// All its nodes. The first is the root.
myrmex_status myrmex_derivation_reasons(const myrmex_derivation *derivation,
                                        const myrmex_reason **reasons,
                                        size_t *count);

// The tree as indented text, a line for each node.
myrmex_status myrmex_derivation_text(const myrmex_derivation *derivation, const char **text);

// Checks whether these atoms are a stable model, and an optimal one. All other atoms with a name count as false, or
// with "check_on" set to "shown" all other shown ones; the rest is filled in. The host must free the verdict. The
// search stays where it is. If the call is stopped, `*verdict` is null, and myrmex_solver_stop_reason() says why.
myrmex_status myrmex_solver_check(myrmex_solver *solver,
                                  const myrmex_literal *atoms,
                                  size_t count,
                                  myrmex_verdict **verdict);

// Frees a verdict.
myrmex_status myrmex_verdict_free(myrmex_verdict *verdict);

// Whether the set is a stable model.
myrmex_status myrmex_verdict_kind(const myrmex_verdict *verdict, myrmex_verdict_type *kind);

// The rule, assumption or value of an external atom that the set violates, or null.
myrmex_status myrmex_verdict_rule(const myrmex_verdict *verdict, const myrmex_rule **rule);

// The text of each unfounded atom.
myrmex_status myrmex_verdict_unfounded(const myrmex_verdict *verdict, const char *const **atoms, size_t *count);

// A model that is cheaper than the set, or null. The host must free it.
myrmex_status myrmex_verdict_better_model(const myrmex_verdict *verdict, myrmex_model **model);

// Whether the literal holds in some stable model: in an optimal one, unless "opt_mode" is "enum" or "ignore". The
// search stays where it is.
myrmex_status myrmex_solver_holds_in_some(myrmex_solver *solver, myrmex_literal literal, myrmex_answer *answer);

// The same for every model. If there is none, every literal does.
myrmex_status myrmex_solver_holds_in_every(myrmex_solver *solver, myrmex_literal literal, myrmex_answer *answer);

// myrmex_solver_holds_in_some() for many literals in one search. `answers` has room for `count`. A literal holds in
// every model exactly when its negative holds in none.
myrmex_status myrmex_solver_holds_in_some_each(myrmex_solver *solver,
                                               const myrmex_literal *literals,
                                               size_t count,
                                               myrmex_answer *answers);

// Hands what this solver searches to a callback, as aspif: the grounding that its options need, with its assumptions
// and its values of external atoms, but not its cube. A program that is only this aspif has the same models, shown
// terms, costs, projection and cubes.
//
// With the option "repair" it writes an optimisation, to be solved without that option. Its models are the repairs,
// with their dropped rules, and their costs are the prices.
//
// This and the next two functions ground if nobody has yet. If the solver's limits or its cancel stop one, it gives
// MYRMEX_ERROR_TIME_LIMIT, MYRMEX_ERROR_MEMORY_LIMIT or MYRMEX_ERROR_CANCELLED.
myrmex_status myrmex_solver_export(myrmex_solver *solver, myrmex_write_callback callback, void *user);

// Splits a cube, or with an empty one the whole search, into at most `most` cubes, the largest first. Each starts with
// the given cube, and every model in that is in exactly one of them. With the option "project", so is every projected
// model. There are none if it turns out that the cube has no model, and fewer than `most` if it is small. The search
// stays where it is. The host must free the cubes.
myrmex_status myrmex_solver_split(myrmex_solver *solver,
                                  const int32_t *cube,
                                  size_t count,
                                  size_t most,
                                  myrmex_cubes **cubes);

// Confines myrmex_solver_next() and myrmex_solver_count() to a cube, beside the assumptions. The empty cube is the
// whole search. Like myrmex_solver_assume(), it ends the present search, and the next begins with what was learnt.
//
// A cube belongs to one grounding. If an update or an option leads to another, searches give MYRMEX_ERROR_STATE until
// a cube is set again.
myrmex_status myrmex_solver_set_cube(myrmex_solver *solver, const int32_t *cube, size_t count);

// From now on the search wants only models that are cheaper than `costs`, one for each priority, highest first. It
// goes on with all that it has learnt. If it finds none, it ends as exhausted, and its best model so far is not proven
// optimal. A bound that is no better than the last, or than the best model, changes nothing.
//
// The bound holds for the present search, or else for the next, and ends with it. That search must minimise costs
// (else MYRMEX_ERROR_STATE), at so many priorities (else MYRMEX_ERROR_ARGUMENT). If it has yet to ground, it is its
// first call that fails in this way, and drops the bound. Also in callbacks.
myrmex_status myrmex_solver_tighten(myrmex_solver *solver, const int64_t *costs, size_t count);

// Frees cubes.
myrmex_status myrmex_cubes_free(myrmex_cubes *cubes);

// How many there are.
myrmex_status myrmex_cubes_count(const myrmex_cubes *cubes, size_t *count);

// The literals of one, and an estimate of its share of the work in the cube that was split. The shares add up to 1.
myrmex_status myrmex_cubes_at(const myrmex_cubes *cubes,
                              size_t index,
                              const int32_t **literals,
                              size_t *count,
                              double *share);

// Parses one ground term, and evaluates its arithmetic. The host must free the result.
myrmex_status myrmex_terms_parse(const char *text, size_t length, myrmex_terms **terms);

// Their nodes, one term after another.
myrmex_status myrmex_terms_nodes(const myrmex_terms *terms, const myrmex_node **nodes, size_t *count);

// Frees terms.
myrmex_status myrmex_terms_free(myrmex_terms *terms);

// The atom of each literal, whatever its sign. One without a name gives the empty tuple. The host must free them.
myrmex_status myrmex_program_terms_of(const myrmex_program *program,
                                      const myrmex_literal *literals,
                                      size_t count,
                                      myrmex_terms **terms);

// The same for the solver's program, even if that was freed. The solver is never busy to it.
myrmex_status myrmex_solver_terms_of(const myrmex_solver *solver,
                                     const myrmex_literal *literals,
                                     size_t count,
                                     myrmex_terms **terms);

// myrmex_program_atom_from_nodes() for the solver's program, even if that was freed. The solver is never busy to it.
myrmex_status myrmex_solver_atom_from_nodes(const myrmex_solver *solver,
                                            const myrmex_node *nodes,
                                            size_t node_count,
                                            myrmex_literal *atom);

// Parses text into syntax trees: a term for each statement and comment, also of the files that it includes. The first
// is `#program base.` docs/trees.md has their shapes. Their places call the text `name`, or `<text>` if that is null.
// Nothing is added to the program, but its limits, include path and confinement hold. The host must free the result.
myrmex_status myrmex_program_parse_text(const myrmex_program *program,
                                        const char *name,
                                        const char *text,
                                        size_t length,
                                        myrmex_terms **trees);

// The same for a file.
myrmex_status myrmex_program_parse_file(const myrmex_program *program, const char *path, myrmex_terms **trees);

// The trees that one tree of any kind stands for, without its pools. `conditions` expands those in the condition, if
// the whole tree is a conditional_literal, and `other` all others. The program only lends its limits. The host must
// free the result.
myrmex_status myrmex_program_unpool(const myrmex_program *program,
                                    const myrmex_node *nodes,
                                    size_t node_count,
                                    bool conditions,
                                    bool other,
                                    myrmex_terms **trees);

// Adds the trees of any number of statements, whose nodes follow each other. Messages then name the places in the
// trees. A `program` statement holds for all trees up to the next, also for those of later calls. A malformed tree
// gives MYRMEX_ERROR_ARGUMENT, with the index of the node.
myrmex_status myrmex_program_add_trees(myrmex_program *program, const myrmex_node *nodes, size_t node_count);

// The text of any number of trees of any kind, with line feeds between them. The result is one string node. The host
// must free it.
myrmex_status myrmex_trees_print(const myrmex_node *nodes, size_t node_count, myrmex_terms **text);

// What a conflict, a model, a derivation or a verdict says in text, as terms that are valid until it is freed.
// `*count` is the number of nodes.
//
// A conflict gives `rule(Values, Head, Positive, Negative)` for each of its rules, and a model for each dropped one.
// These are tuples: the values of the rule's variables, and the named atoms of its head, of its body, and of its body
// under "not". Aggregates and conditions are left out, and a source rule has four empty tuples.
//
// A derivation gives `reason(Atoms, Rules)` for each of its reasons, and a verdict one for its unfounded atoms and its
// violated rule. These are tuples too, the second of at most one `rule`.
//
// A term of more than 10,000 bytes may come as a MYRMEX_NODE_VERBATIM with the start of its text.
myrmex_status myrmex_finding_nodes(const void *finding, const myrmex_node **nodes, size_t *count);

// The integer variables that the model shows, in the order of terms, each as a pair `(Name,Value)`. `*count` is the
// number of nodes. Consequences have none.
myrmex_status myrmex_model_assignment(const myrmex_model *model, const myrmex_node **nodes, size_t *count);

// The value of the integer variable with this name, shown or not. `*found` is false, and `*value` 0, if the program
// lacks the variable, or if it has only `&diff` atoms and none that applies in this model speaks of it.
myrmex_status myrmex_model_value(const myrmex_model *model,
                                 const myrmex_node *name,
                                 size_t node_count,
                                 bool *found,
                                 int64_t *value);

// Searches until it has an optimal model, or until the target, a limit or a cancel ends the call. A null target has no
// deadline and no gap. `*model` is the best of the present search, whichever call has found it, or null; the host must
// free it. myrmex_solver_lower_bounds() has the bounds of its costs. A later call goes on from there.
//
// With the option "repair" it looks for the least repair. "enum_mode", "sample", "extra_models", and "opt_mode" set
// to "enum" give MYRMEX_ERROR_OPTION.
myrmex_status myrmex_solver_best(myrmex_solver *solver,
                                 const myrmex_target *target,
                                 myrmex_model **model,
                                 myrmex_best_status *status);

// One term for each theory atom, which the host must free. [X] stands for a tuple of any length:
//
// ```text
// theory_atom(Literal, Name, [element([Term], [Literal], Literal)], none or guard("operator", Term))
// ```
//
// The literals are ground literals, and a directive has 0. An element has its condition, and then one literal that
// holds exactly when that does, or 0 if it is empty. In a Term, a function's name may also be an operator, "[]" for a
// list or "{}" for a set.
myrmex_status myrmex_grounding_theory_atoms(const myrmex_grounding *grounding, myrmex_terms **atoms);

// The number of a literal, with its sign, or 0. Most facts and absent atoms have none; myrmex_grounding_state() tells
// which.
myrmex_status myrmex_grounding_ground_literal(const myrmex_grounding *grounding,
                                              myrmex_literal literal,
                                              myrmex_ground_literal *result);

// The host's literal for a number, with its sign. It is 0 if the atom has no name and the host has not made it.
myrmex_status myrmex_grounding_literal(const myrmex_grounding *grounding,
                                       myrmex_ground_literal literal,
                                       myrmex_literal *result);

// Passes the callback each statement that the grounding has beyond an `earlier` one of its program, or with null all.
// While the host holds the grounding that it took right after a step, the later ones extend that, and keep its
// numbers. If the callback stops it, the call gives MYRMEX_ERROR_FUNCTION. The statements, over ground literals:
//
// ```text
// rule(Kind, [Atom], [Literal])                          Kind is disjunction or choice
// weight_rule(Kind, [Atom], Bound, [(Literal, Weight)])
// minimize(Priority, [(Literal, Weight)], Constant)
// project([Atom])
// show(Term, [Literal])
// external(Atom, Value)                                  Value is free, true, false or release
// assume([Literal])
// heuristic(Atom, Modifier, Value, Priority, [Literal])  Modifier is as in #heuristic
// edge(From, To, [Literal])
// theory_atom(...)                                       as from myrmex_grounding_theory_atoms()
// ```
myrmex_status myrmex_grounding_observe(const myrmex_grounding *grounding,
                                       const myrmex_grounding *earlier,
                                       myrmex_statement_callback callback,
                                       void *user);

// myrmex_model_contains() for a literal of the grounding of the model's solver, such as that of a theory atom.
myrmex_status myrmex_model_satisfies(const myrmex_model *model, myrmex_ground_literal literal, bool *holds);

// Adds a theory atom, which needs no definition. The nodes are one term, in which [X] stands for a tuple of any length:
//
// ```text
// theory_atom(Atom, Name, [element([Term], [Literal])], none or guard("operator", Term))
// ```
//
// Atom and each Literal is the integer of a myrmex_literal. The atom stands for the theory atom, and is free as long
// as no rule has it in its head. With 0 it is a directive. A Term is as from myrmex_grounding_theory_atoms().
myrmex_status myrmex_program_add_theory_atom(myrmex_program *program, const myrmex_node *nodes, size_t node_count);

// Adds a propagator behind the others, or with null removes them all. Either ends the present search. The struct is
// copied. `user` must stay good until `release` is called: exactly once, unless this call fails.
//
// Propagators need the engine "auto" or "cdcl". Explanations, checks and questions about literals set them up anew,
// and so end a search that is under way. Sampling, splitting and exporting are refused.
myrmex_status myrmex_solver_add_propagator(myrmex_solver *solver, const myrmex_propagator *propagator, void *user);

// From now on the search wants no model in which all these literals hold. It goes on from where it is, so no model
// comes twice, and an optimisation still seeks one that is cheaper than its best. The nogood holds for the present
// search, or else for the next, and ends with it. It needs the engine "auto" or "cdcl", without "repair" or "sample".
myrmex_status myrmex_solver_add_nogood(myrmex_solver *solver, const myrmex_literal *nogood, size_t count);

// In `set_up`: the atoms and theory atoms of the program that will be searched. The host must free it. Explanations,
// checks and repairs have groundings of their own, with other ground literals.
myrmex_status myrmex_control_grounding(myrmex_control *control, myrmex_grounding **grounding);

// In `set_up`: the solver literals for `count` literals of the program, or with `are_ground` of the grounding.
// Equivalent ones may share one, and a fixed one gives 1 or -1. `mapped` has room for them, and may be `literals`.
myrmex_status myrmex_control_map_literals(myrmex_control *control,
                                          const int32_t *literals,
                                          size_t count,
                                          bool are_ground,
                                          myrmex_solver_literal *mapped);

// Starts or ends watches: in `set_up` for all threads, in `propagate` and `check` for this one. A watched literal is
// among the changes whenever it turns true. One that always holds is among them once, if `set_up` has watched it.
myrmex_status myrmex_control_watch(myrmex_control *control,
                                   const myrmex_solver_literal *literals,
                                   size_t count,
                                   bool is_watched);

// Makes up to 2^20 variables, numbered from `*first` on: in `set_up` for all threads, in `propagate` and `check` for
// this one. Models differ by their values too, unless clauses define them.
myrmex_status myrmex_control_add_literals(myrmex_control *control, size_t count, myrmex_solver_literal *first);

// In `set_up`, `propagate` and `check`: adds any number of clauses, each ended by a 0, and propagates. If there is a
// conflict, `*is_consistent` is false and the callback should return. Forgettable clauses may be deleted like learnt
// ones, so the propagator must be able to find them again; the others stay for the whole search.
myrmex_status myrmex_control_add_clauses(myrmex_control *control,
                                         const myrmex_solver_literal *literals,
                                         size_t count,
                                         bool is_forgettable,
                                         bool *is_consistent);

// In `propagate` and `check`: makes the literals true, because those of `reason` are. That is quicker than clauses,
// and leaves none behind. With `is_lazy` the reason is ignored, and `explain` is asked if a conflict ever needs one.
// To imply a false literal, such as -1, is a conflict: `*is_consistent` is false, and the callback should return.
myrmex_status myrmex_control_imply(myrmex_control *control,
                                   const myrmex_solver_literal *literals,
                                   size_t count,
                                   const myrmex_solver_literal *reason,
                                   size_t reason_count,
                                   bool is_lazy,
                                   bool *is_consistent);

// In `set_up`: relates `literal` to the constraint that the weights of the true `literals` add up to at least `bound`.
myrmex_status myrmex_control_add_weight_constraint(myrmex_control *control,
                                                   myrmex_solver_literal literal,
                                                   myrmex_implication relation,
                                                   const myrmex_solver_literal *literals,
                                                   const int64_t *weights,
                                                   size_t count,
                                                   int64_t bound);

// In `set_up`: adds the weights of the true `literals` to the cost at `priority`.
myrmex_status myrmex_control_add_minimize(myrmex_control *control,
                                          const myrmex_solver_literal *literals,
                                          const int64_t *weights,
                                          size_t count,
                                          int64_t priority);

// In `propagate` and `check`, while the assignment is total: has its model show these terms too.
myrmex_status myrmex_control_attach(myrmex_control *control, const myrmex_node *nodes, size_t node_count);

// In `decide`: the one literal to decide. In `explain`: adds to the reason, whose literals were true before the implied
// one.
myrmex_status myrmex_control_answer(myrmex_control *control, const myrmex_solver_literal *literals, size_t count);

// Makes the search fail with this message, whatever the callback returns.
myrmex_status myrmex_control_fail(myrmex_control *control, const char *message);

// Estimates the bytes that a handle of any type keeps alive, so that a host can tell its garbage collector. `*own`
// go when it is freed. `*shared`, a program with its groundings, go with the last handle that has the same `*key`, so
// count them once for each key. The key is 0 if nothing is shared. All models of one search have the same.
myrmex_status myrmex_handle_memory(const void *handle, size_t *own, size_t *shared, uint64_t *key);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* MYRMEX_H */
