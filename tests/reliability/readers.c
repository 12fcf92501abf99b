// Reading obeys the limits within one statement, comment or included file, and trusts no size field. A refusal leaves
// the program as it was. Each trial runs in a child of its own, whose peak of memory tells what it has taken.
#include "process.h"

#include <sys/resource.h>

enum { LIMIT_KIB = 16 << 10, LARGE = 8 << 20 };

// An input that starts with `start` and goes on with `item` up to about `length` bytes. A %d in it counts up.
typedef struct {
    const char *start, *item;
    size_t length;
} Stream;

static char *text_of(Stream stream, size_t *length) {
    char *text = malloc(stream.length + 256), *end = stpcpy(text, stream.start);
    for (int number = 1; end < text + stream.length; number++) {
        end = strchr(stream.item, '%') ? end + sprintf(end, stream.item, number) : stpcpy(end, stream.item);
    }
    *length = end - text;
    return text;
}

static long peak_kib(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void is_as_it_was(myrmex_program *program) {
    OK(add(program, "b :- a."));
    CHECK(count_models(program) == 2);
}

typedef struct {
    const char *bytes;
    size_t left;
} Rest;

static bool pass_on(char *buffer, size_t capacity, size_t *length, void *user) {
    Rest *rest = user;
    memcpy(buffer, rest->bytes, *length = capacity < rest->left ? capacity : rest->left);
    rest->bytes += *length, rest->left -= *length;
    return true;
}

static void outgrow_the_limit(void *stream) {
    myrmex_program *program = program_of("{ a }.");
    Rest rest;
    rest.bytes = text_of(*(Stream *)stream, &rest.left);
    OK(myrmex_program_set(program, "memory_limit", "16"));
    long before = resident_kib();
    FAILS(myrmex_program_add_stream(program, "large", pass_on, &rest), MEMORY_LIMIT, "memory");
    long taken = peak_kib() - before;
    printf("%3ld%% of the limit: %s\n", 100 * taken / LIMIT_KIB, strtok(strdup(((Stream *)stream)->item), "\n"));
    fflush(stdout);
    CHECK(taken < LIMIT_KIB * 6 / 5);
    is_as_it_was(program);
}

static bool stop_once_all_is_read(void *user) { return ((Rest *)user)->left > 0; }

// The poll that stops it comes only when the last byte was handed over, so it is the parser that must ask.
static void stop_the_parser(void *stream) {
    myrmex_program *program = program_of("{ a }.");
    Rest rest;
    rest.bytes = text_of(*(Stream *)stream, &rest.left);
    OK(myrmex_program_on_poll(program, stop_once_all_is_read, &rest));
    long before = resident_kib();
    FAILS(myrmex_program_add_stream(program, "large", pass_on, &rest), CANCELLED, "callback");
    CHECK(peak_kib() - before < 4 * LARGE / 1024);
    OK(myrmex_program_on_poll(program, NULL, NULL));
    is_as_it_was(program);
}

static void copy_a_body_for_each_edge(void *unused) {
    size_t length;
    char *pairs = text_of((Stream){.start = "#edge (0,0", .item = ";0,%d", .length = 100000}, &length);
    char *text = strcat(strncpy(calloc(1, 3 * length), pairs, length), ") : a");
    myrmex_program *program = program_of("{ a }.");
    for (char *end = text + strlen(text); end < text + 2 * length;) end = stpcpy(end, ",a");
    OK(myrmex_program_set(program, "memory_limit", "16"));
    long before = resident_kib();
    FAILS(add(program, strcat(text, ".")), MEMORY_LIMIT, "memory");
    CHECK(peak_kib() - before < LIMIT_KIB * 6 / 5 && !unused);
}

static void include_a_large_file(void *unused) {
    FILE *file = fopen("large.lp", "w");
    myrmex_program *program = program_of("{ a }.");
    for (int line = 0; line < LARGE / 8; line++) fputs("% a comment of some length\n", file);
    fclose(file);
    OK(myrmex_program_set(program, "memory_limit", "16"));
    long before = resident_kib();
    FAILS(add(program, "#include \"large.lp\"."), MEMORY_LIMIT, "memory");
    FAILS(myrmex_program_add_file(program, "/dev/zero"), SYNTAX, "binary");
    CHECK(peak_kib() - before < LIMIT_KIB * 6 / 5 && !unused);
    is_as_it_was(program);
}

static bool trickle(char *buffer, size_t capacity, size_t *length, void *calls) {
    CHECK(capacity > 0 && ++*(int *)calls < 100);
    pause_for(2000);
    *buffer = ' ', *length = 1;
    return true;
}

static void wait_for_a_slow_stream(void *unused) {
    myrmex_program *program = program_of("");
    OK(myrmex_program_set(program, "time_limit", "0.02"));
    FAILS(myrmex_program_add_stream(program, "slow", trickle, &(int){0}), TIME_LIMIT, "time");
    CHECK(!unused);
}

// What the program held before counts once.
static void fill_the_limit_in_parts(void *unused) {
    size_t length;
    char *text = text_of((Stream){.start = "%", .item = " %d", .length = 1 << 20}, &length);
    myrmex_program *program = program_of("");
    OK(myrmex_program_set(program, "memory_limit", "16"));
    for (int part = 0; part < 12; part++) OK(myrmex_program_add_text(program, text, length));
    CHECK(!unused);
}

static void believe_no_size(void *unused) {
    const char *lies[] = {
        "asp 1 0 0\n1 0 %s 1",
        "asp 1 0 0\n1 0 0 0 %s 1",
        "asp 1 0 0\n1 0 0 1 1 %s 1 1",
        "asp 1 0 0\n2 0 %s 1 1",
        "asp 1 0 0\n3 %s 1",
        "asp 1 0 0\n4 %s a 0",
        "asp 1 0 0\n4 1 a %s 1",
        "asp 1 0 0\n6 %s 1",
        "asp 1 0 0\n8 0 1 %s 1",
        "asp 1 0 0\n7 0 1 1 1 %s 1",
        "1 2 %s 0 3",
        "2 2 %s 0 1 3",
        "3 %s 2",
        "5 2 1 %s 0 3",
        "6 0 %s 0 2",
        "8 %s 2",
    };
    const char *far_apart[] = {
        "asp 1 0 0\n1 1 1 %s 0 0\n0\n",
        "asp 1 0 0\n5 %s 0\n0\n",
        "asp 1 0 0\n1 1 1 1 0 0\n8 %s 0 0\n0\n",
        "3 1 %s 0 0\n0\n0\nB+\n0\nB-\n0\n1\n",
    };
    const char *sizes[] = {"16000000", "2000000000", "4294967297", "9223372036854775807"};
    char file[128];
    struct rlimit room = {256 << 20, 256 << 20};
    CHECK(count_models(program_of("{ a }.")) == 2 && setrlimit(RLIMIT_AS, &room) == 0 && !unused);
    long before = resident_kib();
    for (size_t index = 0; index < COUNT(sizes) * (COUNT(lies) + COUNT(far_apart)); index++) {
        size_t form = index / COUNT(sizes);
        bool is_lie = form < COUNT(lies);
        int length = sprintf(file, is_lie ? lies[form] : far_apart[form - COUNT(lies)], sizes[index % COUNT(sizes)]);
        myrmex_program *program = program_of("");
        CHECK(myrmex_program_add_bytes(program, "file", file, length) == (is_lie ? MYRMEX_ERROR_SYNTAX : MYRMEX_OK));
        CHECK(count_models(program) == (is_lie ? 1 : 2));
        OK(myrmex_program_free(program));
    }
    CHECK(peak_kib() - before < 4096);
}

int main(void) {
    Stream statements[] = {
        {.start = "{ a", .item = ";a"},
        {.start = ":- 1 < #sum { 0", .item = "; %d,X : p(X)"},
        {.start = "p(0", .item = ",X"},
        {.start = "p", .item = "(f"},
    };
    Stream others[] = {
        {.start = "a.", .item = "p(%d)."},
        {.start = "a.", .item = "p%d(X) :- q(X), not r(X)."},
        {.start = "a.", .item = "#const c%d = 1."},
        {.start = "a.", .item = "#program p%d."},
        {.start = "a.", .item = "#show p%d/1."},
        {.start = "asp 1 0 0", .item = "\n1 0 1 %d 0 1 -1"},
        {.start = "asp 1 0 0", .item = "\n4 11 p(1%07d) 0"},
        {.start = "asp 1 0 0", .item = "\n8 0 %d 2 1 2"},
        {.start = "asp 1 0 0\n1 0 1 1 1 1 99999999", .item = " %d 1"},
        {.start = "1 2 0 0", .item = "\n1 %d 1 1 2"},
    };
    for (size_t index = 0; index < COUNT(statements); index++) {
        statements[index].length = LARGE;
        CHECK(passes_in_child(outgrow_the_limit, &statements[index]));
        CHECK(passes_in_child(stop_the_parser, &statements[index]));
    }
    for (size_t index = 0; index < COUNT(others); index++) {
        others[index].length = *others[index].start == 'a' && others[index].start[1] == '.' ? LARGE : 3 * LARGE;
        CHECK(passes_in_child(outgrow_the_limit, &others[index]));
    }
    void (*const trials[])(void *) = {
        copy_a_body_for_each_edge, include_a_large_file, wait_for_a_slow_stream,
        fill_the_limit_in_parts,   believe_no_size,
    };
    for (size_t index = 0; index < COUNT(trials); index++) CHECK(passes_in_child(trials[index], NULL));
    return 0;
}
