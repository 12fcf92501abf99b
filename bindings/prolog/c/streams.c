// Reading programs from Prolog's streams, and writing them there. A stream is only held for one piece at a time, since
// a callback may close it in between. Text streams are recoded from and to UTF-8; the others pass bytes.
#include "binding.h"

enum { LONGEST_CHARACTER = 4 };

// PL_get_stream() heeds the direction only to pick one side of a pair.
static bool acquire_stream(term_t term, int direction, IOSTREAM **stream) {
    if (!PL_get_stream(term, stream, direction)) return false;
    if ((*stream)->flags & (unsigned)direction) return true;
    PL_release_stream_noerror(*stream);
    return PL_permission_error(direction == SIO_INPUT ? "input" : "output", "stream", term);
}

typedef struct {
    term_t stream;
    char *buffer;
    size_t capacity, length;
    // The rest of a character that the last piece had no room for.
    unsigned char waiting[LONGEST_CHARACTER];
    size_t waiting_count;
    // Reading past the end would be an error.
    bool has_ended;
} reading;

// The bytes wait in reverse order.
static void encode(unsigned code, bool is_byte, reading *state) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    size_t followers = is_byte || code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    for (; state->waiting_count < followers; code >>= 6) {
        state->waiting[state->waiting_count++] = (unsigned char)(0x80 | (code & 0x3F));
    }
    state->waiting[state->waiting_count++] = (unsigned char)(leads[followers] | code);
}

static bool read_in_prolog(void *context) {
    reading *state = context;
    IOSTREAM *stream;
    if (!acquire_stream(state->stream, SIO_INPUT, &stream)) return false;
    while (state->length < state->capacity) {
        if (!state->waiting_count) {
            int code = Sgetcode(stream);
            if (code < 0) break;
            encode((unsigned)code, stream->encoding == ENC_OCTET, state);
        }
        state->buffer[state->length++] = (char)state->waiting[--state->waiting_count];
    }
    state->has_ended = state->length < state->capacity;
    return PL_release_stream(stream);
}

static bool read_piece(char *buffer, size_t capacity, size_t *length, void *user) {
    reading *state = user;
    state->buffer = buffer;
    state->capacity = capacity;
    state->length = 0;
    bool done = state->has_ended || enter_prolog(read_in_prolog, state);
    *length = state->length;
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_stream) {
    char *name;
    reading state = {.stream = arguments + 1};
    return get_name(arguments, &name) && ok(self, myrmex_program_add_stream(self->raw, name, read_piece, &state));
}

typedef struct {
    term_t stream;
    const char *bytes;
    size_t length;
    // The character that the last piece ended in, and how many bytes it still lacks.
    int code, missing;
} writing;

static bool decode(unsigned char byte, writing *state) {
    if (state->missing) {
        state->code = state->code << 6 | (byte & 0x3F);
        state->missing--;
    } else {
        state->missing = byte < 0x80 ? 0 : byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
        state->code = state->missing ? byte & (0x3F >> state->missing) : byte;
    }
    return !state->missing;
}

static bool write_in_prolog(void *context) {
    writing *state = context;
    IOSTREAM *stream;
    if (!acquire_stream(state->stream, SIO_OUTPUT, &stream)) return false;
    bool done = true;
    for (size_t at = 0; done && at < state->length; at++) {
        unsigned char byte = (unsigned char)state->bytes[at];
        if (decode(byte, state) || stream->encoding == ENC_OCTET) {
            done = Sputcode(stream->encoding == ENC_OCTET ? byte : state->code, stream) >= 0;
        }
    }
    return PL_release_stream(stream) && done;
}

static bool write_piece(const char *bytes, size_t length, void *user) {
    writing *state = user;
    state->bytes = bytes;
    state->length = length;
    return enter_prolog(write_in_prolog, state);
}

static bool get_format(term_t term, myrmex_format *format) {
    static const char *const words[] = {
        "text", "aspif", "smodels", "reify", "reify_sccs", "reify_steps", "reify_sccs_steps", NULL,
    };
    int place;
    if (!get_word(term, "myrmex_format", words, &place)) return false;
    *format = (myrmex_format)place;
    return true;
}

DEFINE_METHOD(PROGRAM, program_write) {
    myrmex_format format;
    writing state = {.stream = arguments + 1};
    return get_format(arguments, &format) && ok(self, myrmex_program_write(self->raw, format, write_piece, &state));
}

DEFINE_METHOD(PROGRAM, program_write_file) {
    myrmex_format format;
    char *path;
    return get_format(arguments, &format) && get_name(arguments + 1, &path) &&
           ok(self, myrmex_program_write_file(self->raw, format, path));
}

DEFINE_METHOD(SOLVER, solver_export) {
    writing state = {.stream = arguments};
    return ok(self, myrmex_solver_export(self->raw, write_piece, &state));
}

const PL_extension stream_predicates[] = {
    METHOD(program_add_stream, 3), METHOD(program_write, 3), METHOD(program_write_file, 3),
    METHOD(solver_export, 2),      END_OF_PREDICATES,
};
