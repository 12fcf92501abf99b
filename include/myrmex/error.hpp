// Errors as exceptions that know their place, and the checks that every call of the C API goes through.
#ifndef MYRMEX_ERROR_HPP
#define MYRMEX_ERROR_HPP

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "enums.hpp"

namespace myrmex {

/// One error or warning. What is not known is empty or 0.
struct Diagnostic {
    Severity severity = Severity::Error;
    std::string file;
    /// Counted from 1, in characters. `length` is how many of them it covers.
    std::uint32_t line = 0, column = 0, length = 0;
    /// A short fixed name, such as "unsafe-variable".
    std::string code;
    std::string message, hint;
    /// All of it laid out for a person, with the source line and a caret.
    std::string rendered;
};

inline std::ostream &operator<<(std::ostream &out, const Diagnostic &diagnostic) { return out << diagnostic.rendered; }

/// What every failed call throws. The object that it was called on is as it was before.
class Error : public std::runtime_error {
public:
    Error(Status status, const std::string &message, std::vector<Diagnostic> diagnostics = {})
        : std::runtime_error(message), status_(status),
          diagnostics_(std::make_shared<const std::vector<Diagnostic>>(std::move(diagnostics))) {}
    // No move, which would leave an error without its list.
    Error(const Error &) = default;
    Error &operator=(const Error &) = default;

    Status status() const noexcept { return status_; }
    /// Text may have several errors.
    const std::vector<Diagnostic> &diagnostics() const noexcept { return *diagnostics_; }
    /// The place of the first of them: empty or 0 if it has none.
    std::string file() const { return diagnostics_->empty() ? std::string() : diagnostics_->front().file; }
    std::uint32_t line() const noexcept { return diagnostics_->empty() ? 0 : diagnostics_->front().line; }
    std::uint32_t column() const noexcept { return diagnostics_->empty() ? 0 : diagnostics_->front().column; }

private:
    Status status_;
    std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;
};

namespace detail {

inline Diagnostic convert(const myrmex_diagnostic &raw) {
    auto severity = static_cast<Severity>(raw.severity);
    return {severity, raw.file, raw.line, raw.column, raw.length, raw.code, raw.message, raw.hint, raw.rendered};
}

[[noreturn]] inline void throw_last_error(myrmex_status status) {
    std::vector<Diagnostic> diagnostics;
    for (std::size_t index = 0, count = myrmex_last_diagnostic_count(); index < count; ++index) {
        const myrmex_diagnostic *raw = nullptr;
        if (myrmex_last_diagnostic(index, &raw) == MYRMEX_OK) diagnostics.push_back(convert(*raw));
    }
    throw Error(static_cast<Status>(status), myrmex_last_error(), std::move(diagnostics));
}

inline void check(myrmex_status status) {
    if (status != MYRMEX_OK) throw_last_error(status);
}

/// The one output of a C function.
template <class Output, class Function, class... Inputs> Output get(Function function, Inputs... inputs) {
    Output output{};
    check(function(inputs..., &output));
    return output;
}

/// An array that the library still owns.
template <class Item> struct Array {
    const Item *items = nullptr;
    std::size_t count = 0;

    const Item *begin() const noexcept { return items; }
    const Item *end() const noexcept { return items + count; }
    template <class Copy = Item> std::vector<Copy> copy() const { return std::vector<Copy>(begin(), end()); }
};

template <class Item, class Function, class... Inputs> Array<Item> get_array(Function function, Inputs... inputs) {
    Array<Item> array;
    check(function(inputs..., &array.items, &array.count));
    return array;
}

/// Text for a parameter that ends at the first NUL, and so must have none.
inline std::string terminated(std::string_view text) {
    if (text.find('\0') != std::string_view::npos) {
        throw Error(Status::Argument, "a NUL follows \"" + std::string(text.data()) + "\" in a name, key or value");
    }
    return std::string(text);
}

} // namespace detail
} // namespace myrmex

#endif
