// Programs, solvers and models as blobs. Closing one cancels it, and the last of its users then frees what the library
// holds for it. Atom garbage collection closes one that was forgotten.
// A running predicate has its blob on the stack, so the struct outlives the call.
#include "binding.h"

static const char *type_name(unsigned kinds) {
    switch (kinds) {
    case PROGRAM: return "myrmex_program";
    case SOLVER: return "myrmex_solver";
    case MODEL: return "myrmex_model";
    case PROGRAM | SOLVER: return "myrmex_program_or_solver";
    default: return "myrmex_handle";
    }
}

// A program or a solver grows after it is made, so each counts for this much.
enum { NOMINAL_WEIGHT = 16 << 20 };

static atomic_size_t total_weight;
// The key of the grounding that was counted last, until its model is freed.
static _Atomic uint64_t counted_key;

static void set_weight(handle *subject, size_t weight) {
    atomic_fetch_add(&total_weight, weight - atomic_exchange(&subject->weight, weight));
}

static void free_raw(handle_kind kind, void *raw) {
    if (kind == PROGRAM) myrmex_program_free(raw);
    if (kind == SOLVER) myrmex_solver_free(raw);
    if (kind == MODEL) myrmex_model_free(raw);
}

myrmex_status set_cancel(handle *subject, bool cancelled) {
    void *raw = subject->raw;
    if (subject->kind == PROGRAM) return cancelled ? myrmex_program_cancel(raw) : myrmex_program_clear_cancel(raw);
    return cancelled ? myrmex_solver_cancel(raw) : myrmex_solver_clear_cancel(raw);
}

bool fill_slot(handle *subject, handle_slot slot, term_t term) {
    record_t later = term ? PL_record(term) : 0;
    if (term && !later) return PL_resource_error("memory");
    pthread_mutex_lock(&subject->lock);
    record_t earlier = subject->slots[slot];
    subject->slots[slot] = later;
    pthread_mutex_unlock(&subject->lock);
    if (earlier) PL_erase(earlier);
    return true;
}

bool put_slot(term_t term, handle *subject, handle_slot slot) {
    pthread_mutex_lock(&subject->lock);
    bool done = subject->slots[slot] && PL_recorded(subject->slots[slot], term);
    pthread_mutex_unlock(&subject->lock);
    return done;
}

// Fails once the last user has left.
static bool start_using(handle *subject) {
    size_t users = atomic_load(&subject->users);
    while (users && !atomic_compare_exchange_weak(&subject->users, &users, users + 1)) continue;
    return users;
}

// The slots go now, since a goal that holds its own handle would keep it from being collected.
static void stop_using(handle *subject) {
    if (atomic_fetch_sub(&subject->users, 1) != 1) return;
    free_raw(subject->kind, subject->raw);
    myrmex_grounding_free(atomic_exchange(&subject->observed, NULL));
    set_weight(subject, 0);
    if (subject->key) atomic_compare_exchange_strong(&counted_key, &subject->key, 0);
    for (handle_slot slot = 0; slot < SLOTS; slot++) fill_slot(subject, slot, 0);
    if (subject->kind != PROGRAM) stop_using(subject->program);
}

static void close_handle(handle *subject) {
    if (atomic_exchange(&subject->closed, true)) return;
    if (subject->kind != MODEL) set_cancel(subject, true);
    stop_using(subject);
}

static void disown(handle *subject) {
    if (atomic_fetch_sub(&subject->owners, 1) != 1) return;
    if (subject->kind != PROGRAM) disown(subject->program);
    pthread_mutex_destroy(&subject->lock);
    free(subject);
}

static handle *handle_of(atom_t blob) { return *(handle **)PL_blob_data(blob, NULL, NULL); }

static void acquire_blob(atom_t blob) { handle_of(blob)->blob = blob; }

static int release_blob(atom_t blob) {
    handle *subject = handle_of(blob);
    close_handle(subject);
    disown(subject);
    return TRUE;
}

static int write_blob(IOSTREAM *stream, atom_t blob, int flags) {
    (void)flags;
    const handle *subject = handle_of(blob);
    return Sfprintf(stream, "<%s>(%p)", type_name(subject->kind), (const void *)subject) >= 0;
}

// A saved state must not hold a pointer.
static int save_blob(atom_t blob, IOSTREAM *stream) {
    (void)stream;
    return PL_warning("Cannot save a %s", type_name(handle_of(blob)->kind));
}

static atom_t load_blob(IOSTREAM *stream) {
    (void)stream;
    return PL_new_atom("<saved myrmex handle>");
}

static PL_blob_t blob_type = {
    .magic = PL_BLOB_MAGIC,
    .name = "myrmex",
    .release = release_blob,
    .write = write_blob,
    .acquire = acquire_blob,
    .save = save_blob,
    .load = load_blob,
};

static handle *find_handle(term_t term) {
    void *data;
    PL_blob_t *type;
    return PL_get_blob(term, &data, NULL, &type) && type == &blob_type ? *(handle **)data : NULL;
}

