// Syntax trees and scripts: a rule that the host rewrites, malformed trees, and the functions that a script defines.
#include "host.h"

static bool spells(const myrmex_node *node, const char *text) {
    return node->length == strlen(text) && !memcmp(node->text, text, node->length);
}

// Frees the trees.
static void prints(myrmex_terms *trees, const char *expected) {
    const myrmex_node *nodes;
    size_t count;
    myrmex_terms *text;
    OK(myrmex_terms_nodes(trees, &nodes, &count));
    OK(myrmex_trees_print(nodes, count, &text));
    OK(myrmex_terms_nodes(text, &nodes, &count));
    CHECK(count == 1 && nodes->kind == MYRMEX_NODE_STRING && spells(nodes, expected));
    OK(myrmex_terms_free(text));
    OK(myrmex_terms_free(trees));
}

static void rewriting(void) {
    const char *text = "{ p(1;2) }. % two\nq :- not r.";
    myrmex_program *program = program_of("");
    myrmex_terms *trees, *unpooled;
    myrmex_node copy[256];
    const myrmex_node *nodes;
    size_t count, rule = 0, comment = 0, sign = 0;
    OK(myrmex_program_parse_text(program, "own.lp", text, strlen(text), &trees));
    OK(myrmex_terms_nodes(trees, &nodes, &count));
    CHECK(count <= COUNT(copy) && spells(nodes, "program") && count_models(program) == 1);
    memcpy(copy, nodes, count * sizeof *nodes);
    while (!spells(&copy[rule], "rule")) rule++;
    while (!spells(&copy[comment], "comment")) comment++;
    while (!spells(&copy[sign], "negation")) sign++;

    OK(myrmex_program_unpool(program, copy + rule, comment - rule, true, true, &unpooled));
    prints(unpooled, "{ p(1); p(2) }.");
    FAILS(myrmex_program_unpool(program, copy, count, true, true, &unpooled), ARGUMENT, "must be one tree");
    FAILS(myrmex_program_add_trees(program, copy, count - 1), ARGUMENT, "the nodes end");
    copy[sign].text = "never", copy[sign].length = 5;
    FAILS(myrmex_program_add_trees(program, copy, count), ARGUMENT, "own.lp:2:6: error: malformed tree at node");
    CHECK(count_models(program) == 1);
    copy[sign].text = "no_sign", copy[sign].length = 7;
    OK(myrmex_program_add_trees(program, copy, count));
    OK(add(program, ":- q."));
    CHECK(count_models(program) == 4);
    prints(trees, "#program base.\n{ p(1;2) }.\n% two\nq :- not r.");

    FAILS(myrmex_program_parse_text(program, NULL, "a b.", 4, &trees), SYNTAX, "<text>:1:3");
    FAILS(myrmex_program_parse_file(program, "no such file", &trees), IO, "no such file");
    OK(myrmex_program_set(program, "memory_limit", "1"));
    static char facts[30000];
    for (size_t at = 0; at < sizeof facts; at++) facts[at] = "a."[at % 2];
    FAILS(myrmex_program_parse_text(program, NULL, facts, sizeof facts, &trees), MEMORY_LIMIT, "memory");
    OK(myrmex_program_free(program));
}

typedef struct {
    myrmex_program *program;
    myrmex_node value;
    int releases;
} Host;

static bool value(myrmex_call *call, const char *name, const myrmex_node *arguments, size_t node_count,
                  size_t argument_count, void *user) {
    (void)arguments, (void)node_count, (void)argument_count;
    FAILS(myrmex_call_define_function(call, name, value, NULL, user), STATE, "only a script");
    return myrmex_call_add_results(call, &((Host *)user)->value, 1) == MYRMEX_OK;
}

static void release(void *user) { ((Host *)user)->releases++; }

// A script is a number, which becomes the value of `@value`.
static bool run(myrmex_call *call, const char *language, const char *code, const char *file, uint32_t line,
                void *user) {
    Host *host = user;
    CHECK(!strcmp(language, "number") && !strcmp(file, "<text>") && line == 2);
    FAILS(add(host->program, "a."), BUSY, "busy");
    FAILS(myrmex_call_define_function(call, "Value", value, release, host), ARGUMENT, "cannot name");
    FAILS(myrmex_call_define_function(call, "value", NULL, release, host), ARGUMENT, "null");
    OK(myrmex_call_define_function(call, "value", value, release, host));
    host->value = (myrmex_node){.kind = MYRMEX_NODE_INTEGER, .integer = atoi(code)};
    if (!host->value.integer) OK(myrmex_call_fail(call, "it is no number"));
    return true;
}

static void scripts(void) {
    const char *text = "{ p(1..@value) }.\n#script (number) 3 #end.";
    Host host = {.program = program_of("")};
    FAILS(add(host.program, text), UNSUPPORTED, "a script in `number`");
    OK(myrmex_program_on_script(host.program, "number", run, &host));
    FAILS(add(host.program, "{ a }.\n#script (number) x #end."), FUNCTION,
          "<text>:2:1: error: the script has failed: it is no number");
    CHECK(host.releases == 1);
    OK(add(host.program, text));
    CHECK(count_models(host.program) == 8);
    OK(myrmex_program_on_script(host.program, "number", NULL, NULL));
    FAILS(add(host.program, text), UNSUPPORTED, "on_script");
    CHECK(host.releases == 1);
    OK(myrmex_program_free(host.program));
    CHECK(host.releases == 2);
}

int main(void) {
    rewriting();
    scripts();
    return 0;
}
