// The table of options, and their values from C++ types.
#ifndef MYRMEX_OPTIONS_HPP
#define MYRMEX_OPTIONS_HPP

#include <chrono>
#include <limits>
#include <locale>
#include <sstream>

#include "error.hpp"

namespace myrmex {

/// What a solver takes under one key.
struct Option {
    std::string key;
    /// "boolean", "integer", "number", "choice" or "text".
    std::string type;
    /// "low..high", or words with "|" between them.
    std::string range;
    std::string default_value, help;
};

/// All options of a solver.
inline std::vector<Option> options() {
    std::vector<Option> all;
    for (std::size_t index = 0, count = detail::get<std::size_t>(myrmex_option_count); index < count; ++index) {
        const myrmex_option &raw = *detail::get<const myrmex_option *>(myrmex_option_at, index);
        all.push_back({raw.key, raw.value_type, raw.range, raw.default_value, raw.help});
    }
    return all;
}

/// A duration from now, or a point in time of any clock. It may have passed, or be `max()`. By default it never comes.
class Deadline {
    using Seconds = std::chrono::duration<double>;

public:
    Deadline() noexcept = default;
    template <class Count, class Period> Deadline(std::chrono::duration<Count, Period> time) : left_(time) {}
    /// The clock's own integers could overflow.
    template <class Clock, class Duration>
    Deadline(std::chrono::time_point<Clock, Duration> time)
        : left_(Seconds(time.time_since_epoch()) - Seconds(Clock::now().time_since_epoch())) {}

    /// From when it was made.
    double seconds() const noexcept { return left_.count(); }

private:
    Seconds left_{std::numeric_limits<double>::infinity()};
};

/// The value of an option: text, a bool, a number, a duration, or a point in time, which stands for the seconds up to
/// it. The host's locale plays no part.
class OptionValue {
public:
    OptionValue(std::string_view text) : text_(detail::terminated(text)) {}
    OptionValue(const std::string &text) : text_(detail::terminated(text)) {}
    OptionValue(const char *text) : text_(text ? text : throw Error(Status::Argument, "an option's value is null")) {}

    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0> OptionValue(Number number) {
        std::ostringstream out;
        out.imbue(std::locale::classic());
        out.precision(std::numeric_limits<Number>::digits10);
        if constexpr (std::is_same_v<Number, bool>) {
            out << std::boolalpha << number;
        } else {
            out << +number;
        }
        text_ = out.str();
    }

    template <class Count, class Period>
    OptionValue(std::chrono::duration<Count, Period> time) : OptionValue(std::chrono::duration<double>(time).count()) {}
    template <class Clock, class Duration>
    OptionValue(std::chrono::time_point<Clock, Duration> time) : OptionValue(Deadline(time).seconds()) {}

    const std::string &str() const noexcept { return text_; }

private:
    std::string text_;
};

/// Keys with their values, as in `{{"engine", "aco"}, {"seed", 7}}`.
using Settings = std::vector<std::pair<std::string, OptionValue>>;

} // namespace myrmex

#endif
