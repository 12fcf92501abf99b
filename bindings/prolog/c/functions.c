// Goals as the @ functions of a program. The library holds each as a record, while a copy or a solver needs it.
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

const PL_extension function_predicates[] = {METHOD(program_define_function, 3), END_OF_PREDICATES};
