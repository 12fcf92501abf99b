// Forces a panic in each entry point, within objects and on a solver's own threads, and passes each function wrong
// handles. entry_points.h is made from the header.
#include "process.h"

static const char *armed;
static long passes_left;

// A library with debug assertions asks this at each of its trial points, and panics if the answer is true.
bool myrmex_trial_panics(const char *point);
bool myrmex_trial_panics(const char *point) {
    const char *wanted = LOAD(armed);
    if (!wanted || strcmp(wanted, point) != 0 || __atomic_fetch_sub(&passes_left, 1, __ATOMIC_SEQ_CST) != 0)
        return false;
    STORE(armed, NULL);
    return true;
}

static void arm(const char *point, long passes) {
    STORE(passes_left, passes);
    STORE(armed, point);
}

// What the generated calls pass: these handles, room for any output, and zero for the rest.
static myrmex_program *program;
static myrmex_solver *solver;
static void *other_handle;
static union {
    long double aligned;
    char bytes[256];
} room;

typedef struct {
    const char *name;
    myrmex_status (*call)(void);
    // The type of its first argument, if that is a handle.
    const char *subject;
} EntryPoint;

#include "entry_points.h"

static void expect(const EntryPoint *entry, myrmex_status wanted, const char *words) {
    memset(&room, 0, sizeof room);
    myrmex_status status = entry->call();
    if (status != wanted || !strstr(myrmex_last_error(), words))
        fprintf(stderr, "%s: status %d\n", entry->name, status);
    CHECK(status == wanted && strstr(myrmex_last_error(), words));
}

static void wrong_handles_are_refused(const EntryPoint *entry, myrmex_program *live, myrmex_solver *live_solver) {
    void *stale = program_of("");
    void *wrong[] = {stale, &stale, (void *)1, strcmp(entry->subject, "program") ? (void *)live : live_solver, NULL};
    OK(myrmex_program_free(stale));
    for (size_t index = 0; index < COUNT(wrong) - (strstr(entry->name, "_free") != NULL); index++) {
        program = wrong[index], solver = wrong[index], other_handle = wrong[index];
        expect(entry, MYRMEX_ERROR_HANDLE, "handle");
    }
}

// Returns whether the function has got as far as using an object.
static bool breaks_only_its_object(const EntryPoint *entry) {
    program = program_of("{ a }.");
    solver = solver_with(program, "auto", "1");
    other_handle = NULL;
    memset(&room, 0, sizeof room);
    arm("object", 0);
    myrmex_status status = entry->call();
    bool has_panicked = !LOAD(armed);
    arm(NULL, 0);
    CHECK((status == MYRMEX_ERROR_INTERNAL) == has_panicked);
    if (has_panicked) {
        uint64_t count = 2;
        status = myrmex_solver_count(solver, 3, &count);
        CHECK(status == MYRMEX_OK ? count == 2 : status == MYRMEX_ERROR_INTERNAL);
        status = add(program, "b.");
        CHECK(status == MYRMEX_OK || status == MYRMEX_ERROR_INTERNAL);
    }
    bool may_have_freed = strstr(entry->name, "_free");
    CHECK(myrmex_solver_free(solver) == MYRMEX_OK || may_have_freed);
    CHECK(myrmex_program_free(program) == MYRMEX_OK || may_have_freed);
    return has_panicked;
}

static void a_thread_of_the_solver_panics(const char *engine) {
    // The threads of backdoor begin after the first model.
    bool enumerates = strcmp(engine, "backdoor") == 0;
    myrmex_program *endless =
        program_of(enumerates ? "1 { q(X,1..20) } 1 :- X = 1..20. :- q(X,Y), q(Z,Y), X < Z." : ENDLESS_SEARCH);
    myrmex_model *model;
    myrmex_status status;
    for (long passes = 0; passes < 6; passes += 5) {
        solver = solver_with(endless, engine, "3");
        OK(myrmex_solver_set(solver, "iterations", "1000000000000"));
        alarm(120);
        arm("thread", passes);
        while ((status = myrmex_solver_next(solver, &model)) == MYRMEX_OK && model) OK(myrmex_model_free(model));
        check(status == MYRMEX_ERROR_INTERNAL, engine, __FILE__, __LINE__);
        CHECK(strstr(myrmex_last_error(), "forced"));
        FAILS(myrmex_solver_next(solver, &model), INTERNAL, "can only be freed");
        OK(myrmex_solver_free(solver));
        CHECK(has_threads(1));
    }
    OK(myrmex_program_free(endless));
}

int main(void) {
    myrmex_program *bystander = program_of("{ p(1..20) }.");
    myrmex_solver *searching = solver_with(bystander, "auto", "1");
    int within_objects = 0;
    uint64_t count;
    for (const EntryPoint *entry = ENTRY_POINTS; entry < ENTRY_POINTS + COUNT(ENTRY_POINTS); entry++) {
        program = bystander, solver = searching, other_handle = NULL;
        arm("entry", 0);
        expect(entry, MYRMEX_ERROR_INTERNAL, "forced");
        CHECK(strstr(myrmex_last_error(), ".rs:"));
        if (*entry->subject) wrong_handles_are_refused(entry, bystander, searching);
        within_objects += breaks_only_its_object(entry);
        OK(myrmex_solver_count(searching, 1, &count));
        CHECK(count == 1);
    }
    for (int engine = 0; engine < ENGINE_COUNT; engine++) a_thread_of_the_solver_panics(ENGINES[engine]);
    CHECK(count_all(searching) == (1 << 20) - COUNT(ENTRY_POINTS) && within_objects >= 50);
    OK(myrmex_solver_free(searching));
    OK(myrmex_program_free(bystander));
    printf("%zu entry points, %d of them also within an object\n", COUNT(ENTRY_POINTS), within_objects);
    return 0;
}
