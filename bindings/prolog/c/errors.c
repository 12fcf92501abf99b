// Turns the library's statuses and diagnostics into Prolog exceptions.
#include "binding.h"

#include <stdio.h>

static const char *const STATUSES[] = {
    "ok",    "handle", "argument",   "option",       "syntax",    "semantic", "unsupported", "overflow", "io",
    "state", "busy",   "time_limit", "memory_limit", "cancelled", "internal", "function",    NULL,
};

bool put_diagnostic(term_t term, const myrmex_diagnostic *diagnostic) {
    static const char *const severities[] = {"error", "warning", NULL};
    static const char *const keys[] = {"severity", "code",    "file", "line",     "column",
                                       "length",   "message", "hint", "rendered", NULL};
    term_t values = PL_new_term_refs(COUNT(keys));
    // Prolog runs last, since a signal handler may call the library, and so end the life of the diagnostic.
    bool has_quoted_names = strstr(diagnostic->rendered, QUOTED);
    return values && put_word(values, severities, diagnostic->severity) && put_name(values + 1, diagnostic->code) &&
           put_name(values + 2, diagnostic->file) && PL_put_int64(values + 3, diagnostic->line) &&
           PL_put_int64(values + 4, diagnostic->column) && PL_put_int64(values + 5, diagnostic->length) &&
           put_string(values + 6, diagnostic->message) && put_string(values + 7, diagnostic->hint) &&
           put_string(values + 8, diagnostic->rendered) &&
           (!has_quoted_names || (reword(values + 6) && reword(values + 7) && reword(values + 8))) &&
           put_dict(term, "diagnostic", keys, values);
}

static bool raise_with_diagnostics(myrmex_status status, const char *message, size_t count) {
    term_t parts = PL_new_term_refs(5), list = parts + 2, item = parts + 3, error = parts + 4;
    // An option is set under its handle's lock, where Prolog must not run.
    bool (*put_message)(term_t, const char *) = status == MYRMEX_ERROR_OPTION ? put_string : put_wording;
    if (!parts || !put_word(parts, STATUSES, status) || !put_message(parts + 1, message)) return false;
    PL_put_nil(list);
    while (count-- > 0) {
        const myrmex_diagnostic *diagnostic;
        if (myrmex_last_diagnostic(count, &diagnostic) != MYRMEX_OK) continue;
        if (!put_diagnostic(item, diagnostic) || !PL_cons_list(list, item, list)) return false;
    }
    return PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, "myrmex_error", 3, PL_TERM, parts,
                         PL_TERM, parts + 1, PL_TERM, list, PL_VARIABLE) &&
           PL_raise_exception(error);
}

bool raise_error(myrmex_status status, const char *message) { return raise_with_diagnostics(status, message, 0); }

// Reading and grounding stop with the same error as a search.
static bool raise_stopped(const char *reason) {
    term_t error = PL_new_term_ref();
    return error &&
           PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_FUNCTOR_CHARS, "myrmex_stopped", 1, PL_CHARS, reason,
                         PL_VARIABLE) &&
           PL_raise_exception(error);
}

// Has the error of an @ function or a script say where it was called, if its context has room for that.
static void add_place_of_call(void) {
    const myrmex_diagnostic *call;
    if (myrmex_last_diagnostic(0, &call) != MYRMEX_OK || !call->line) return;
    if (!PL_is_functor(PL_exception(0), PL_new_functor(PL_new_atom("error"), 2))) return;
    char place[512];
    snprintf(place, sizeof place, "called from %.400s:%u:%u", call->file, (unsigned)call->line, (unsigned)call->column);
    term_t error = PL_copy_term_ref(PL_exception(0));
    if (!error) return;
    PL_clear_exception();
    bool has_room = PL_unify_term(error, PL_FUNCTOR_CHARS, "error", 2, PL_VARIABLE, PL_FUNCTOR_CHARS, "context", 2,
                                  PL_VARIABLE, PL_UTF8_STRING, place);
    if (has_room || !PL_exception(0)) PL_raise_exception(error);
}

bool ok(handle *subject, myrmex_status status) {
    if (is_leaving()) {
        if (subject && atomic_exchange(&subject->interrupted, false)) {
            set_cancel(subject, false);
            if (atomic_load(&subject->cancelled)) set_cancel(subject, true);
        }
        if (status == MYRMEX_ERROR_FUNCTION && !is_exiting()) add_place_of_call();
        return false;
    }
    if (status == MYRMEX_OK) return true;
    if (subject && atomic_load(&subject->closed)) return raise_closed(subject);
    if (status == MYRMEX_ERROR_TIME_LIMIT) return raise_stopped("time");
    if (status == MYRMEX_ERROR_MEMORY_LIMIT) return raise_stopped("memory");
    if (status == MYRMEX_ERROR_CANCELLED) return raise_stopped("cancel");
    return raise_with_diagnostics(status, myrmex_last_error(), myrmex_last_diagnostic_count());
}
