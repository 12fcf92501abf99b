// Goals as the @ functions and the script handlers of a program. The library holds each function as
// a record, while a copy or a solver needs it.
#include "binding.h"

typedef struct {
    record_t goal;
    myrmex_call *call;
    const char *name;
    const myrmex_node *arguments;
    size_t node_count;
} evaluation;

// call(Goal, Name, Arguments, Values)
static bool evaluate_in_prolog(void *context) {
    const evaluation *asked = context;
    term_t goal = PL_new_term_refs(4);
    node_list values = {0};
    bool done = goal && PL_recorded(asked->goal, goal) && put_name(goal + 1, asked->name) &&
                put_terms(goal + 2, asked->arguments, asked->node_count) && call_goal(goal, 4) &&
                get_nodes(goal + 3, TERMS, &values) &&
                ok(NULL, myrmex_call_add_results(asked->call, values.items, values.count));
    free_nodes(&values);
    return done;
}

static bool evaluate(myrmex_call *call, const char *name, const myrmex_node *arguments, size_t node_count,
                     size_t argument_count, void *goal) {
    (void)argument_count;
    if (enter_prolog(evaluate_in_prolog, &(evaluation){goal, call, name, arguments, node_count})) return true;
    myrmex_call_fail(call, "its goal has thrown an exception");
    return false;
}

static void forget(void *goal) { PL_erase(goal); }

// The name [] stands for all functions without a definition of their own, and the goal [] removes a definition.
DEFINE_METHOD(PROGRAM, program_define_function) {
    char *name;
    if (!get_optional_name(arguments, &name)) return false;
    if (PL_get_nil(arguments + 1)) return ok(self, myrmex_program_define_function(self->raw, name, NULL, NULL, NULL));
    record_t goal = PL_record(arguments + 1);
    if (!goal) return PL_resource_error("memory");
    myrmex_status status = myrmex_program_define_function(self->raw, name, evaluate, forget, goal);
    if (status != MYRMEX_OK) PL_erase(goal);
    return ok(self, status);
}

typedef struct {
    handle *program;
    myrmex_call *call;
    const char *language, *code, *file;
    uint32_t line;
} script;

// From Name-Goal.
static bool define_for_script(myrmex_call *call, term_t pair) {
    term_t part = PL_new_term_ref();
    char *name;
    if (!part || !PL_get_arg(1, pair, part) || !get_optional_name(part, &name)) return false;
    record_t goal = PL_get_arg(2, pair, part) ? PL_record(part) : 0;
    if (!goal) return PL_resource_error("memory");
    myrmex_status status = myrmex_call_define_function(call, name, evaluate, forget, goal);
    if (status != MYRMEX_OK) PL_erase(goal);
    return ok(NULL, status);
}

// run/6 of scripts.pl finds the handler.
static bool run_in_prolog(void *context) {
    const script *own = context;
    term_t arguments = PL_new_term_refs(7), definitions = arguments + 5, pair = arguments + 6;
    bool done = arguments && put_slot(arguments, own->program, SCRIPTS) && put_name(arguments + 1, own->language) &&
                put_string(arguments + 2, own->code) && put_name(arguments + 3, own->file) &&
                PL_put_int64(arguments + 4, own->line) &&
                PL_call_predicate(NULL, PL_Q_PASS_EXCEPTION, PL_predicate("run", 6, "myrmex_scripts"), arguments);
    while (done && PL_get_list(definitions, pair, definitions)) done = define_for_script(own->call, pair);
    return done;
}

static bool run(myrmex_call *call, const char *language, const char *code, const char *file, uint32_t line,
                void *program) {
    if (enter_prolog(run_in_prolog, &(script){program, call, language, code, file, line})) return true;
    myrmex_call_fail(call, is_leaving() ? "its goal has thrown an exception" : "its goal has failed");
    return false;
}

// The goal [] removes the handler.
DEFINE_METHOD(PROGRAM, program_on_script) {
    char *language;
    return get_name(arguments, &language) &&
           ok(self, myrmex_program_on_script(self->raw, language, PL_get_nil(arguments + 1) ? NULL : run, self));
}

const PL_extension function_predicates[] = {
    METHOD(program_define_function, 3), METHOD(program_on_script, 3), END_OF_PREDICATES,
};
