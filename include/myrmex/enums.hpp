// The enumerations of the C API, scoped and printable. myrmex.h says what each value means.
#ifndef MYRMEX_ENUMS_HPP
#define MYRMEX_ENUMS_HPP

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <ostream>
#include <string_view>
#include <type_traits>

#include "../myrmex.h"

namespace myrmex {
namespace detail {

/// A later library may give values that this header has no name for.
template <class Enum> std::string_view name_among(Enum value, std::initializer_list<std::string_view> names) noexcept {
    auto index = static_cast<std::size_t>(value);
    return index < names.size() ? names.begin()[index] : "other";
}

} // namespace detail

enum class Status {
    Ok = MYRMEX_OK,
    Handle = MYRMEX_ERROR_HANDLE,
    Argument = MYRMEX_ERROR_ARGUMENT,
    Option = MYRMEX_ERROR_OPTION,
    Syntax = MYRMEX_ERROR_SYNTAX,
    Semantic = MYRMEX_ERROR_SEMANTIC,
    Unsupported = MYRMEX_ERROR_UNSUPPORTED,
    Overflow = MYRMEX_ERROR_OVERFLOW,
    Io = MYRMEX_ERROR_IO,
    State = MYRMEX_ERROR_STATE,
    Busy = MYRMEX_ERROR_BUSY,
    TimeLimit = MYRMEX_ERROR_TIME_LIMIT,
    MemoryLimit = MYRMEX_ERROR_MEMORY_LIMIT,
    Cancelled = MYRMEX_ERROR_CANCELLED,
    Internal = MYRMEX_ERROR_INTERNAL,
    Function = MYRMEX_ERROR_FUNCTION,
};

inline std::string_view to_string(Status value) noexcept {
    return detail::name_among(value, {"ok", "handle", "argument", "option", "syntax", "semantic", "unsupported",
                                      "overflow", "io", "state", "busy", "time limit", "memory limit", "cancelled",
                                      "internal", "function"});
}

enum class Severity { Error = MYRMEX_SEVERITY_ERROR, Warning = MYRMEX_SEVERITY_WARNING };

inline std::string_view to_string(Severity value) noexcept {
    return detail::name_among(value, {"error", "warning"});
}

enum class Format {
    Text = MYRMEX_FORMAT_TEXT,
    Aspif = MYRMEX_FORMAT_ASPIF,
    Smodels = MYRMEX_FORMAT_SMODELS,
    Reify = MYRMEX_FORMAT_REIFY,
    ReifySccs = MYRMEX_FORMAT_REIFY_SCCS,
    ReifySteps = MYRMEX_FORMAT_REIFY_STEPS,
    ReifySccsSteps = MYRMEX_FORMAT_REIFY_SCCS_STEPS,
};

enum class TermKind {
    Function = MYRMEX_NODE_FUNCTION,
    Integer = MYRMEX_NODE_INTEGER,
    String = MYRMEX_NODE_STRING,
    Infimum = MYRMEX_NODE_INFIMUM,
    Supremum = MYRMEX_NODE_SUPREMUM,
    Verbatim = MYRMEX_NODE_VERBATIM,
};

inline std::string_view to_string(TermKind value) noexcept {
    return detail::name_among(value, {"function", "integer", "string", "infimum", "supremum", "verbatim"});
}

enum class Head { Disjunction = MYRMEX_HEAD_DISJUNCTION, Choice = MYRMEX_HEAD_CHOICE };

enum class External {
    Free = MYRMEX_EXTERNAL_FREE,
    True = MYRMEX_EXTERNAL_TRUE,
    False = MYRMEX_EXTERNAL_FALSE,
    Release = MYRMEX_EXTERNAL_RELEASE,
};

enum class Heuristic {
    Level = MYRMEX_HEURISTIC_LEVEL,
    Sign = MYRMEX_HEURISTIC_SIGN,
    Factor = MYRMEX_HEURISTIC_FACTOR,
    Init = MYRMEX_HEURISTIC_INIT,
    True = MYRMEX_HEURISTIC_TRUE,
    False = MYRMEX_HEURISTIC_FALSE,
};

enum class Outcome { Unknown = MYRMEX_UNKNOWN, Satisfiable = MYRMEX_SATISFIABLE, Unsatisfiable = MYRMEX_UNSATISFIABLE };

inline std::string_view to_string(Outcome value) noexcept {
    return detail::name_among(value, {"unknown", "satisfiable", "unsatisfiable"});
}

enum class StopReason {
    None = MYRMEX_STOP_NONE,
    Exhausted = MYRMEX_STOP_EXHAUSTED,
    Time = MYRMEX_STOP_TIME,
    Memory = MYRMEX_STOP_MEMORY,
    Iterations = MYRMEX_STOP_ITERATIONS,
    Cancel = MYRMEX_STOP_CANCEL,
    Callback = MYRMEX_STOP_CALLBACK,
};

inline std::string_view to_string(StopReason value) noexcept {
    return detail::name_among(value, {"none", "exhausted", "time", "memory", "iterations", "cancel", "callback"});
}

enum class ModelKind {
    Stable = MYRMEX_MODEL_STABLE,
    Brave = MYRMEX_MODEL_BRAVE,
    Cautious = MYRMEX_MODEL_CAUTIOUS,
    Repair = MYRMEX_MODEL_REPAIR,
    Extra = MYRMEX_MODEL_EXTRA,
    Candidate = MYRMEX_MODEL_CANDIDATE,
};

inline std::string_view to_string(ModelKind value) noexcept {
    return detail::name_among(value, {"stable", "brave", "cautious", "repair", "extra", "candidate"});
}

enum class SampleMethod {
    None = MYRMEX_SAMPLE_NONE,
    Uniform = MYRMEX_SAMPLE_UNIFORM,
    Scattered = MYRMEX_SAMPLE_SCATTERED,
};

inline std::string_view to_string(SampleMethod value) noexcept {
    return detail::name_among(value, {"none", "uniform", "scattered"});
}

enum class ConflictKind {
    None = MYRMEX_CONFLICT_NONE,
    Constraints = MYRMEX_CONFLICT_CONSTRAINTS,
    Contradiction = MYRMEX_CONFLICT_CONTRADICTION,
    OddLoop = MYRMEX_CONFLICT_ODD_LOOP,
};

inline std::string_view to_string(ConflictKind value) noexcept {
    return detail::name_among(value, {"none", "constraints", "contradiction", "odd loop"});
}

enum class ReasonKind {
    Fact = MYRMEX_REASON_FACT,
    Derived = MYRMEX_REASON_DERIVED,
    Chosen = MYRMEX_REASON_CHOSEN,
    External = MYRMEX_REASON_EXTERNAL,
    Together = MYRMEX_REASON_TOGETHER,
    Minimality = MYRMEX_REASON_MINIMALITY,
    True = MYRMEX_REASON_TRUE,
    False = MYRMEX_REASON_FALSE,
    Blocked = MYRMEX_REASON_BLOCKED,
    Unfounded = MYRMEX_REASON_UNFOUNDED,
    NotChosen = MYRMEX_REASON_NOT_CHOSEN,
    Dropped = MYRMEX_REASON_DROPPED,
};

inline std::string_view to_string(ReasonKind value) noexcept {
    return detail::name_among(value, {"fact", "derived", "chosen", "external", "together", "minimality", "true",
                                      "false", "blocked", "unfounded", "not chosen", "dropped"});
}

enum class VerdictKind {
    Stable = MYRMEX_VERDICT_STABLE,
    Optimal = MYRMEX_VERDICT_OPTIMAL,
    Beaten = MYRMEX_VERDICT_BEATEN,
    Violated = MYRMEX_VERDICT_VIOLATED,
    Unfounded = MYRMEX_VERDICT_UNFOUNDED,
};

inline std::string_view to_string(VerdictKind value) noexcept {
    return detail::name_among(value, {"stable", "optimal", "beaten", "violated", "unfounded"});
}

enum class Answer { Unknown = MYRMEX_ANSWER_UNKNOWN, Yes = MYRMEX_ANSWER_YES, No = MYRMEX_ANSWER_NO };

inline std::string_view to_string(Answer value) noexcept {
    return detail::name_among(value, {"unknown", "yes", "no"});
}

enum class BestStatus {
    Unknown = MYRMEX_BEST_UNKNOWN,
    Optimal = MYRMEX_BEST_OPTIMAL,
    WithinGap = MYRMEX_BEST_WITHIN_GAP,
    Feasible = MYRMEX_BEST_FEASIBLE,
    Infeasible = MYRMEX_BEST_INFEASIBLE,
};

inline std::string_view to_string(BestStatus value) noexcept {
    return detail::name_among(value, {"unknown", "optimal", "within gap", "feasible", "infeasible"});
}

enum class AtomState {
    Absent = MYRMEX_ATOM_ABSENT,
    Fact = MYRMEX_ATOM_FACT,
    External = MYRMEX_ATOM_EXTERNAL,
    Open = MYRMEX_ATOM_OPEN,
};

inline std::string_view to_string(AtomState value) noexcept {
    return detail::name_among(value, {"absent", "fact", "external", "open"});
}

template <class Enum, class = std::enable_if_t<std::is_enum_v<Enum>>, class = decltype(myrmex::to_string(Enum{}))>
std::ostream &operator<<(std::ostream &out, Enum value) {
    return out << myrmex::to_string(value);
}

} // namespace myrmex

#endif
