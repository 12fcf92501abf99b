// Makes random sequences of calls, and compares each status and each answer with a model of the API. Handles may be
// null, stale, made up or of another type; callbacks make further calls; other threads cancel and free. Each sequence
// runs in a child process, so one that fails, crashes or hangs can be shrunk.
// Arguments: how many sequences, the first seed, and optionally a 1 that plants a fault in the model.
#include "reference.h"

#include <stdarg.h>

enum { SLOTS = 3, LENGTH = 120 };

typedef struct {
    myrmex_program *handle;
    bool is_live, is_cancelled, is_grouping, has_group;
    Rules rules;
} Program;

typedef struct {
    myrmex_solver *handle;
    bool is_live, is_cancelled, is_busy;
    // An option that the model does not know has changed the task, so only the statuses are checked.
    bool is_unmodelled;
    myrmex_program *origin;
    Rules rules;
    myrmex_literal atoms[ATOMS];
    int assumed, denied, best;
    uint64_t seen, excluded;
    struct Filter *filter;
} Solver;

typedef struct {
    myrmex_model *handle;
    bool is_live;
    myrmex_literal atoms[ATOMS];
    int set;
} Model;

static Program programs[SLOTS];
static Solver solvers[SLOTS];
static Model models[SLOTS];
// A call is the seed of all its choices, so it keeps its meaning when others are left out.
static uint64_t calls[LENGTH];
static int length, position;
static bool is_traced, is_planted;

static void make_next_call(void);

static void trace(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (is_traced) vfprintf(stderr, format, arguments), fputc('\n', stderr);
    va_end(arguments);
}

// Whether the call has succeeded. It must fail as `refusal` says, unless that is MYRMEX_OK.
#define DOES(call, refusal) (trace("  %s", #call), does((call), (refusal), #call, __LINE__))

static bool does(myrmex_status status, myrmex_status refusal, const char *call, int line) {
    check(status == refusal && (status == MYRMEX_OK || *myrmex_last_error()), call, __FILE__, line);
    return status == MYRMEX_OK;
}

static myrmex_status to_read(const Program *program) { return program->is_live ? MYRMEX_OK : MYRMEX_ERROR_HANDLE; }

static myrmex_status to_reach(const Solver *solver) { return solver->is_live ? MYRMEX_OK : MYRMEX_ERROR_HANDLE; }

static myrmex_status to_use(const Solver *solver) {
    return solver->is_live && solver->is_busy ? MYRMEX_ERROR_BUSY : to_reach(solver);
}

static myrmex_status to_free(const void *handle, bool is_live) {
    return is_live || !handle ? MYRMEX_OK : MYRMEX_ERROR_HANDLE;
}

static size_t literals_of(const myrmex_literal *atoms, int positive, int negative, myrmex_literal *literals) {
    size_t count = 0;
    for (int index = 0; index < ATOMS; index++) {
        if (positive >> index & 1) literals[count++] = atoms[index];
        if (negative >> index & 1) literals[count++] = -atoms[index];
    }
    return count;
}

static void find_atoms(const Program *program, myrmex_literal *atoms) {
    for (int index = 0; index < ATOMS; index++)
        atoms[index] = program->is_live ? atom(program->handle, (char[]){'a' + index, 0}) : 1;
}

// Programs

static void make_program(Program *program, uint64_t *random) {
    Program *original = &programs[draw(random, SLOTS)], made = {.is_live = true};
    if (draw(random, 2)) {
        DOES(myrmex_program_new(&made.handle), MYRMEX_OK);
    } else if (DOES(myrmex_program_copy(original->handle, &made.handle), to_read(original))) {
        made.rules = original->rules, made.has_group = original->has_group;
    } else {
        return;
    }
    DOES(myrmex_program_free(program->handle), to_free(program->handle, program->is_live));
    *program = made;
}

static void free_program(Program *program, uint64_t *random) {
    (void)random;
    DOES(myrmex_program_free(program->handle), to_free(program->handle, program->is_live));
    program->is_live = false;
}

static bool run_script(myrmex_call *call, const char *language, const char *code, const char *file, uint32_t line,
                       void *program) {
    (void)language, (void)file, (void)line;
    DOES(myrmex_call_define_function(call, NULL, NULL, NULL, NULL), MYRMEX_ERROR_ARGUMENT);
    DOES(myrmex_program_add_trees(program, NULL, 0), MYRMEX_ERROR_BUSY);
    return !*code;
}