bool raise_closed(const handle *closed) {
    term_t term = PL_new_term_ref();
    return term && PL_put_atom(term, closed->blob) && PL_existence_error(type_name(closed->kind), term);
}

bool get_handle(term_t term, unsigned kinds, handle **result) {
    *result = find_handle(term);
    if (!*result || !((*result)->kind & kinds)) return PL_type_error(type_name(kinds), term), false;
    return !atomic_load(&(*result)->closed) || raise_closed(*result);
}

bool call_method(term_t first, unsigned kinds, bool (*method)(handle *self, term_t arguments)) {
    handle *self;
    if (!get_handle(first, kinds & ~(unsigned)LOCKED, &self)) return false;
    if (!start_using(self)) return raise_closed(self);
    if (kinds & LOCKED) pthread_mutex_lock(&self->lock);
    bool done = method(self, first + 1);
    if (kinds & LOCKED) pthread_mutex_unlock(&self->lock);
    stop_using(self);
    resume_thread_exit();
    return done;
}

bool unify_handle(term_t term, handle_kind kind, void *raw, handle *maker) {
    if (!raw) return false;
    term_t blob = is_leaving() ? 0 : PL_new_term_ref();
    handle *made = blob ? calloc(1, sizeof *made) : NULL;
    if (!made) {
        free_raw(kind, raw);
        return !is_leaving() && PL_resource_error("memory");
    }
    made->kind = kind;
    made->raw = raw;
    made->program = maker ? maker->program : made;
    atomic_init(&made->users, 1);
    atomic_init(&made->owners, 1);
    pthread_mutex_init(&made->lock, NULL);
    if (kind != MODEL) set_weight(made, NOMINAL_WEIGHT);
    if (maker) {
        atomic_fetch_add(&made->program->users, 1);
        atomic_fetch_add(&made->program->owners, 1);
    }
    PL_put_blob(blob, &made, sizeof made, &blob_type);
    if ((kind == MODEL || attach_callbacks(made)) && PL_unify(term, blob)) return true;
    close_handle(made);
    return false;
}

DEFINE_METHOD(PROGRAM | SOLVER, handle_cancel) {
    int cancelled;
    if (!PL_get_bool_ex(arguments, &cancelled)) return false;
    atomic_store(&self->cancelled, cancelled);
    return ok(self, set_cancel(self, cancelled));
}

// What projection.pl notes of a solver, and scripts.pl of a program. The term [] is none.
static bool get_note(term_t term, handle_slot *slot) {
    static const char *const words[] = {"projection", "earlier_mode", "scripts", NULL};
    int place;
    if (!get_word(term, "myrmex_note", words, &place)) return false;
    *slot = (handle_slot)(PROJECTION + place);
    return true;
}

DEFINE_METHOD(PROGRAM | SOLVER, handle_set_note) {
    handle_slot slot;
    return get_note(arguments, &slot) && fill_slot(self, slot, PL_get_nil(arguments + 1) ? 0 : arguments + 1);
}

DEFINE_METHOD(PROGRAM | SOLVER, handle_note) {
    handle_slot slot;
    term_t note = PL_new_term_ref();
    return note && get_note(arguments, &slot) && put_slot(note, self, slot) && PL_unify(arguments + 1, note);
}

static foreign_t handle_close(term_t term) {
    handle *subject = find_handle(term);
    if (!subject) return PL_type_error("myrmex_handle", term);
    close_handle(subject);
    return TRUE;
}

// Fails for any term that is no handle.
static foreign_t handle_type(term_t term, term_t type) {
    const handle *subject = find_handle(term);
    return subject && PL_unify_atom_chars(type, type_name(subject->kind) + strlen("myrmex_"));
}

// A model keeps its grounding alive. Of several in a row that share one, only the first counts it.
DEFINE_METHOD(MODEL, model_weigh) {
    (void)arguments;
    const myrmex_node *nodes;
    size_t own, shared, count;
    uint64_t key;
    if (!ok(self, myrmex_handle_memory(self->raw, &own, &shared, &key))) return false;
    if (!ok(self, myrmex_model_nodes(self->raw, &nodes, &count))) return false;
    own += count * sizeof *nodes;
    bool is_first = atomic_exchange(&counted_key, key) != key;
    if (is_first) self->key = key;
    set_weight(self, is_first ? own + shared : own);
    return true;
}

static foreign_t weight_of_handles(term_t bytes) { return PL_unify_uint64(bytes, atomic_load(&total_weight)); }

const PL_extension handle_predicates[] = {
    METHOD(handle_cancel, 2), PREDICATE(handle_close, 1),      PREDICATE(handle_type, 2),
    METHOD(model_weigh, 1),   PREDICATE(weight_of_handles, 1), METHOD(handle_set_note, 3),
    METHOD(handle_note, 3),   END_OF_PREDICATES,
};