// The text goes in as trees, with a script that may fail, and now and then without its last node.
static bool add_as_trees(Program *program, char *text, myrmex_status refusal, uint64_t *random) {
    bool is_failing = draw(random, 8) == 0, is_cut = draw(random, 8) == 0;
    myrmex_terms *trees;
    const myrmex_node *nodes;
    size_t count;
    strcat(text, is_failing ? " #script (c) fail #end." : " #script (c) #end.");
    DOES(myrmex_program_on_script(program->handle, "c", run_script, program->handle), to_read(program));
    if (!DOES(myrmex_program_parse_text(program->handle, NULL, text, strlen(text), &trees), refusal)) return false;
    OK(myrmex_terms_nodes(trees, &nodes, &count));
    refusal = is_cut ? MYRMEX_ERROR_ARGUMENT : is_failing ? MYRMEX_ERROR_FUNCTION : MYRMEX_OK;
    bool is_added = DOES(myrmex_program_add_trees(program->handle, nodes, count - is_cut), refusal);
    OK(myrmex_terms_free(trees));
    return is_added;
}

static void add_rule(Program *program, uint64_t *random) {
    static const int64_t ones[] = {1, 1, 1};
    Rule rule = random_rule(random);
    myrmex_literal atoms[ATOMS], head[ATOMS], body[ATOMS];
    myrmex_status refusal = to_read(program);
    char text[160];
    bool is_added;
    if (program->rules.count == MOST_RULES) return;
    write_rule(text, rule, position);
    trace("  the rule is %s", text);
    find_atoms(program, atoms);
    size_t heads = literals_of(atoms, rule.head, 0, head),
           size = literals_of(atoms, rule.positive, rule.negative, body);
    myrmex_head_kind kind = rule.is_choice ? MYRMEX_HEAD_CHOICE : MYRMEX_HEAD_DISJUNCTION;
    if (draw(random, 2)) {
        if (!refusal && program->is_cancelled) refusal = MYRMEX_ERROR_CANCELLED;
        if (!refusal && draw(random, 8) == 0) strcat(text, " p(1.5)."), refusal = MYRMEX_ERROR_SYNTAX;
        is_added = draw(random, 3) ? DOES(add(program->handle, text), refusal)
                                   : add_as_trees(program, text, refusal, random);
    } else if (rule.weight) {
        is_added = DOES(myrmex_program_add_minimize(program->handle, 0, head, &(int64_t){rule.weight}, 1), refusal);
    } else if (rule.bound < (int)size) {
        is_added = DOES(
            myrmex_program_add_weight_rule(program->handle, kind, head, heads, rule.bound, body, ones, size), refusal);
    } else {
        if (!refusal && draw(random, 8) == 0)
            body[size++] = draw(random, 2) * INT32_MIN, refusal = MYRMEX_ERROR_ARGUMENT;
        is_added = DOES(myrmex_program_add_rule(program->handle, kind, head, heads, body, size), refusal);
    }
    rule.is_in_group = program->is_grouping;
    if (is_added && !(is_planted && size_of(rule.head) == 3)) program->rules.rules[program->rules.count++] = rule;
}

static void change_group(Program *program, uint64_t *random) {
    bool is_on = draw(random, 2);
    myrmex_status refusal = program->is_live && !program->has_group ? MYRMEX_ERROR_ARGUMENT : to_read(program);
    if (draw(random, 3)) {
        if (!DOES(myrmex_program_use_group(program->handle, is_on ? "group" : NULL), to_read(program))) return;
        program->is_grouping = is_on, program->has_group |= is_on;
    } else if (DOES(myrmex_program_retract_group(program->handle, "group"), refusal)) {
        Rules *rules = &program->rules, all = *rules;
        program->is_grouping = program->has_group = false, rules->count = 0;
        for (int index = 0; index < all.count; index++) {
            if (!all.rules[index].is_in_group) rules->rules[rules->count++] = all.rules[index];
        }
    }
}

typedef struct {
    myrmex_grounding *grounding;
    int nested_calls;
} Observer;

static bool on_statement(const myrmex_node *nodes, size_t count, void *user) {
    Observer *observer = user;
    myrmex_literal literal;
    myrmex_ground_literal number;
    myrmex_atom_state state;
    for (; observer->nested_calls > 0; observer->nested_calls--) trace("from an observer:"), make_next_call();
    if (nodes[0].length != strlen("rule") || memcmp(nodes[0].text, "rule", nodes[0].length) != 0) return true;
    for (const myrmex_node *node = nodes; node < nodes + count; node++) {
        if (node->kind != MYRMEX_NODE_INTEGER) continue;
        OK(myrmex_grounding_literal(observer->grounding, (myrmex_ground_literal)node->integer, &literal));
        if (!literal) continue;
        OK(myrmex_grounding_ground_literal(observer->grounding, literal, &number));
        OK(myrmex_grounding_state(observer->grounding, literal, &state));
        CHECK(number == node->integer || (number == 0 && state == MYRMEX_ATOM_ABSENT));
    }
    return true;
}

// A theory atom that is cut short adds nothing, and the numbers of each rule lead to literals and back.
static void observe_program(Program *program, uint64_t *random) {
    myrmex_node start = {.kind = MYRMEX_NODE_FUNCTION, .arity = 4, .text = "theory_atom", .length = 11};
    myrmex_status refusal = to_read(program);
    Observer observer = {NULL, (int)draw(random, 3)};
    myrmex_terms *atoms;
    DOES(myrmex_program_add_theory_atom(program->handle, &start, 1), refusal ? refusal : MYRMEX_ERROR_ARGUMENT);
    if (!refusal && program->is_cancelled) refusal = MYRMEX_ERROR_CANCELLED;
    if (!DOES(myrmex_program_inspect(program->handle, &observer.grounding), refusal)) return;
    DOES(myrmex_grounding_observe(observer.grounding, NULL, on_statement, &observer), MYRMEX_OK);
    DOES(myrmex_grounding_theory_atoms(observer.grounding, &atoms), MYRMEX_OK);
    OK(myrmex_terms_free(atoms));
    OK(myrmex_grounding_free(observer.grounding));
}

static void cancel_program(Program *program, uint64_t *random) {
    program->is_cancelled = draw(random, 4) == 0;
    if (program->is_cancelled) DOES(myrmex_program_cancel(program->handle), to_read(program));
    if (!program->is_cancelled) DOES(myrmex_program_clear_cancel(program->handle), to_read(program));
}

#include "searches.h"

// Now and then a call goes to what was never a handle of its type.
static void make_next_call(void) {
    void (*const on_programs[])(Program *, uint64_t *) = {
        make_program, make_program, free_program, change_group, change_group, cancel_program, observe_program,
    };
    void (*const on_solvers[])(Solver *, uint64_t *) = {
        make_solver, make_solver, make_solver, free_solver, set_option, set_option, set_option, cancel_solver,
        renew,       renew,       use_model,   ask,         search,     search,     search,     search,
        change_propagator,        add_nogood,  add_nogood,
    };
    if (position == length) return;
    uint64_t state = calls[position++], *random = &state;
    uint32_t slot = draw(random, SLOTS), kind = draw(random, 10), flaw = draw(random, 40);
    void *wrong[] = {NULL, random, kind < 4 ? (void *)solvers[slot].handle : programs[slot].handle,
                     models[slot].handle};
    Program *program = flaw < COUNT(wrong) ? &(Program){.handle = wrong[flaw]} : &programs[slot];
    Solver *solver = flaw < COUNT(wrong) ? &(Solver){.handle = wrong[flaw]} : &solvers[slot];
    trace("%s %u%s", kind < 4 ? "program" : "solver", slot, flaw < COUNT(wrong) ? ", by a wrong handle" : "");
    if (kind < 3) add_rule(program, random);
    if (kind == 3) on_programs[draw(random, COUNT(on_programs))](program, random);
    if (kind > 3) on_solvers[draw(random, COUNT(on_solvers))](solver, random);
    if (flaw < COUNT(wrong) && program->is_live) OK(myrmex_program_free(program->handle));
    if (flaw < COUNT(wrong) && solver->is_live) OK(myrmex_solver_free(solver->handle));
}

static void run(void *is_quiet) {
    if (is_quiet) CHECK(freopen("/dev/null", "w", stderr));
    for (int slot = 0; slot < SLOTS; slot++) programs[slot] = (Program){.handle = program_of(""), .is_live = true};
    while (position < length) make_next_call();
    for (int slot = 0; slot < SLOTS; slot++) {
        free_program(&programs[slot], NULL);
        free_solver(&solvers[slot], NULL);
        if (models[slot].is_live) OK(myrmex_model_free(models[slot].handle));
    }
}

// Leaves out ever shorter stretches of calls, as long as the sequence still fails.
static void shrink(void) {
    for (int stretch = LENGTH / 2, before = length; stretch > 0; before = length) {
        for (int start = length - stretch; start >= 0; start -= stretch) {
            uint64_t whole[LENGTH];
            memcpy(whole, calls, sizeof calls);
            length -= stretch;
            memmove(calls + start, calls + start + stretch, (length - start) * sizeof *calls);
            if (passes_in_child(run, calls)) memcpy(calls, whole, sizeof calls), length += stretch;
        }
        if (stretch > 1 || length == before) stretch /= 2;
    }
}

int main(int count, char **arguments) {
    long sequences = argument(count, arguments, 1), first = argument(count, arguments, 2);
    is_planted = count > 3 && argument(count, arguments, 3);
    for (long seed = first; seed < first + sequences; seed++) {
        uint64_t random = seed;
        for (length = 0; length < LENGTH; length++) calls[length] = (uint64_t)draw(&random, UINT32_MAX) << 16;
        if (passes_in_child(run, NULL)) continue;
        shrink();
        fprintf(stderr, "\nseed %ld fails, shrunk to %d calls:\n", seed, length);
        is_traced = true;
        if (passes_in_child(run, NULL)) fprintf(stderr, "this time they pass: the fault depends on a race\n");
        return 1;
    }
    printf("%ld sequences of %d calls\n", sequences, LENGTH);
    return 0;
}
